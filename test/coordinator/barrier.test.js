import test from 'ava';
import { ENDLESS, fingerprint, JOBS } from '../support/jobs.js';
import { search } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

async function runningJob(...machines) {
  const simulation = new Simulation();
  const added = machines.map((traits) => simulation.addMachine(traits));
  const job = await simulation.submit(ENDLESS);
  await simulation.runFor(3000);
  const status = () => simulation.statusOf(job);
  const sliceOf = (machine) => {
    const { plan } = simulation.barriers.at(-1);
    return simulation.slices
      .filter((slice) => slice.plan === plan && slice.machine === machine)
      .flatMap((slice) => slice.members).length;
  };
  return { simulation, machines: added, job, status, sliceOf };
}

test("slices follow each agent's speed and threads", async (t) => {
  const { machines, sliceOf } = await runningJob(
    { msPerMember: 10 },
    { msPerMember: 30 },
    { msPerMember: 30, threads: 2 },
    { msPerMember: 900 },
  );
  t.deepEqual(machines.map(sliceOf), [6, 2, 4, 0]);
});

test('a copy travels to the agent that holds the replaced member, and nothing else does', async (t) => {
  const simulation = new Simulation();
  simulation.addMachine();
  simulation.addMachine();
  const job = await simulation.submit(JOBS[2]);
  await simulation.runUntil(() => job().stopReason);
  const later = simulation.barriers.filter(({ guidance }) => guidance.interval > 1);
  t.true(later.filter(({ replaced }) => replaced.length === 4).length > 5);
  for (const { guidance, replaced } of later) {
    const sent = simulation.slices.filter(({ interval }) => interval === guidance.interval);
    const indices = sent.flatMap(({ members }) => members.map(({ index }) => index));
    t.deepEqual(indices.sort(), [...replaced].sort());
  }
});

test('while nothing changes, a barrier needs no slices', async (t) => {
  const { simulation, job } = await runningJob({}, {});
  const [sent, intervals] = [simulation.slices.length, job().progress.intervals];
  await simulation.runFor(5000);
  t.is(simulation.slices.length, sent);
  t.true(job().progress.intervals > intervals + 50);
});

for (const [fate, limitMs, strike] of [
  ['killed', 100, (simulation, machine) => simulation.kill(machine)],
  ['frozen', 2000, (_, machine) => (machine.isFrozen = true)],
  ['cut off from NATS', 2000, (_, machine) => (machine.isDeaf = true)],
]) {
  test(`the slice of an agent that is ${fate} moves within ${limitMs} simulated ms`, async (t) => {
    const { simulation, machines, job, sliceOf } = await runningJob({}, {});
    const [since, sent] = [simulation.now, simulation.slices.length];
    strike(simulation, machines[0]);
    await simulation.runUntil(() =>
      simulation.slices.slice(sent).some(({ machine }) => machine === machines[1]),
    );
    t.true(simulation.now - since < limitMs);
    await simulation.runFor(8000);
    const { intervals } = job().progress;
    await simulation.runFor(3000);
    t.is(sliceOf(machines[1]), 12);
    t.true(job().progress.intervals - intervals >= 23, 'and the job runs at full speed again');
  });
}

test('a frozen agent with long intervals is noticed by its silence', async (t) => {
  const simulation = new Simulation();
  const [frozen, other] = [
    simulation.addMachine({ msPerMember: 5000 }),
    simulation.addMachine({ msPerMember: 5000 }),
  ];
  const job = await simulation.submit(ENDLESS);
  await simulation.runUntil(() => job().progress?.intervals === 8);
  const [since, sent] = [simulation.now, simulation.slices.length];
  frozen.isFrozen = true;
  await simulation.runUntil(() =>
    simulation.slices.slice(sent).some(({ machine }) => machine === other),
  );
  t.true(simulation.now - since < 4000);
});

test('an agent that wakes gets work again', async (t) => {
  const { simulation, machines, sliceOf } = await runningJob({}, {});
  machines[0].isFrozen = true;
  await simulation.runFor(10_000);
  machines[0].isFrozen = false;
  await simulation.runFor(5000);
  t.deepEqual(machines.map(sliceOf), [6, 6]);
});

test('with no agents a job waits, says so, and spends none of its time', async (t) => {
  const { simulation, machines, status } = await runningJob({});
  simulation.kill(machines[0]);
  await simulation.runFor(60_000);
  t.is((await status()).state, 'waiting');
  t.regex((await status()).note, /waiting for agents/);
  simulation.addMachine();
  await simulation.runFor(1000);
  t.is((await status()).state, 'running');
  t.true((await status()).seconds < 5);
});

test('a job whose agents hear no barrier points at NATS', async (t) => {
  const { simulation, machines, status } = await runningJob({});
  machines[0].isDeaf = true;
  await simulation.runFor(10_000);
  t.regex((await status()).note, /NATS/);
});

