// Populations that follow the cluster, and jobs that are resumed on it.

import test from 'ava';
import { Sizing } from '../../dist/coordinator/sizing.js';
import { scheduleToText } from '../../dist/shared/science/search/schedule.js';
import { fingerprint, JOBS } from '../support/jobs.js';
import { scheduleMishaps } from '../support/mishaps.js';
import { search, sequenceOf, specOf } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

const open = { population: 0, interval: 2500, limits: {} };
/** It grows, anneals, and fits both to its limit. */
const FOLD = specOf({ ...open, sequence: sequenceOf('1ENH'), lattice: 'diamond', energy: 'mj' });
const THERMO = specOf({ ...open, kind: 'thermo', sequence: 'HPHPPHHPHH', interval: 200 });
const longer = (limits) => ({ limits, hasLimit: true, hasTarget: false });

/** What the job's replay command would give, with no cluster and another clock. */
async function replayOf(simulation, job) {
  const { spec, schedule, intervals } = await simulation.statusOf(job);
  return search({ ...spec, schedule, followsThreads: false, limits: { intervals } });
}

async function assertReplays(t, simulation, job, message) {
  const [replay, { progress }] = [await replayOf(simulation, job), job()];
  const { population } = await simulation.statusOf(job);
  // A change after the last barrier has had no effect yet.
  const members = progress.members.length === population ? progress.members : replay.members;
  t.deepEqual(fingerprint(replay), fingerprint({ ...progress, members }), message);
  t.is(replay.members.length, population, message);
  t.deepEqual(replay.sampling?.epoch, progress.sampling?.epoch, message);
}

async function runningJob(spec, machines = [{}], options = {}) {
  const simulation = new Simulation(1, options);
  for (const machine of machines) simulation.addMachine(machine);
  const job = await simulation.submit(spec);
  await simulation.runUntil(() => job().progress?.intervals > 2);
  return { simulation, job };
}

for (const [kind, spec, threads, sizes] of [
  ['fold', FOLD, 1, [1, 5]],
  ['thermo', THERMO, 4, [16, 34]],
]) {
  test(`a ${kind} that began on one agent uses four more within 5 s, and shrinks when they stay away`, async (t) => {
    const { simulation, job } = await runningJob(spec, [{ msPerMember: 40 }]);
    const population = async () => (await simulation.statusOf(job)).population;
    t.is(await population(), sizes[0]);
    const added = [1, 2, 3, 4].map(() => simulation.addMachine({ threads, msPerMember: 40 }));
    await simulation.runFor(5000);
    t.is(await population(), sizes[1]);
    t.true(added.every((machine) => simulation.slices.some((slice) => slice.machine === machine)));

    for (const machine of added) simulation.kill(machine);
    await simulation.runFor(15_000);
    t.is(await population(), sizes[1]);
    await simulation.runFor(10_000);
    t.is(await population(), sizes[0]);
    await simulation.cancel(job);
    await assertReplays(t, simulation, job);
  });
}

test('under random arrivals, losses and restarts, a job ends as its replay does', async (t) => {
  const seen = { grown: 0, shrunk: 0, timed: 0 };
  for (let seed = 0; seed < 120; seed++) {
    const simulation = new Simulation(seed);
    const { random } = simulation;
    const isThermo = seed % 4 === 0;
    const job = await simulation.submit({
      ...(isThermo ? THERMO : FOLD),
      seed,
      limits: { seconds: 10 + 30 * random() },
    });
    scheduleMishaps(simulation);
    for (let visitors = 0; visitors < 2; visitors++) {
      simulation.after(8000 * random(), () => {
        const machine = simulation.addMachine({ threads: isThermo ? 8 : 2, msPerMember: 300 });
        simulation.after(6000 * random(), () => simulation.kill(machine));
      });
    }
    simulation.after(20_000 * random(), () => simulation.restartCoordinator());
    await simulation.finish(job);
    t.is(job().stopReason, 'time', `schedule ${seed}`);
    await assertReplays(t, simulation, job, `schedule ${seed}`);

    const { spec, progress } = job();
    const sizes = [
      spec.population,
      ...progress.schedule.filter(({ kind }) => kind === 'population').map(({ value }) => value),
    ];
    seen.grown += Number(sizes.some((size, at) => size > sizes[at - 1]));
    seen.shrunk += Number(sizes.some((size, at) => size < sizes[at - 1]));
    seen.timed += Number(progress.schedule.some(({ kind }) => kind === 'stepsLeft'));
  }
  t.true(seen.grown > 40 && seen.shrunk > 10 && seen.timed > 60, JSON.stringify(seen));
});

test('a replay on a cluster repeats the changes of population, whoever is connected', async (t) => {
  const spec = {
    ...FOLD,
    population: 1,
    schedule: '3:s2e5,7:p6,20:p2,20:p3,31:p1',
    limits: { intervals: 50 },
  };
  const { simulation, job } = await runningJob(spec, [{ threads: 2 }, {}]);
  await simulation.finish(job);
  t.deepEqual(fingerprint(job().progress), fingerprint(search(spec)));
  t.is((await simulation.statusOf(job)).schedule, spec.schedule);
});

