import test from 'ava';
import { Demand } from '../../dist/coordinator/demand.js';
import { followJobs } from '../../dist/coordinator/follow.js';
import { inTurn } from '../bench/measure.js';
import { ENDLESS, fingerprint, JOBS } from '../support/jobs.js';
import { search, specOf } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

async function clusterOf(machines, options) {
  const simulation = new Simulation(1, options);
  for (const traits of machines) simulation.addMachine(traits);
  await simulation.runFor(1100);
  return simulation;
}

const statesOf = (simulation, jobs) =>
  Promise.all(jobs.map(async (job) => (await simulation.statusOf(job)).state));

const times = (count, item) => Array.from({ length: count }, () => item);

test('a job alone spreads over the agents, and the jobs of a batch go whole to a thread each', async (t) => {
  const simulation = await clusterOf([{}, {}]);
  await simulation.finish(await simulation.submit(JOBS[0]));
  t.deepEqual(
    [new Set(simulation.slices.map(({ machine }) => machine)).size, simulation.leases.length],
    [2, 0],
  );
  const batch = await simulation.submitBatch(times(8, JOBS[0]));
  simulation.slices = [];
  await simulation.finish(...batch.slice(0, 6));
  t.deepEqual(
    [new Set(simulation.leases.map(({ machine }) => machine)).size, simulation.slices.length],
    [2, 0],
  );
});

test('on a single local thread, a job alone passes its barriers on that thread', async (t) => {
  const simulation = await clusterOf([{}], { isLocal: true });
  await simulation.finish(await simulation.submit(JOBS[0]));
  t.deepEqual([simulation.leases.length > 0, simulation.slices.length], [true, 0]);
});

test('the jobs of a batch start in their order, no more at a time than there are threads', async (t) => {
  const simulation = await clusterOf([{ threads: 3, msPerMember: 40 }]);
  const batch = await simulation.submitBatch(times(5, ENDLESS));
  await simulation.runFor(2000);
  t.deepEqual(await statesOf(simulation, batch), [...times(3, 'running'), ...times(2, 'queued')]);
});

test('two small populations go to different agents', async (t) => {
  const simulation = await clusterOf(times(2, { threads: 3 }));
  const jobs = [await simulation.submit(JOBS[3]), await simulation.submit(JOBS[4])];
  await simulation.finish(...jobs);
  const agentsOf = ({ jobId }) =>
    simulation.slices
      .filter((slice) => slice.jobId === jobId && slice.spec)
      .map(({ machine }) => simulation.machines.indexOf(machine));
  t.deepEqual(jobs.map(agentsOf), [[0], [1]]);
});

for (const [rival, specs] of Object.entries({
  'a long job': [ENDLESS],
  'a long batch': times(500, ENDLESS),
})) {
  test(`beside ${rival}, a short one takes at most 1,000 simulated ms more than alone`, async (t) => {
    const [alone, beside] = await inTurn([[], specs], async (others) => {
      const simulation = await clusterOf([{}, {}]);
      await simulation.submitBatch(others);
      await simulation.runFor(2000);
      const since = simulation.now;
      await simulation.finish(await simulation.submit(JOBS[0]));
      return simulation.now - since;
    });
    t.true(beside < alone + 1000, `${beside} against ${alone}`);
  });
}

test('a newcomer gets a turn among more submissions than can have work out', async (t) => {
  const simulation = await clusterOf([{}]);
  const old = await inTurn(
    times(40, JOBS[1]),
    async (spec) => await simulation.submit({ ...spec, limits: {}, firefly: ENDLESS.firefly }),
  );
  await simulation.runFor(8000);
  t.true(old.every((job) => job().progress.intervals > 0));
  const newcomer = await simulation.submit({ ...JOBS[1], limits: { intervals: 1 } });
  await simulation.runFor(5000);
  t.is(newcomer().stopReason, 'intervals');
});

for (const [way, interval] of [
  ['whole', 320],
  ['spread', 3e6],
]) {
  test(`the time of jobs that run ${way} on one thread runs only while they have it`, async (t) => {
    const simulation = await clusterOf([{ msPerMember: 5 }]);
    const since = simulation.now;
    // Without steps to take, the interval's length only decides how the job is run.
    const spec = { ...ENDLESS, interval, limits: { seconds: 2 }, kind: 'takes no steps' };
    const jobs = await inTurn(times(3, spec), (one) => simulation.submit(one));
    await simulation.finish(...jobs);
    t.is(simulation.leases.length > 0, way === 'whole');
    t.true(simulation.now - since > 5500, `${simulation.now - since}`);
    for (const job of jobs) t.true(job().progress.seconds < 2.4);
  });
}

