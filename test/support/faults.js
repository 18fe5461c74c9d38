import { statSync, truncateSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { runningCluster } from './cluster.js';
import { essence, eventually, jsonLines, result, succeeds } from './processes.js';
import { sequenceOf } from './science.js';

// 3mse keeps threading at work, and 3PNX guests and selection. Each job is long enough for a fault to land in mid-run.
const JOBS = {
  swarm: { intervals: 90, flags: ['--benchmark', '3mse', '--interval', 300_000] },
  'swarm with selection': { intervals: 120, flags: ['--benchmark', '3PNX', '--interval', 200_000] },
  'swarm with growth': {
    intervals: 240,
    flags: [sequenceOf('3PNX'), '--lattice', 'diamond', '--interval', 50_000],
  },
  firefly: {
    intervals: 400,
    flags: [
      '--benchmark',
      'MJ1',
      '--algorithm',
      'firefly',
      '--interval',
      700,
      '--no-stop-when-frozen',
      '--initial-temperature',
      0.5,
    ],
  },
};

const FAULTS = {
  'an agent is killed': (cluster) => cluster.agents[0].signal('SIGKILL'),
  'all agents are killed and new ones started': async (cluster) => {
    await Promise.all(cluster.agents.map((agent) => agent.signal('SIGKILL')));
    await eventually(async () => (await cluster.snapshot()).job.state === 'waiting');
    await cluster.startAgent('--threads', 2);
  },
  'an agent is frozen and woken': async (cluster, t) => {
    cluster.agents[0].child.kill('SIGSTOP');
    await cluster.coordinator.logged('took a slice back');
    await cluster.reached((await cluster.reached(1)) + 2);
    t.not((await cluster.snapshot()).job.state, 'ended');
    cluster.agents[0].child.kill('SIGCONT');
  },
  'an agent is added': async (cluster) => {
    // The others pause, so that the job cannot end while the new process starts.
    for (const agent of cluster.agents) agent.child.kill('SIGSTOP');
    const added = await cluster.startAgent('--log-level', 'debug', '--threads', 3);
    for (const agent of cluster.agents) agent.child.kill('SIGCONT');
    await added.logged('received a slice');
    await added.logged('began to work');
  },
  'nats-server is restarted': async (cluster) => {
    await cluster.killNats();
    await cluster.agents[0].logged('lost NATS');
    await cluster.startNats();
  },
  'the coordinator is killed and restarted': async (cluster) => {
    await cluster.coordinator.signal('SIGKILL');
    await cluster.startCoordinator();
    // Which of the two depends on whether a checkpoint was due.
    await eventually(() => /(?:resumed|started) a job/.test(cluster.coordinator.stderr));
  },
  'the newest checkpoint is cut short': async (cluster, t) => {
    t.is((await cluster.coordinator.signal('SIGTERM')).code, 0);
    const journal = path.join(cluster.stateDir, 'checkpoints/journal');
    truncateSync(journal, statSync(journal).size - 100);
    await cluster.startCoordinator();
    await cluster.coordinator.logged('damaged checkpoint');
  },
};

// Threading and growth meet every fault, and the other two jobs every second one.
const CASES = Object.keys(JOBS)
  .flatMap((algorithm, row) =>
    Object.keys(FAULTS).map((fault, column) => ({
      algorithm,
      fault,
      isSampled: column === 2 * row,
      isWanted: row % 2 === 0 || column % 2 === 0,
    })),
  )
  .filter(({ isWanted }) => isWanted);

const localResults = new Map();

/** `npm test` has a sample, in which each job meets one fault, and the system tests have the rest. */
export function testFaults(which) {
  for (const { algorithm, fault } of CASES.filter(
    ({ isSampled }) => isSampled === (which === 'sample'),
  )) {
    const { intervals, flags } = JOBS[algorithm];
    const command = [
      'fold',
      ...flags,
      '--seed',
      11,
      '--population',
      6,
      '--max-intervals',
      intervals,
    ];
    test.serial(`${algorithm} gives the local result when ${fault}`, async (t) => {
      if (!localResults.has(algorithm)) localResults.set(algorithm, await result(command));
      const cluster = await runningCluster(t);
      const client = cluster.client([...command, '--json']);
      t.true((await cluster.reached(intervals / 6)) < intervals, 'the job is still running');
      await FAULTS[fault](cluster, t);
      t.deepEqual(
        essence(jsonLines(await succeeds(client))[0]),
        essence(localResults.get(algorithm)),
      );
    });
  }
}
