// What the benchmarks share. Nothing else may run beside them.

import {
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
  readdirSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { geometricMean, mean } from '../../dist/cli/bench/summary.js';
import { markdownTable } from '../../dist/cli/terminal/table.js';
import { catalogue } from '../../dist/shared/plumbing/benchmarks/catalogue.js';
import {
  builtInModel,
  contactEnergy,
  fromMillionths,
} from '../../dist/shared/science/model/energy-model.js';
import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { startProgram, succeeds } from '../support/processes.js';
import { randomSequence, randomStream } from '../support/science.js';

export { geometricMean, mean };

export const instancesOf = (...names) =>
  catalogue().filter(({ id, set }) => names.includes(set) || names.includes(id));
export const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Nothing was tuned on the sequences that this gives. */
export function unseenChain(lattice, energyModel, length, salt = 0) {
  const letters = energyModel === 'hp' ? 'HP' : AMINO_ACIDS;
  const random = randomStream(7_000_000 + 10 * length + 2 * salt + Number(lattice === 'fcc'));
  return { lattice, energyModel, sequence: randomSequence(random, letters, length) };
}

/** The mean, and the ends of the range of two standard errors around it. */
export function withError(values) {
  const middle = mean(values);
  const error = Math.sqrt(mean(values.map((value) => (value - middle) ** 2)) / (values.length - 1));
  return [middle, middle - 2 * error, middle + 2 * error];
}

/**
 * Measures two sides `count` times, with each side first in turn, so that a drift in the machine's
 * speed favours neither. Gives the two figures of each round.
 */
export function alternately(count, sides) {
  return inTurn(seeds(count), async (seed) => {
    const order = seed % 2 === 1 ? sides : sides.toReversed();
    const figures = await inTurn(order, (side) => side(seed));
    return seed % 2 === 1 ? figures : figures.reverse();
  });
}

/** The mean of the rounds' ratios, with two standard errors, and then the least and the greatest. */
export function ratioCells(rounds) {
  const ratios = rounds.map(([first, second]) => first / second);
  const [middle, low] = withError(ratios);
  const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  return [`${middle.toFixed(2)} ± ${(middle - low).toFixed(2)}`, range.join(' to ')];
}

export async function inTurn(items, measure) {
  const measured = [];
  for (const item of items) measured.push(await measure(item));
  return measured;
}

/** What `action` gives, and its seconds. */
export async function timed(action) {
  const start = performance.now();
  return [await action(), (performance.now() - start) / 1000];
}

/** It is removed at the end. */
export function scratchFolder() {
  const directory = mkdtempSync(path.join(tmpdir(), 'firefold-bench-'));
  process.on('exit', () => rmSync(directory, { recursive: true }));
  return directory;
}

export function printTable(title, headings, rows) {
  const cell = (value) =>
    typeof value === 'number' && !Number.isInteger(value)
      ? value.toFixed(Math.abs(value) < 1 ? 3 : 2)
      : String(value);
  console.log(`### ${title}\n\n${markdownTable([headings, ...rows].map((row) => row.map(cell)))}`);
}

/** Linux only. 0 for a process that has ended. */
export function memoryMb(pid, field = 'VmRSS') {
  const status = existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
}

/** Of all its threads. Linux only. */
export function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /s, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

function writeMatrix(directory, name) {
  const model = builtInModel(name);
  const letters = [...model.alphabet];
  const rows = letters.map((letter, a) => [
    letter,
    ...letters.map((_, b) => fromMillionths(contactEnergy(model, a, b))),
  ]);
  const file = path.join(directory, `${name}.tsv`);
  writeFileSync(file, [['', ...letters], ...rows].map((row) => `${row.join('\t')}\n`).join(''));
  return file;
}

/** Runs `PROGRAM cubic|fcc SEQUENCE hp|MATRIX.tsv TARGET SECONDS SEED [T_LOW T_HIGH REPLICAS]`. */
export function baselineRunner(program, directory) {
  return async (
    { lattice, sequence, energyModel },
    { target = -1e6, seconds, seed, ladder = [] },
  ) => {
    const energy = energyModel === 'hp' ? 'hp' : writeMatrix(directory, energyModel);
    return JSON.parse(
      await succeeds(
        startProgram(program, [lattice, sequence, energy, target, seconds, seed, ...ladder]),
      ),
    );
  };
}

export const flagsOf = ({ lattice, sequence, energyModel }) => [
  'fold',
  sequence,
  '--lattice',
  lattice,
  '--energy',
  energyModel,
];

/** Of all the files in a folder that may be changing. */
export function bytesIn(folder) {
  const sizeOf = (file) => {
    try {
      const stats = statSync(file);
      return stats.isDirectory() ? bytesIn(file) : stats.size;
    } catch {
      return 0;
    }
  };
  return readdirSync(folder).reduce((sum, name) => sum + sizeOf(path.join(folder, name)), 0);
}