test('a time limit abandons the open interval and keeps the last barrier', async (t) => {
  const simulation = await clusterOf([{ threads: 12, msPerMember: 800 }]);
  const job = await simulation.submit({ ...ENDLESS, limits: { seconds: 1.7 } });
  await simulation.finish(job);
  await simulation.runFor(200);
  t.like(job(), { stopReason: 'time', progress: { intervals: 2 } });
  t.deepEqual(
    fingerprint(job().progress),
    fingerprint(search({ ...ENDLESS, limits: { intervals: 2 } })),
  );
  t.is(simulation.machines[0].running.size, 0);
});

test('a time limit holds as well when the open interval has just been found overdue', async (t) => {
  for (let seconds = 0.5; seconds < 4; seconds += 0.05) {
    const simulation = await clusterOf([{ threads: 12, msPerMember: 60_000 }]);
    const job = await simulation.submit({ ...ENDLESS, limits: { seconds } });
    await simulation.finish(job);
    t.true(job().progress.seconds < seconds + 0.36, `${job().progress.seconds} for ${seconds}`);
  }
});

for (const [way, spec] of [
  ['whole', JOBS[1]],
  ['spread', JOBS[0]],
]) {
  test(`an agent on which everything fails does not fail a job that runs ${way}`, async (t) => {
    const simulation = await clusterOf([{ threads: 8, failure: () => 'out of memory' }, {}]);
    const job = await simulation.submit(spec);
    await simulation.finish(job);
    t.deepEqual(fingerprint(job().progress), fingerprint(search(spec)));
  });

  test(`a job that runs ${way} and fails everywhere ends with the reason, and the next one runs`, async (t) => {
    const simulation = await clusterOf([{}]);
    const job = await simulation.submit({ ...spec, kind: 'fails on agents' });
    await simulation.finish(job);
    simulation.restartCoordinator();
    t.like(await simulation.statusOf(job), {
      state: 'ended',
      stopReason: 'failed',
      note: 'planted',
    });
    const next = await simulation.submit(spec);
    await simulation.finish(next);
    t.is(next().stopReason, 'intervals');
  });
}

const LIES = {
  'a false best fold': (progress) => (progress.best[0].energy -= 1e6),
  'a false member': (progress) => (progress.members[1].energy -= 1e6),
  'a false Sbest': (progress) => (progress.sbest.conformation = ''),
  'no best fold': (progress) => (progress.best = []),
  'a member too few': (progress) => progress.members.pop(),
  'no progress': (progress) => (progress.intervals = 0),
  'a trace that is no list': (progress) => (progress.trace = 'x'),
};

for (const [lie, tell] of Object.entries(LIES)) {
  test(`an agent that answers a lease with ${lie} is dropped, and the result is unharmed`, async (t) => {
    const tamper = (message) => {
      for (const answer of message.answers?.answers ?? []) {
        const progress = JSON.parse(answer.answer);
        tell(progress);
        answer.answer = JSON.stringify(progress);
      }
      return message;
    };
    const simulation = await clusterOf([{ tamper }, {}]);
    const job = await simulation.submit(JOBS[1]);
    await simulation.finish(job);
    t.regex(simulation.machines[0].refusals[0], /false report/);
    t.deepEqual(fingerprint(job().progress), fingerprint(search(JOBS[1])));
  });
}

test("a batch's default population is for each job's share of the threads", async (t) => {
  const populations = await inTurn([1, 2, 8, 50], async (jobs) => {
    const simulation = await clusterOf([{ threads: 8 }]);
    return (await simulation.submitBatch(times(jobs, { ...JOBS[0], population: 0 })))[0]().spec
      .population;
  });
  t.deepEqual(populations, [16, 8, 2, 2]);
});

test('a full queue refuses the whole submission, and a repeated one is queued once', async (t) => {
  const { coordinator } = new Simulation(1, { maxQueue: 10 });
  await t.throwsAsync(() => coordinator.submit(times(11, JOBS[0])), { message: /at most 10 jobs/ });
  t.throws(() => coordinator.check([JOBS[0], { ...JOBS[0], population: 5000 }]), {
    message: /population of 4096/,
  });
  t.throws(() => coordinator.check([{ ...JOBS[0], kind: 'melt' }]), {
    message: /no kind of job is called "melt"/,
  });
  await t.throwsAsync(() => coordinator.submit([JOBS[0]], 'b 1'), { message: /a batch id is/ });
  t.is(coordinator.queue.size, 0);
  const first = await coordinator.submit(times(6, JOBS[0]), 'b0123456789a');
  t.deepEqual(await coordinator.submit(times(6, JOBS[0]), 'b0123456789a'), first);
  t.is(coordinator.queue.size, 6);
});

