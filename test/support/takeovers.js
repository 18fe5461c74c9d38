// One seeded schedule of three coordinators on a simulated stream, with a client that behaves as the
// real one does: it sends a submission again until it is answered, and believes whatever it is told.

import { statusOf } from '../../dist/coordinator/status.js';
import { UnavailableError } from '../../dist/shared/errors.js';
import { fingerprint, JOBS } from './jobs.js';
import { search } from './science.js';
import { Simulation } from './simulation.js';

const EXPECTED = JOBS.map((spec) => fingerprint(search(spec)));
const STORMY_MS = 12_000;

const leadersOf = ({ hosts }) => hosts.filter((host) => host.coordinator && !host.isFrozen);

function scheduleMishaps(simulation) {
  const { random, stream } = simulation;
  const victim = () => leadersOf(simulation)[0] ?? simulation.hosts[0];
  const suffer = (owner, trait) => {
    owner[trait] = true;
    simulation.after(9000 * random(), () => (owner[trait] = false));
  };
  const mishaps = [
    () => {
      simulation.killCoordinator(victim());
      simulation.startCoordinator();
    },
    () => simulation.freezeCoordinator(victim(), 3000 + 4000 * random()),
    () => suffer(victim(), 'isCutOff'),
    () => suffer(stream.faults, 'isDown'),
  ];
  Object.assign(stream.faults, { loss: 0.1 * random() ** 3, slow: 0.2 * random() ** 2 });
  simulation.after(STORMY_MS, () => Object.assign(stream.faults, { loss: 0, slow: 0 }));
  for (let count = 0; count < 3; count++) {
    simulation.after(0.7 * STORMY_MS * random(), mishaps[Math.floor(random() * mishaps.length)]);
  }
}

/** Asks any process that believes it leads, every half second, until one answers. */
function ask(simulation, request, onAnswer) {
  let isAnswered = false;
  const attempt = () => {
    if (isAnswered) return;
    simulation.after(500, attempt);
    const leaders = leadersOf(simulation);
    const host = leaders[Math.floor(simulation.random() * leaders.length)];
    if (!host) return;
    request(host.coordinator).then(
      (answer) => {
        if (answer === undefined || isAnswered) return;
        isAnswered = true;
        onAnswer(answer);
      },
      (error) => {
        if (!(error instanceof UnavailableError)) throw error;
      },
    );
  };
  attempt();
}

/** Returns what the schedule met with. */
export async function runTakeovers(t, seed) {
  const simulation = new Simulation(seed, { standbys: seed % 3 });
  const { random } = simulation;
  for (const threads of [1, 2]) simulation.addMachine({ threads, msPerMember: 60 });
  scheduleMishaps(simulation);

  const told = [];
  const awaitEnd = (jobId, pick) =>
    ask(
      simulation,
      // A leader that has been replaced may not know the job.
      async (coordinator) => {
        const status = coordinator.queue.entry(jobId) && (await statusOf(coordinator, jobId));
        return status?.state === 'ended' ? status : undefined;
      },
      (status) => told.push({ status, pick }),
    );
  for (const batch of [0, 1, 2]) {
    const pick = Math.floor(random() * JOBS.length);
    const isCancelled = batch === 2;
    const spec = isCancelled ? { ...JOBS[2], limits: {} } : JOBS[pick];
    const submit = (coordinator) => coordinator.submit([spec], `b0000000000${batch}`);
    const cancel = (jobId) => async (coordinator) =>
      coordinator.queue.entry(jobId) && coordinator.cancel(jobId);
    simulation.after(0.8 * STORMY_MS * random(), () =>
      ask(simulation, submit, ({ jobIds: [jobId] }) => {
        if (!isCancelled) awaitEnd(jobId, pick);
        else {
          simulation.after(1500 * random(), () =>
            ask(simulation, cancel(jobId), () => awaitEnd(jobId)),
          );
        }
      }),
    );
  }
  let hadTwoLeaders = false;
  await simulation.runUntil(() => {
    hadTwoLeaders ||= leadersOf(simulation).length > 1;
    return told.length === 3 && simulation.now > STORMY_MS;
  }, 300_000);

  // Only the stream is left to say what happened.
  for (const host of simulation.hosts) simulation.killCoordinator(host);
  simulation.startCoordinator();
  await simulation.runUntil(() => simulation.coordinator, 60_000);
  const { queue } = simulation.coordinator;
  const found = Promise.all(told.map(({ status }) => queue.find(status.jobId)));
  let isFound = false;
  found.finally(() => (isFound = true));
  await simulation.runUntil(() => isFound);
  const schedule = `schedule ${seed}`;
  t.deepEqual([queue.size, queue.unfinished], [3, 0], schedule);
  (await found).forEach(({ stopReason, progress }, at) => {
    const { status, pick } = told[at];
    t.is(stopReason, status.stopReason, schedule);
    t.is(progress?.seconds ?? 0, status.seconds, schedule);
    if (pick !== undefined) t.deepEqual(fingerprint(progress), EXPECTED[pick], schedule);
  });
  return { twoLeaders: hadTwoLeaders, fenced: simulation.stream.refused > 0 };
}
