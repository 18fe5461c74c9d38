// How soon a newcomer is served, and how soon a job stops.

import { setTimeout as sleep } from 'node:timers/promises';
import { fold } from '../../dist/library/index.js';
import { connectToCoordinator } from '../../dist/library/job-service.js';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { loadSettings } from '../../dist/shared/plumbing/config/settings.js';
import { fastaOf } from '../support/batches.js';
import { runningCluster } from '../support/cluster.js';
import { jsonLines, start, succeeds } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';
import { cpuSeconds, inTurn, printTable, seeds } from './measure.js';

const PROTEIN = [sequenceOf('3PNX'), '--lattice', 'fcc', '--energy', 'berrera'];
const LONG_JOBS = {
  'Default settings': [PROTEIN],
  'Intervals of 10⁹ steps': [[...PROTEIN, '--interval', 1e9]],
  '4,096 members of 500 residues': [['(HHPHP)100', '--population', 4096]],
  "`firefly`'s first descent of 3,900": [
    ['H3900', '--algorithm', 'firefly', '--start', 'F'.repeat(3899)],
  ],
  'A batch of 1,000': [['-'], { input: fastaOf(1000, 100) }],
};

async function secondsOf(action) {
  const startedAt = performance.now();
  await action();
  return (performance.now() - startedAt) / 1000;
}

/** Until the agents have used next to no CPU for a twentieth of a second. */
async function untilIdle({ agents }) {
  const used = () => agents.reduce((sum, { child }) => sum + cpuSeconds(child.pid), 0);
  for (let before = -Infinity; used() - before > 0.015; await sleep(50)) before = used();
}

async function onCluster(cluster, service, [flags, options]) {
  const short = () =>
    secondsOf(() =>
      fold(sequenceOf('2D48'), { coordinator: cluster.address, population: 4, maxIntervals: 12 }),
    );
  await short();
  const alone = await short();
  const submitted = cluster.client(
    ['fold', ...flags, '--time', '1h', '--detach', '--json'],
    options,
  );
  const [{ batchId }] = jsonLines(await succeeds(submitted));
  await sleep(1500);
  const beside = await short();
  await sleep(500);
  const cancel = await secondsOf(() => service.cancel(batchId).then(() => untilIdle(cluster)));
  return [beside - alone, cancel];
}

async function locally([flags, options]) {
  const run = start(['fold', ...flags, '--time', '1h', '--threads', 2], options);
  await sleep(2000);
  const interrupt = await secondsOf(() => run.signal('SIGINT'));
  if (options) return [interrupt, 0];
  const limited = start(['fold', ...flags, '--time', '1s', '--threads', 2]);
  // The plan is told as the search starts.
  await new Promise((resolve) =>
    limited.child.stderr.on('data', (text) => text.includes('folding') && resolve()),
  );
  return [interrupt, (await secondsOf(() => succeeds(limited))) - 1];
}

export function responses() {
  return withCleanup(async (defer) => {
    const cluster = await runningCluster({ teardown: defer }, 2);
    const service = await connectToCoordinator(
      await loadSettings({ coordinator: cluster.address }, {}),
    );
    defer(() => service.close());
    const rows = await inTurn(Object.entries(LONG_JOBS), async ([name, job]) => {
      const rounds = await inTurn(seeds(3), async () => [
        ...(await onCluster(cluster, service, job)),
        ...(await locally(job)),
      ]);
      return [
        name,
        ...rounds[0].map((_, column) => Math.max(...rounds.map((round) => round[column])) || '–'),
      ];
    });
    printTable(
      'Seconds, as the worst of three',
      [
        'The long job',
        'A short one is later by',
        'Cancel, to idle agents',
        'Ctrl-C, to the exit',
        '`--time`, to the exit',
      ],
      rows,
    );
  });
}