test('a job is deleted only once it has ended, and a batch expires only as a whole', async (t) => {
  const simulation = await clusterOf([{ threads: 2 }], { retentionMs: 10_000 });
  const [short, long] = await simulation.submitBatch([JOBS[1], ENDLESS]);
  const [single, deleted] = [await simulation.submit(JOBS[1]), await simulation.submit(JOBS[1])];
  await simulation.finish(short, single, deleted);
  await t.throwsAsync(() => simulation.coordinator.delete(long().batchId), {
    message: /has not ended/,
  });
  t.is(await simulation.coordinator.delete(deleted.jobId), 1);
  const kept = () =>
    [short, long, single, deleted].map(({ jobId }) =>
      Boolean(simulation.coordinator.queue.entry(jobId)),
    );
  await simulation.runFor(5000);
  t.deepEqual(kept(), [true, true, true, false]);
  await simulation.runFor(8000);
  t.deepEqual(kept(), [true, true, false, false]);
  await simulation.cancel(long);
  simulation.restartCoordinator();
  await simulation.runFor(13_000);
  t.deepEqual(kept(), [false, false, false, false]);
});

test('results come in their order, and a cursor skips those that a client has', async (t) => {
  const simulation = await clusterOf([{ threads: 3 }]);
  const jobs = await simulation.submitBatch([JOBS[1], ENDLESS, JOBS[1]]);
  const { batchId } = jobs[0]();
  const look = async (cursor) =>
    (await followJobs(simulation.coordinator, batchId, { cursor }).next()).value;
  const idsIn = ({ results }) => results.map(({ jobId }) => jobId);
  await simulation.finish(jobs[0], jobs[2]);
  const first = await look(0);
  t.deepEqual(
    [idsIn(first), first.ended, first.current.jobId],
    [[jobs[0].jobId], 2, jobs[1].jobId],
  );
  await simulation.cancel(jobs[1]);
  simulation.restartCoordinator();
  const second = await look(first.cursor);
  t.deepEqual([idsIn(second), second.current], [[jobs[1].jobId, jobs[2].jobId], undefined]);
});

test('a follower is told if a result is deleted before it has fetched it', async (t) => {
  const simulation = await clusterOf([{ threads: 2 }]);
  const [long, short] = await simulation.submitBatch([ENDLESS, JOBS[1]]);
  const updates = followJobs(simulation.coordinator, long().batchId);
  await updates.next();
  await simulation.finish(short);
  await simulation.coordinator.delete(short.jobId);
  await simulation.cancel(long);
  await t.throwsAsync(updates.next(), { message: /was deleted before/ });
});

test('of a flood of submissions only some are begun, and an old job still gets its turns', async (t) => {
  const simulation = await clusterOf([{ msPerMember: 3 }]);
  const old = await simulation.submit({
    ...ENDLESS,
    interval: 3e6,
    population: 12,
    kind: 'takes no steps',
  });
  await simulation.runFor(2000);
  const before = old().progress.intervals;
  for (let count = 0; count < 900; count++) {
    await simulation.submit({ ...JOBS[1], limits: {}, firefly: ENDLESS.firefly });
  }
  await simulation.runFor(60_000);
  t.is(simulation.coordinator.scheduler.runs.size, 256);
  t.true(old().progress.intervals > before + 1);
});

for (const trait of ['isDeaf', 'isFrozen']) {
  test(`a short job spends none of its time on an agent that ${trait}`, async (t) => {
    const simulation = await clusterOf([{}]);
    simulation.machines[0][trait] = true;
    const job = await simulation.submit({ ...ENDLESS, limits: { seconds: 0.5 } });
    await simulation.runFor(2200);
    t.is(job().stopReason, '');
    simulation.machines[0][trait] = false;
    await simulation.finish(job);
    t.true(job().progress.intervals > 0);
  });
}

test('the threads of a job that ends go to the others at once', async (t) => {
  const simulation = await clusterOf([{ threads: 4, msPerMember: 60_000 }]);
  const [first, second] = await inTurn([0, 1], () => simulation.submitBatch(times(8, JOBS[1])));
  await simulation.runFor(500);
  await simulation.cancel(...first);
  t.is((await statesOf(simulation, second)).filter((state) => state === 'running').length, 4);
});

test('a jump of the date deletes nothing early, in a running coordinator or at its start', async (t) => {
  const DAY_MS = 86_400_000;
  let jump = 0;
  const simulation = await clusterOf([{}], { retentionMs: 30 * DAY_MS, date: () => 1 + jump });
  await simulation.finish(await simulation.submit(JOBS[1]));
  jump = 365 * DAY_MS;
  await simulation.runFor(10_000);
  simulation.restartCoordinator();
  await simulation.runFor(10_000);
  t.is(simulation.coordinator.queue.size, 1);
});

test('a long proof asks for twice the threads that it has, and asking reads nothing', async (t) => {
  const simulation = await clusterOf([{ threads: 5, msPerMember: 300 }]);
  const demand = new Demand(simulation.coordinator);
  const job = await simulation.submit(
    specOf({
      kind: 'exact',
      count: true,
      sequence: 'MQIFVKTLTGKTITLEVEPSDTIENV',
      energy: 'mj',
      population: 0,
    }),
  );
  await simulation.runUntil(() => job().progress.proof && job().progress.seconds > 15);
  const { reads } = simulation.store;
  t.is(demand.threads, 10);
  t.is(simulation.store.reads, reads);
});