test('the default population follows the threads of the agents that arrive together, and is recorded', async (t) => {
  const simulation = new Simulation();
  const job = await simulation.submit({ ...JOBS[0], population: 0 });
  simulation.addMachine({ threads: 2 });
  simulation.after(600, () => simulation.addMachine({ threads: 3 }));
  await simulation.runUntil(() => job().progress?.intervals > 0);
  await simulation.runFor(2100);
  simulation.restartCoordinator();
  t.is(job().spec.population, 10);
});

test('after a long outage of NATS, an agent that can hear takes over at once', async (t) => {
  const { simulation, machines, job } = await runningJob({});
  machines[0].isDeaf = true;
  await simulation.runFor(600_000);
  const { intervals } = job().progress;
  simulation.addMachine();
  await simulation.runFor(1000);
  t.true(job().progress.intervals > intervals);
});

test('a barrier from the future does not hide the real ones', async (t) => {
  const { simulation, machines, job } = await runningJob({});
  machines[0].hear({ ...simulation.barriers.at(-1), plan: 1e9 });
  const { intervals } = job().progress;
  await simulation.runFor(5000);
  t.true(job().progress.intervals > intervals + 10);
});

const LIES = {
  'a false energy': (outcome) => (outcome.member.energy -= 1e6),
  'a false find': (outcome) => outcome.finds.push({ ...outcome.member, energy: -99e6 }),
  'a fold that overlaps itself': (outcome) => outcome.member.conformation.set([0, 1]),
  'a direction that does not exist': (outcome) => outcome.member.conformation.set([200]),
  'a member that does not exist': (outcome) => (outcome.member.index = 6),
  'a huge memory': (outcome) => (outcome.member.memory = new Uint8Array(1e5)),
  'feedback that is no number': (outcome) => (outcome.feedback = [NaN]),
};

for (const [lie, tell] of Object.entries(LIES)) {
  test(`an agent that reports ${lie} is dropped, and the result is unharmed`, async (t) => {
    const simulation = new Simulation();
    const liar = simulation.addMachine({
      tamper: (message) => (message.report?.outcomes.forEach(tell), message),
    });
    simulation.addMachine();
    const job = await simulation.submit(JOBS[0]);
    await simulation.runUntil(() => job().stopReason);
    t.regex(liar.refusals[0], /false report/);
    t.deepEqual(fingerprint(job().progress), fingerprint(search(JOBS[0])));
  });
}

test('a member that keeps its fold but not its energy is a false report too', async (t) => {
  const simulation = new Simulation();
  const tell = ({ member }) => (member.energy -= 1e6);
  const liar = simulation.addMachine({
    tamper: (message) => (
      message.report?.interval === 3 && message.report.outcomes.forEach(tell),
      message
    ),
  });
  await simulation.submit(JOBS[2]);
  await simulation.runFor(1000);
  t.regex(liar.refusals[0], /false report/);
});

test('an agent of another search version is refused with both versions', async (t) => {
  const simulation = new Simulation();
  const machine = simulation.addMachine({
    tamper: ({ hello }) => ({ hello: { ...hello, searchVersion: 999 } }),
  });
  await simulation.runFor(100);
  t.regex(machine.refusals[0], /search version 999, the coordinator \d+/);
});

test('an agent hears only the barriers of jobs whose members it holds', async (t) => {
  const simulation = new Simulation();
  const machines = [0, 1].map(() => simulation.addMachine({ threads: 3 }));
  await simulation.runFor(10);
  const jobs = [await simulation.submit(JOBS[3]), await simulation.submit(JOBS[4])];
  await simulation.finish(...jobs);
  await simulation.runFor(10);
  t.deepEqual(
    machines.map(({ heard }) => [...new Set(heard)]),
    jobs.map(({ jobId }) => [jobId]),
  );
  t.deepEqual(
    machines.map(({ subjects }) => subjects.size),
    [1, 1],
  );
});

test('an agent without NATS gets its barriers on its stream, beside one that has NATS', async (t) => {
  const { machines, sliceOf, job } = await runningJob({ hasNoNats: true }, {});
  t.deepEqual(machines.map(sliceOf), [6, 6]);
  t.true(job().progress.intervals > 30);
});

test("a barrier's duration and age include an outage of NATS", async (t) => {
  const { simulation, machines, job } = await runningJob({});
  const durations = [];
  simulation.coordinator.on('barrier', (seconds) => durations.push(seconds));
  machines[0].isDeaf = true;
  await simulation.runFor(12_000);
  t.true(simulation.coordinator.scheduler.runs.get(job.jobId).barrier.openSeconds > 11);
  machines[0].isDeaf = false;
  await simulation.runFor(3000);
  t.true(Math.max(...durations) > 11);
});

test('a coordinator that has stood still takes no slice from an agent that did not', async (t) => {
  const { simulation } = await runningJob({}, {});
  let reassigned = 0;
  simulation.coordinator.on('reassigned', () => reassigned++);
  simulation.freezeCoordinator(simulation.hosts[0], 3400);
  await simulation.runFor(6000);
  t.is(reassigned, 0);
});
