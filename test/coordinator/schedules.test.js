import test from 'ava';
import { ENDLESS, fingerprint, JOBS } from '../support/jobs.js';
import { search } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

const EXPECTED = JOBS.map((spec) => fingerprint(search(spec)));

function scheduleMishaps(simulation) {
  const { random } = simulation;
  simulation.faults = { loss: 0.25 * random(), repeat: 0.3 * random(), late: 0.2 * random() };
  const anyMachine = () => simulation.machines[Math.floor(random() * simulation.machines.length)];
  const addMachine = () =>
    simulation.addMachine({
      threads: 1 + Math.floor(3 * random()),
      msPerMember: [20, 50, 120, 320][Math.floor(4 * random())],
    });
  const suffer = (trait) => {
    const machine = anyMachine() ?? addMachine();
    machine[trait] = true;
    simulation.after(
      6000 * random(),
      () => (machine[trait] = !simulation.machines.includes(machine)),
    );
  };
  const mishaps = [
    addMachine,
    () => simulation.restartCoordinator(),
    () => suffer('isFrozen'),
    () => suffer('isDeaf'),
    () => {
      simulation.kill(anyMachine() ?? addMachine());
      simulation.after(3000 * random(), addMachine);
    },
    () => {
      // One unit fails once, which its job must outlive.
      const machine = anyMachine() ?? addMachine();
      if (!simulation.hasStumbled) {
        machine.failure = () => ((machine.failure = undefined), 'a passing fault');
      }
      simulation.hasStumbled = true;
    },
  ];
  for (let machines = 1 + 3 * random(); machines >= 1; machines--) addMachine();
  for (let count = 0; count < 6; count++) {
    simulation.after(8000 * random(), mishaps[Math.floor(random() * mishaps.length)]);
  }
}

test('1,000 schedules of lost, late, repeated and reordered messages and crashes give one result', (t) => {
  let disturbed = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const simulation = new Simulation(seed);
    const job = simulation.submit(JOBS[seed % 3]);
    simulation.coordinator.once('reassigned', () => disturbed++);
    scheduleMishaps(simulation);
    simulation.finish(job);
    t.deepEqual(fingerprint(job().progress), EXPECTED[seed % 3], `schedule ${seed}`);
  }
  t.true(disturbed > 300, `work was reassigned in only ${disturbed} schedules`);
});

test('in 1,000 such schedules of many jobs, with cancels and failing units, each ends as it would alone', (t) => {
  const seen = { switched: 0, cancelledMidway: 0 };
  for (let seed = 0; seed < 1000; seed++) {
    const simulation = new Simulation(seed);
    const { random } = simulation;
    const pick = () => Math.floor(random() * JOBS.length);
    const picks = [pick(), pick(), pick()];
    const folds = simulation.submitBatch(picks.slice(0, 2).map((at) => JOBS[at]));
    const failing = simulation.submit({
      ...JOBS[pick()],
      kind: seed % 3 ? 'fails on agents' : 'fails on the coordinator',
    });
    const sum = simulation.submit({ ...JOBS[0], kind: 'sum', seed: 60 });
    const cancelled = simulation.submit({ ...JOBS[2], limits: {} });
    scheduleMishaps(simulation);
    simulation.after(3000 * random(), () => folds.push(simulation.submit(JOBS[picks[2]])));
    simulation.after(8000 * random(), () => simulation.coordinator.cancel([cancelled.jobId]));
    simulation.runFor(3001);
    simulation.finish(...folds, failing, sum, cancelled);

    const schedule = `schedule ${seed}`;
    t.deepEqual(
      folds.map((job) => fingerprint(job().progress)),
      picks.map((at) => EXPECTED[at]),
      schedule,
    );
    t.is(failing().stopReason, 'failed', schedule);
    t.regex(failing().failure, /^(?:planted|a passing fault)$/, schedule);
    t.is(sum().progress.total, (60 * 59) / 2, schedule);
    const { stopReason, progress } = cancelled();
    t.is(stopReason, 'cancelled', schedule);
    if (progress?.intervals > 0 && seed % 4 === 0) {
      seen.cancelledMidway++;
      const alone = search({ ...JOBS[2], limits: { intervals: progress.intervals } });
      t.deepEqual(fingerprint(progress), fingerprint(alone), schedule);
    }
    t.deepEqual(
      simulation.machines.flatMap(({ refusals }) => refusals),
      [],
      schedule,
    );
    const hasLeases = simulation.leases.some(({ batchId }) => batchId === folds[2]().batchId);
    seen.switched += Number(
      hasLeases && simulation.slices.some(({ jobId }) => jobId === folds[2].jobId),
    );
  }
  t.true(seen.switched > 20 && seen.cancelledMidway > 50, JSON.stringify(seen));
});

test('when its releases are lost, an agent still drops the work of a job that has ended', (t) => {
  const simulation = new Simulation();
  const machine = simulation.addMachine({ threads: 4, msPerMember: 60_000 });
  const jobs = [simulation.submit({ ...ENDLESS, population: 3, interval: 2000 })];
  jobs.push(simulation.submit(JOBS[1]));
  simulation.runFor(1000);
  t.is(machine.running.size, 4);
  simulation.faults.loss = 1;
  simulation.coordinator.cancel(jobs.map(({ jobId }) => jobId));
  simulation.faults.loss = 0;
  simulation.runFor(700);
  t.is(machine.running.size, 0);
});
