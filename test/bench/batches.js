// What a job costs beyond its search, and how batches scale.

import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { fastaOf } from '../support/batches.js';
import { runningCluster } from '../support/cluster.js';
import { BIN, jsonLines, scratch, startProgram, succeeds } from '../support/processes.js';
import { cpuSeconds, inTurn, median, memoryMb, printTable, seeds, bytesIn } from './measure.js';

const flagsFor = (intervals) => ['--seed', 1, '--population', 2, '--max-intervals', intervals];

function inputFile(defer, records, length) {
  const file = path.join(scratch({ teardown: defer }), 'records.fasta');
  writeFileSync(file, fastaOf(records, length));
  return file;
}

/** A whole command, from its start to its exit. Its output goes to a file, which costs this process nothing. */
async function timed(input, flags) {
  const output = openSync(`${input}.out`, 'w');
  const startedAt = performance.now();
  const run = startProgram(process.execPath, [BIN, 'fold', input, '--json', ...flags], {
    stdio: ['pipe', output, 'pipe'],
  });
  let peakMb = 0;
  const watcher = setInterval(
    () => (peakMb = Math.max(peakMb, memoryMb(run.child.pid, 'VmHWM'))),
    50,
  );
  await succeeds(run).finally(() => clearInterval(watcher));
  const seconds = (performance.now() - startedAt) / 1000;
  closeSync(output);
  const searched = jsonLines(readFileSync(`${input}.out`, 'utf8')).reduce(
    (sum, line) => sum + line.seconds,
    0,
  );
  return { seconds, searched, peakMb };
}

export function batches() {
  return withCleanup(async (defer) => {
    const records = 1000;
    const input = inputFile(defer, records, 24);
    const cluster = await runningCluster({ teardown: defer }, 2);
    const { pid } = cluster.coordinator.child;
    const rows = await inTurn([1, 3, 8], async (intervals) => {
      const flags = flagsFor(intervals);
      const rounds = await inTurn(seeds(3), async () => {
        const [one, two] = await inTurn([1, 2], (threads) =>
          timed(input, [...flags, '--threads', threads]),
        );
        const cpuBefore = cpuSeconds(pid);
        const remote = await timed(input, [...flags, '--coordinator', cluster.address]);
        const perJob = [one.searched, one.seconds - one.searched, cpuSeconds(pid) - cpuBefore];
        return [
          ...perJob.map((seconds) => (1000 * seconds) / records),
          one.seconds / two.seconds,
          two.seconds / remote.seconds,
        ];
      });
      return [
        intervals,
        ...rounds[0].map((_, column) => median(rounds.map((round) => round[column]))),
      ];
    });
    printTable(
      '1,000 records of 24 residues, as medians of three rounds',
      [
        'Intervals',
        'Search, ms',
        'Beyond it, ms',
        "Coordinator's CPU, ms",
        'Two threads to one',
        'Two agents to two threads',
      ],
      rows,
    );
  });
}

export async function largeBatches() {
  const rows = await inTurn([10_000, 100_000], (records) =>
    withCleanup(async (defer) => {
      const input = inputFile(defer, records, 24);
      const flags = (out) => [...flagsFor(1), '--interval', 5000, '--out', `${input}.${out}`];
      const local = await timed(input, [...flags('local'), '--threads', 2]);
      const cluster = await runningCluster({ teardown: defer }, 2);
      const remote = await timed(input, [...flags('remote'), '--coordinator', cluster.address]);
      const peakMb = memoryMb(cluster.coordinator.child.pid, 'VmHWM');
      await cluster.coordinator.signal('SIGKILL');
      const startedAt = performance.now();
      await cluster.startCoordinator();
      const startSeconds = (performance.now() - startedAt) / 1000;
      const journalMb = bytesIn(cluster.stateDir) / 2 ** 20;
      const megabytes = [local.peakMb, remote.peakMb, peakMb, journalMb].map(Math.round);
      return [records, local.seconds, remote.seconds, ...megabytes, startSeconds];
    }),
  );
  printTable(
    'Large batches of the shortest jobs, with --out',
    [
      'Records',
      'Two threads, s',
      'Two agents, s',
      'Local, MB',
      'Client, MB',
      'Coordinator, MB',
      'Journal, MB',
      'Restart, s',
    ],
    rows,
  );
}
