import test from 'ava';
import fc from 'fast-check';
import { score, stability, stabilityBatch } from 'firefold';
import { MOST_LISTED_RESIDUES } from '../../../dist/shared/science/stability/weighing.js';
import { ALL_LATTICES, longestWith, WALKS } from '../../support/enumeration.js';
import { allFolds, plainFolding } from '../../support/folding.js';
import { randomSequence, randomStream } from '../../support/science.js';

const SHORTEST = { diamond: 4 };
const LETTERS = 'ABCD';

function assertNear(t, found, expected, what) {
  for (const [name, value] of Object.entries(expected)) {
    if (typeof value === 'string') t.is(found[name], value, `${name} of ${what}`);
    else {
      const scale = name === 'foldedFraction' ? value : Math.max(1, Math.abs(value));
      t.true(
        Math.abs(found[name] - value) <= 1e-9 * scale + 1e-300,
        `${name} of ${what}: ${found[name]}, not ${value}`,
      );
    }
  }
}

/** Whole entries give ties, and the largest ones overflow any plain sum. */
const matrices = fc
  .tuple(
    fc.array(fc.integer({ min: -1000, max: 500 }), { minLength: 16, maxLength: 16 }),
    fc.constantFrom('whole', 'fine', 'huge'),
  )
  .map(([entries, kind]) => {
    const scaled = { whole: (n) => Math.round(n / 500), fine: (n) => n / 1000, huge: (n) => n }[
      kind
    ];
    const entry = (a, b) => scaled(entries[4 * Math.min(a, b) + Math.max(a, b)]) + 0;
    return {
      alphabet: LETTERS,
      rows: [0, 1, 2, 3].map((a) => [0, 1, 2, 3].map((b) => entry(a, b))),
    };
  });

const casesOn = (lattice) =>
  fc.record({
    sequence: fc.string({
      unit: fc.constantFrom(...LETTERS),
      minLength: SHORTEST[lattice] ?? 3,
      maxLength: longestWith(lattice, 30_000),
      size: 'max',
    }),
    energy: matrices,
    temperature: fc.constantFrom(1e-9, 0.01, 0.3, 1, 50),
    pick: fc.option(fc.nat(), { freq: 2, nil: undefined }),
  });

