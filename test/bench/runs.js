// Timed runs of the command, of this checkout or of the release.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { startProgram, succeeds } from '../support/processes.js';
import { flagsOf } from './measure.js';

export const foldWith = (root, instance, flags) =>
  startProgram(process.execPath, [
    path.join(root, 'dist/cli/bin.js'),
    ...flagsOf(instance),
    ...flags,
    '--json',
  ]);

export const resultOf = async (...args) => JSON.parse(await succeeds(foldWith(...args)));

/** The best energy by seconds, of a run on one thread. `watch` is given its process. */
export async function timeCurve(root, instance, seed, seconds, watch) {
  const out = mkdtempSync(path.join(tmpdir(), 'firefold-bench-'));
  try {
    const flags = ['--threads', 1, '--seed', seed, '--time', seconds, '--out', out];
    const run = foldWith(root, instance, flags);
    watch?.(run.child);
    await succeeds(run);
    const [, ...rows] = readFileSync(path.join(out, 'trace.csv'), 'utf8').trim().split('\n');
    return rows.map((row) => row.split(',').map(Number)).map(([at, , , energy]) => [at, energy]);
  } finally {
    rmSync(out, { recursive: true });
  }
}

/** Keeps two cores busy with runs of one thread each, so that every run has the same neighbour. */
export async function twoAtATime(runs) {
  const results = [];
  const waiting = runs.entries();
  const work = async () => {
    for (const [at, run] of waiting) results[at] = await run();
  };
  await Promise.all([work(), work()]);
  return results;
}
