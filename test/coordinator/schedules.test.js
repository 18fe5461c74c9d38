import test from 'ava';
import { ENDLESS, fingerprint, JOBS } from '../support/jobs.js';
import { scheduleMishaps } from '../support/mishaps.js';
import { search } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

const EXPECTED = JOBS.map((spec) => fingerprint(search(spec)));

test('1,000 schedules of lost, late, repeated and reordered messages and crashes give one result', async (t) => {
  let disturbed = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const simulation = new Simulation(seed);
    const job = await simulation.submit(JOBS[seed % 3]);
    simulation.coordinator.once('reassigned', () => disturbed++);
    scheduleMishaps(simulation);
    await simulation.finish(job);
    t.deepEqual(fingerprint(job().progress), EXPECTED[seed % 3], `schedule ${seed}`);
  }
  t.true(disturbed > 300, `work was reassigned in only ${disturbed} schedules`);
});

test('when its releases are lost, an agent still drops the work of a job that has ended', async (t) => {
  const simulation = new Simulation();
  const machine = simulation.addMachine({ threads: 4, msPerMember: 60_000 });
  const jobs = [await simulation.submit({ ...ENDLESS, population: 3, interval: 2000 })];
  jobs.push(await simulation.submit(JOBS[1]));
  await simulation.runFor(1000);
  t.is(machine.running.size, 4);
  simulation.faults.loss = 1;
  await simulation.cancel(...jobs);
  simulation.faults.loss = 0;
  await simulation.runFor(700);
  t.is(machine.running.size, 0);
});
