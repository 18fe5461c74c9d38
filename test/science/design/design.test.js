import test from 'ava';
import { design, exact, fold, stability } from 'firefold';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { fromMoves, isSameShape } from '../../../dist/shared/science/model/conformation.js';
import { allFolds, plainFolding } from '../../support/folding.js';
import { result } from '../../support/processes.js';

const HP = {
  alphabet: 'HP',
  rows: [
    [-1, 0],
    [0, 0],
  ],
};
const TARGET = 'FFRBBRFFFLL';
const square = { lattice: 'square', seed: 1, maxIntervals: 6 };
const differences = (a, b) => [...a].filter((letter, at) => letter !== b[at]).length;

test.serial(
  'each design has the figures that stability gives it, and they are diverse',
  async (t) => {
    const found = await design(TARGET, { ...square, energy: 'mj85a', top: 5, maxIntervals: 9 });
    t.like(found, { exact: true, unique: true, moves: TARGET, sequence: found.sequences[0] });
    t.is(found.sequences.length, 5);
    const { mutants } = await stability(found.sequence, {
      lattice: 'square',
      energy: 'mj85a',
      moves: TARGET,
      mutants: true,
    });
    t.true(found.deltaG < 0 && mutants.every(({ deltaDeltaG }) => deltaDeltaG > -1e-9));
    for (const [at, { unique, ...figures }] of found.designs.entries()) {
      t.like(
        await stability(figures.sequence, { lattice: 'square', energy: 'mj85a', moves: TARGET }),
        figures,
      );
      t.true(
        unique &&
          found.sequences.slice(0, at).every((other) => differences(other, figures.sequence) >= 3),
      );
    }
    t.like(await exact(found.sequence, { lattice: 'square', energy: 'mj85a', count: true }), {
      energy: found.energy,
      degeneracy: '1',
    });
  },
);

test.serial('a design is the same on any threads, and from its replay command', async (t) => {
  const options = {
    ...square,
    maxIntervals: undefined,
    time: 0.3,
    temperature: 0.5,
    top: 3,
    fix: '2=W',
    box: '3x4',
  };
  const found = await design(TARGET, { ...options, threads: 2 });
  const again = await result([...found.replay.split(' ').slice(1), '--threads', 1]);
  t.deepEqual([again.designs, again.evaluations], [found.designs, found.evaluations]);
  t.is(found.stopReason, 'time');
});

test.serial('under HP, a sequence is found exactly for the folds that have one', async (t) => {
  const folds = allFolds('square', 8);
  const sequences = Array.from({ length: 256 }, (_, bits) =>
    bits.toString(2).padStart(8, '0').replaceAll('1', 'H').replaceAll('0', 'P'),
  );
  const compact = folds.filter(({ contacts }) => contacts.length >= 3);
  const outcomes = new Set();
  for (const target of compact) {
    const canBe = sequences.some(
      (sequence) => plainFolding(folds, target, sequence, { energy: HP, temperature: 1 }).gap > 0,
    );
    const found = await design(target.moves, {
      ...square,
      energy: 'hp',
      maxIntervals: 4,
      threads: 1,
    });
    t.is(found.unique, canBe, target.moves);
    t.regex(found.verdict, canBe ? /is the only lowest/ : /no sequence was found/);
    outcomes.add(canBe);
  }
  t.is(outcomes.size, 2);
});

test.serial('fixed positions and a composition hold for every design', async (t) => {
  const { sequences } = await design(TARGET, {
    ...square,
    fix: '1=K,12=C',
    composition: 'K4 C2 F3 E3',
    top: 10,
  });
  t.is(new Set(sequences).size, 10);
  for (const sequence of sequences) {
    t.regex(sequence, /^K.*C$/);
    t.is([...sequence].sort().join(''), 'CCEEEFFFKKKK');
  }
  t.like(await design('FRB', { ...square, composition: 'H2P2', top: 100 }), {
    sequence: 'HPPH',
    energyModel: 'hp',
  });
  t.deepEqual((await design('FRB', { ...square, fix: '1=A,2=C,3=D,4=E', top: 3 })).sequences, [
    'ACDE',
  ]);
});

test.serial(
  'beyond enumeration, the result claims no exact figure, and fold returns to the target',
  async (t) => {
    const target = 'FFFFRBBBBRFFFFRBBBBRFFFFRBBBB';
    const found = await design(target, { ...square, maxIntervals: 2 });
    t.like(found, { exact: false, refolds: true });
    t.false(
      ['foldedFraction', 'lnZ', 'deltaG', 'unique', 'degeneracy'].some((name) => name in found),
    );
    t.regex(found.verdict, /a lower one may exist/);
    const { moves } = await fold(found.sequence, {
      lattice: 'square',
      seed: 77,
      threads: 1,
      maxIntervals: 60,
    });
    const { square: lattice } = LATTICES;
    t.true(isSameShape(lattice, fromMoves(lattice, moves), fromMoves(lattice, target)));
  },
);

test.serial(
  'rules that cannot be kept are refused, and an abort gives the best so far',
  async (t) => {
    const refusals = [
      [{ fix: '13=A' }, /position 13, but the fold has 12/],
      [{ fix: '1=A,1=C' }, /distinct positions/],
      [{ fix: '1=B' }, /"B", which the "mj" energy model lacks/],
      [{ composition: 'H3P3' }, /has 6 residues, but the fold has 12/],
      [{ composition: 'H11P1', fix: '1=P,2=P' }, /more P than --composition/],
      [{ box: '2x6' }, /does not fit the box/],
    ];
    for (const [options, message] of refusals) {
      await t.throwsAsync(design(TARGET, { ...square, ...options }), {
        name: 'InputError',
        message,
      });
    }
    const stop = new AbortController();
    const options = {
      lattice: 'square',
      time: '1h',
      signal: stop.signal,
      onProgress: () => stop.abort(),
    };
    t.like(await design(TARGET, options), { stopReason: 'interrupted', intervals: 1 });
  },
);