test('threads that come and go for a month leave a schedule that fits in a command', (t) => {
  const sizing = new Sizing();
  const schedule = [];
  let population = 1;
  for (let second = 0; second < 30 * 86_400; second += 20) {
    // Ever longer waves, so that each wait for shrinking is outlasted.
    const wanted = 1 + Math.floor(500 * (Math.sqrt(second / 100) % 1) ** 2);
    const next = sizing.next(population, wanted, schedule, 1000 * second);
    if (next !== population) {
      schedule.push({ interval: 25 * second, kind: 'population', value: next });
    }
    population = next;
  }
  t.true(schedule.length > 50);
  t.true(scheduleToText(schedule).length < 3000);
});

test('a population that was given stays, and the job says how many threads that leaves idle', async (t) => {
  const { simulation, job } = await runningJob({ ...FOLD, population: 3 }, [{ threads: 2 }]);
  t.is((await simulation.statusOf(job)).note, '');
  simulation.addMachine({ threads: 6 });
  await simulation.runFor(3000);
  t.like(await simulation.statusOf(job), {
    population: 3,
    note: '5 of 8 threads are idle, because the job has 3 members; without --population it would follow the threads',
  });
  await simulation.submit({ ...FOLD, population: 5 });
  await simulation.runFor(100);
  t.is((await simulation.statusOf(job)).note, '');
});

for (const keepsPopulations of ['all', 'none']) {
  for (const [kind, spec] of Object.entries({ fold: FOLD, thermo: THERMO })) {
    test(`an ended ${kind} goes on under a longer limit, with ${keepsPopulations} of its members kept`, async (t) => {
      const { simulation, job } = await runningJob(
        { ...spec, limits: { intervals: 20 } },
        [{ threads: 2 }],
        { keepsPopulations },
      );
      await simulation.finish(job);
      const before = job().progress;
      t.is(await simulation.coordinator.resume(job.jobId, longer({ intervals: 10 })), 0);
      t.is(await simulation.coordinator.resume(job.jobId, longer({ intervals: 60 })), 1);
      simulation.restartCoordinator();
      await simulation.finish(job);
      const { best, evaluations, intervals } = job().progress;
      t.true(intervals === 60 && best[0].energy <= before.best[0].energy);
      t.like(await replayOf(simulation, job), { best, evaluations });
    });
  }
}

test('new limits are refused until a job has ended, and a cancelled one goes on without any', async (t) => {
  const { simulation, job } = await runningJob({ ...JOBS[0], limits: { intervals: 30 } });
  const { coordinator } = simulation;
  await t.throwsAsync(() => coordinator.resume(job.jobId, longer({ seconds: 9 })), {
    message: /has not ended.*firefold cancel/,
  });
  await t.throwsAsync(() => coordinator.resume('j00000000000', longer({ seconds: 9 })), {
    message: /there is no job/,
  });
  await simulation.cancel(job);
  await t.throwsAsync(() => coordinator.resume(job.jobId, longer({ seconds: -1 })), {
    message: /above 0/,
  });
  t.is(await coordinator.resume(job.jobId, { limits: {} }), 1);
  await simulation.finish(job);
  t.deepEqual(fingerprint(job().progress), fingerprint(search(job().spec)));
});

test('one job of a batch is resumed while the others run, and each ends once', async (t) => {
  const simulation = new Simulation();
  simulation.addMachine({ threads: 2 });
  const jobs = await simulation.submitBatch(
    [5, 60, 60, 5].map((intervals) => ({ ...JOBS[0], limits: { intervals } })),
  );
  await simulation.finish(jobs[0]);
  await simulation.coordinator.resume(jobs[0].jobId, longer({ intervals: 9 }));
  await simulation.finish(...jobs);
  t.deepEqual(
    jobs.map((job) => job().progress.intervals),
    [9, 60, 60, 5],
  );
  t.is(simulation.coordinator.queue.unfinished, 0);
});

test('a report from before a job was stopped does not count after it is resumed', async (t) => {
  const { simulation, job } = await runningJob({ ...FOLD, population: 2 }, [{ threads: 2 }]);
  const [machine] = simulation.machines;
  let stale;
  machine.tamper = (message) => {
    if (!message.report || stale) return message;
    stale = message;
    return { heartbeat: { leaseIds: [], plans: [], workingPlans: [] } };
  };
  await simulation.runUntil(() => stale);
  await simulation.cancel(job);
  await simulation.coordinator.resume(job.jobId, longer({ intervals: 40 }));
  machine.inlet.receive(stale);
  t.is(job().progress.intervals, stale.report.interval);
});

test('a proof that was stored without members goes on, and can be read again', async (t) => {
  const simulation = new Simulation(1, { keepsPopulations: 'none' });
  simulation.addMachine({ msPerMember: 100 });
  const spec = specOf({
    kind: 'exact',
    count: true,
    sequence: 'HPHPHHPHPHHPPHHHP',
    lattice: 'square',
    energy: 'hp211',
    population: 0,
  });
  const job = await simulation.submit({ ...spec, top: 100, limits: { seconds: 0.01 } });
  await simulation.finish(job);
  t.like(job(), { stopReason: 'time', progress: { search: { intervals: 0, members: [] } } });
  await simulation.coordinator.resume(job.jobId, longer({}));
  await simulation.finish(job);
  t.is(job().stopReason, 'complete');
});
