// Jobs that kill their agents, and jobs that only meet agents that are pre-empted.

import test from 'ava';
import { ENDLESS, fingerprint, JOBS } from '../support/jobs.js';
import { search } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

const isKillers = (work) => (work.spec ?? JSON.parse(work).spec).name === 'killer';

/** A machine that dies of the killer's work, and is restarted. Returns how often that has happened. */
function addMortal(simulation, traits, deaths = { count: 0 }) {
  const machine = simulation.addMachine({
    ...traits,
    failure(work) {
      if (!isKillers(work) || machine.isDoomed) return;
      machine.isDoomed = true;
      simulation.after(5, () => {
        deaths.count++;
        if (traits.hangs) machine.isFrozen = true;
        simulation.after(traits.hangs ? 5000 : 0, () => simulation.kill(machine));
        simulation.after(7000, () => addMortal(simulation, traits, deaths));
      });
    },
  });
  return deaths;
}

for (const [way, spec] of Object.entries({ whole: JOBS[1], spread: JOBS[0] })) {
  for (const [machines, hangs] of [
    [1, false],
    [4, false],
    [2, true],
  ]) {
    test(`a job that runs ${way} and ${hangs ? 'hangs' : 'kills'} any of ${machines} agents fails, and a slow one beside it does not`, async (t) => {
      const simulation = new Simulation();
      for (let count = 0; count < machines; count++) {
        addMortal(simulation, { threads: 8, msPerMember: 900, hangs });
      }
      const bystander = await simulation.submit(JOBS[2]);
      const killer = await simulation.submit({ ...spec, name: 'killer' });
      await simulation.finish(killer, bystander);
      t.is(killer().stopReason, 'failed');
      t.regex(killer().failure, /agents were lost 5 times at the same work.*more memory/);
      t.deepEqual(fingerprint(bystander().progress), fingerprint(search(JOBS[2])));
    });
  }

  for (const [how, lifeMs] of [
    ['every 2 s', () => 2000],
    ['at random', (random) => -4000 * Math.log(random())],
  ]) {
    test(`a job that runs ${way} outlasts an agent that is killed ${how}, before any of its work is done`, async (t) => {
      const simulation = new Simulation();
      const job = await simulation.submit(spec);
      for (let deaths = 0; deaths < 40; deaths++) {
        const machine = simulation.addMachine({ threads: 8, msPerMember: 60_000 });
        await simulation.runFor(lifeMs(simulation.random));
        simulation.kill(machine);
      }
      t.like(job(), { stopReason: '', progress: { intervals: 0 } });
      simulation.addMachine();
      await simulation.finish(job);
      t.deepEqual(fingerprint(job().progress), fingerprint(search(spec)));
    });
  }
}

test('agents that say goodbye never get a job paused', async (t) => {
  const simulation = new Simulation();
  const job = await simulation.submit(JOBS[0]);
  for (let agents = 0; agents < 8; agents++) {
    const machine = simulation.addMachine({ msPerMember: 60_000 });
    await simulation.runFor(500);
    t.is((await simulation.statusOf(job)).state, 'running');
    machine.inlet.receive({ goodbye: {} });
    simulation.kill(machine);
  }
});

test('a rack of agents that is lost within one interval does not fail the job', async (t) => {
  const simulation = new Simulation();
  const machines = Array.from({ length: 12 }, () => simulation.addMachine({ msPerMember: 800 }));
  const job = await simulation.submit({ ...ENDLESS, limits: { intervals: 3 } });
  await simulation.runFor(300);
  machines
    .slice(0, 10)
    .forEach((machine, at) => simulation.after(20 * at, () => simulation.kill(machine)));
  await simulation.finish(job);
  t.is(job().stopReason, 'intervals');
});
