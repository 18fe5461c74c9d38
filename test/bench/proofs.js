// How long proofs and counts take, as whole commands on two threads.

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { result, results } from '../support/processes.js';
import { randomSequence, randomStream, sequenceOf } from '../support/science.js';
import {
  instancesOf,
  inTurn,
  printTable,
  scratchFolder,
  seeds,
  timed,
  unseenChain,
} from './measure.js';

const exactOf = ({ sequence, lattice }, ...flags) =>
  result(['exact', sequence, '--lattice', lattice, ...flags]);
const verdictOf = ({ optimal, seconds }) => (optimal ? seconds : '–');

async function onSets(title, sets, seconds, counts = false) {
  const rows = await inTurn(instancesOf(...sets), async (instance) => {
    const proof = await exactOf(instance, '--time', seconds);
    const count =
      counts && instance.lattice === 'cubic' && (await exactOf(instance, '--count', '--time', 300));
    return [
      instance.id,
      instance.reference,
      proof.energy,
      proof.lowerBound,
      verdictOf(proof),
      ...(count ? [count.degeneracy ?? '–', count.seconds] : []),
    ];
  });
  const headings = [
    'Instance',
    'Reference',
    'Energy',
    'Bound',
    'Seconds to a proof',
    ...(counts ? ['Optimal folds', 'Seconds to count'] : []),
  ];
  printTable(
    title,
    headings,
    rows.map((row) => headings.map((_, column) => row[column] ?? '')),
  );
}

async function byFold() {
  const short = ['square', 'cubic', 'fcc'].map((lattice) => ({
    id: `2D20, ${lattice}`,
    lattice,
    sequence: sequenceOf('2D20'),
  }));
  const rows = await inTurn(
    [...short, ...instancesOf('fcc-long')],
    async ({ id, sequence, lattice }) => {
      const [fold, seconds] = await timed(() =>
        result(['fold', sequence, '--lattice', lattice, '--seed', 1]),
      );
      return [id, fold.energy, verdictOf(fold), seconds];
    },
  );
  printTable(
    'fold with no limit',
    ['Instance', 'Energy', 'Seconds to a proof', 'Of the command'],
    rows,
  );
}

const LENGTHS = { square: 24, cubic: 16, triangular: 16, fcc: 11, bcc: 13, diamond: 22 };

export async function trees() {
  const rows = await inTurn(Object.entries(LENGTHS), async ([lattice, residues]) => {
    const cells = await inTurn([0, 4], async (more) => {
      const runs = await inTurn(seeds(5), (seed) =>
        exactOf(
          {
            lattice,
            sequence: randomSequence(randomStream(1000 + seed), AMINO_ACIDS, residues + more),
          },
          '--time',
          10,
        ),
      );
      return [
        residues + more,
        `${runs.filter(({ optimal }) => optimal).length}/5`,
        Math.max(...runs.map(({ seconds }) => seconds)),
      ];
    });
    return [lattice, ...cells.flat()];
  });
  const headings = ['Residues', 'Proven', 'Most seconds'];
  printTable(
    'Five random chains under mj, with 10 s each',
    ['Lattice', ...headings, ...headings],
    rows,
  );

  const chain = { lattice: 'cubic', sequence: randomSequence(randomStream(1001), AMINO_ACIDS, 27) };
  const times = await inTurn(
    [1, 2, 1, 2],
    async (threads) => (await exactOf(chain, '--count', '--threads', threads)).seconds,
  );
  printTable(
    'A count of 27 residues, twice',
    ['One thread, s', 'Two threads, s', 'Ratio'],
    [0, 2].map((at) => [times[at], times[at + 1], times[at] / times[at + 1]]),
  );
}

export async function proofs() {
  await byFold();
  await onSets('48-mers, with 60 s each', ['hp48-cubic', 'hp48-fcc'], 60, true);
}

export const hardProofs = () => onSets('With 20 s each', ['square', 'cubic-long', 'fcc-casp'], 20);

export async function census() {
  const file = path.join(scratchFolder(), 'all.txt');
  const all = Array.from({ length: 2 ** 16 }, (_, bits) =>
    bits.toString(2).padStart(16, '0').replaceAll('0', 'P').replaceAll('1', 'H'),
  );
  writeFileSync(file, all.join('\n'));
  const [counts, seconds] = await timed(() =>
    results(['exact', file, '--input-format', 'lines', '--lattice', 'square', '--count']),
  );
  const designing = counts.filter(({ degeneracy }) => degeneracy === '1').length;
  printTable(
    'Every HP sequence of 16 on the square lattice',
    ['Sequences', 'With one ground state', 'Seconds'],
    [[counts.length, designing, seconds]],
  );
}

/** `fold` with no limit stops at a proof, or after 10 s. */
export async function fccProofs() {
  const rows = await inTurn([100, 200, 300], async (length) => {
    const folds = await inTurn(seeds(10), (salt) =>
      result([
        'fold',
        unseenChain('fcc', 'hp', length, salt).sequence,
        '--lattice',
        'fcc',
        '--seed',
        1,
      ]),
    );
    const gaps = folds.map(({ energy, lowerBound }) => energy - lowerBound);
    return [length, `${folds.filter(({ optimal }) => optimal).length}/10`, Math.max(...gaps)];
  });
  printTable(
    'Random HP chains on FCC, in 10 s',
    ['Residues', 'Proven', 'Largest gap to the bound'],
    rows,
  );
}