for (const lattice of ALL_LATTICES) {
  test.serial(`stability and its mutants equal a plain enumeration: ${lattice}`, async (t) => {
    const property = fc.asyncProperty(
      casesOn(lattice),
      async ({ sequence, pick, ...conditions }) => {
        const folds = allFolds(lattice, sequence.length);
        const moves = pick === undefined ? undefined : folds[pick % folds.length].moves;
        const found = await stability(sequence, { ...conditions, lattice, moves, mutants: true });
        const native = folds.find((fold) => fold.moves === found.moves);
        const expected = plainFolding(folds, native, sequence, conditions);
        assertNear(t, found, expected, sequence);
        t.is(found.competingFolds, folds.length);
        t.true(moves ? found.moves === moves : found.gap >= 0);

        t.is(found.mutants.length, 3 * sequence.length);
        for (const { position, from, to, ...mutant } of found.mutants) {
          const changed = sequence.slice(0, position - 1) + to + sequence.slice(position);
          const { deltaG, foldedFraction } = plainFolding(folds, native, changed, conditions);
          t.true(from === sequence[position - 1] && from !== to);
          assertNear(
            t,
            mutant,
            { deltaG, foldedFraction, deltaDeltaG: deltaG - expected.deltaG },
            changed,
          );
        }
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });
}

test.serial(
  'in a box, or among listed folds, only those compete, and the native fold',
  async (t) => {
    const random = randomStream(3);
    const energy = {
      alphabet: 'AB',
      rows: [
        [-1.5, 0.25],
        [0.25, -1],
      ],
    };
    const conditions = { energy, temperature: 0.7 };
    for (const [lattice, residues, box] of [
      ['square', 12, '3x4'],
      ['square', 11, '2x7'],
      ['cubic', 8, '2x2x2'],
      ['cubic', 8, '3x1x4'],
    ]) {
      const folds = allFolds(lattice, residues);
      const sides = box
        .split('x')
        .map(Number)
        .sort((a, b) => b - a);
      const boxed = folds.filter(({ extents }) =>
        sides.every((side, axis) => extents[axis] <= side),
      );
      const sequence = randomSequence(random, 'AB', residues);
      const found = await stability(sequence, { ...conditions, lattice, box });
      const native = boxed.find(({ moves }) => moves === found.moves);
      assertNear(
        t,
        found,
        { ...plainFolding(boxed, native, sequence, conditions), competingFolds: boxed.length },
        box,
      );

      const among = boxed.map(({ moves }) => moves);
      t.like(await stability(sequence, { ...conditions, lattice, among }), {
        energy: found.energy,
        degeneracy: found.degeneracy,
      });
      for (const own of [native, folds.find((fold) => !boxed.includes(fold))]) {
        const all = [...new Set([...boxed, own])];
        assertNear(
          t,
          await stability(sequence, { ...conditions, lattice, among, moves: own.moves }),
          { ...plainFolding(all, own, sequence, conditions), competingFolds: all.length },
          own.moves,
        );
      }
    }
  },
);

test.serial('a listed fold that mirrors another, or the native one, counts once', async (t) => {
  const warnings = [];
  const options = { lattice: 'square', onWarning: (message) => warnings.push(message) };
  const found = await stability('HPPH', { ...options, among: ['FRB', 'FLB', 'FFF'], moves: 'RBL' });
  assertNear(t, found, { competingFolds: 2, deltaG: -1, degeneracy: '1' }, 'HPPH');
  t.regex(warnings.join(), /left out 1 fold/);
});

test.serial('the counts of folds are those of the literature', async (t) => {
  // Only the straight walks have a mirror image that is themselves.
  const square = await stability('P'.repeat(15), { lattice: 'square' });
  t.is(8 * square.competingFolds - 4, WALKS.square[13]);
  t.is(square.degeneracy, String(square.competingFolds));
  // Shakhnovich & Gutin 1990 for the cube, and Chan & Dill 1989 for the square.
  t.is((await stability('P'.repeat(27), { box: '3x3x3' })).competingFolds, 103_346);
  t.is((await stability('P'.repeat(25), { lattice: 'square', box: '5x5' })).competingFolds, 1081);
});

test.serial(
  'nine chains of the greatest length get the same figures together as alone',
  async (t) => {
    const hairpin = (out) => `${'F'.repeat(out)}R${'B'.repeat(MOST_LISTED_RESIDUES - 2 - out)}`;
    const options = {
      lattice: 'square',
      energy: 'mj',
      among: [300, 499, 500].map(hairpin),
      threads: 1,
    };
    const random = randomStream(5);
    const sequences = Array.from({ length: 9 }, () =>
      randomSequence(random, 'ACDEFGHIKLMNPQRSTVWY', MOST_LISTED_RESIDUES),
    );
    const together = [];
    for await (const result of stabilityBatch(sequences, options)) together.push(result);
    for (const [at, sequence] of sequences.entries()) {
      const { energy, lnZ, gap } = await stability(sequence, options);
      t.like(together[at], { energy, lnZ, gap });
    }
  },
);

test.serial('a very stable fold keeps the digits of its free energy', async (t) => {
  // Of the five folds, the other four have no contact.
  for (const temperature of [1, 1e-3, 1e-100]) {
    const found = await stability('HPPH', {
      lattice: 'square',
      energy: 'HP:-1000,0,0',
      temperature,
    });
    const deltaG = -1000 + temperature * Math.log(4);
    assertNear(
      t,
      found,
      { deltaG, foldedFraction: 1, lnZ: 1000 / temperature },
      `T = ${temperature}`,
    );
  }
});

test.serial(
  'under HP, mutants to any amino acid are listed, and those of one class change nothing',
  async (t) => {
    const { mutants } = await stability('LKKLLKKL', {
      lattice: 'square',
      energy: 'hp',
      mutants: true,
    });
    const at = (to) =>
      mutants.find((mutant) => mutant.position === 1 && mutant.to === to).deltaDeltaG;
    t.deepEqual([mutants.length, at('V'), at('D')], [8 * 19, 0, at('K')]);
    t.not(at('K'), 0);
  },
);

test.serial(
  'a batch of mixed lengths and models is the same on threads, in order, and is read lazily',
  async (t) => {
    const random = randomStream(4);
    const sequences = Array.from({ length: 30_000 }, (_, at) =>
      randomSequence(random, at % 5000 === 7 ? 'HP' : 'ACDEFKLMW', 6 + (at % 5)),
    );
    const all = async (threads) => {
      const found = [];
      for await (const one of stabilityBatch(sequences, { lattice: 'square', threads })) {
        found.push(one);
      }
      return found;
    };
    const found = await all(2);
    t.true(JSON.stringify(found) === JSON.stringify(await all(1)));
    t.true(
      found.length === sequences.length &&
        found.every(({ sequence }, at) => sequence === sequences[at]),
    );
    for (const { sequence, moves, energy } of found.slice(0, 200)) {
      t.is(score(sequence, moves, { lattice: 'square' }).energy, energy);
    }

    let taken = 0;
    function* endless() {
      for (;;) yield sequences[taken++ % sequences.length];
    }
    for await (const { id } of stabilityBatch(endless(), { lattice: 'square', threads: 2 })) {
      if (id === 'sequence-100') break;
    }
    t.true(taken < 20_000);
  },
);

test.serial('what cannot be answered is refused with its cause and a way on', async (t) => {
  const refusals = [
    [
      'H'.repeat(25),
      { lattice: 'square' },
      /limit on the square lattice is 24; .*--box.*--among.*thermo/,
    ],
    ['H'.repeat(48), { box: '4x4x3' }, /too many folds to enumerate; the limit is/],
    ['H'.repeat(60), { box: '4x4x4' }, /the limit is 48 residues/],
    ['H'.repeat(28), { box: '3x3x3' }, /27 sites, too few for 28 residues/],
    ['HPPH', { box: '2x2x2', lattice: 'fcc' }, /square or the cubic lattice, not fcc/],
    ['HPPH', { box: '2x2' }, /three sides/],
    ['HPPH', { box: '2x2x2', moves: 'FFF' }, /spans 4x1x1 sites/],
    ['HPPH', { box: '2x2x2', among: ['FRB'] }, /give one of them/],
    ['HPPH', { among: ['FRB', 'FF'] }, /line 2: it has 2 moves/],
    ['HPPHP', { among: ['FRBL'] }, /line 1: the fold overlaps itself/],
    ['HPPHP', { among: ['FRB'] }, /folds of --among have 4/],
    ['HPPH', { moves: 'FR' }, /2 moves, but 4 residues need 3/],
    ['HP', {}, /no rival/],
    ['HPPH', { temperature: 0 }, /temperature must be a number above 0/],
  ];
  for (const [sequence, options, message] of refusals) {
    await t.throwsAsync(stability(sequence, options), { name: 'InputError', message });
  }
});
