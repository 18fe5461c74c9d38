import test from 'ava';
import { exact, fold, score, stability, thermo } from 'firefold';
import { AMINO_ACIDS } from '../../../dist/shared/science/model/residues.js';
import { essence, firefold, result } from '../../support/processes.js';
import { randomSequence, randomStream } from '../../support/science.js';

const BOXES = [
  ['square', 16, '4x4'],
  ['square', 17, '3x6'],
  ['square', 25, '5x5'],
  ['square', 14, '9x20'],
  ['cubic', 18, '3x2x3'],
  ['cubic', 16, '2x3x3'],
  ['cubic', 12, '1x4x4'],
];

test.serial(
  'in full, loose and flat boxes, fold and exact agree with the enumeration',
  async (t) => {
    const random = randomStream(8);
    for (const [lattice, residues, box] of BOXES) {
      for (const [energy, letters] of Object.entries({ hp: 'HP', mj96: AMINO_ACIDS })) {
        const sequence = randomSequence(random, letters, residues);
        const options = { lattice, box, energy, threads: 1 };
        const { energy: lowest, degeneracy } = await stability(sequence, options);
        t.like(
          await exact(sequence, { ...options, count: true }),
          { energy: lowest, degeneracy, optimal: true, box },
          box,
        );
        const found = await fold(sequence, {
          ...options,
          seed: 1,
          target: lowest,
          maxIntervals: 60,
          top: 3,
        });
        t.is(found.energy, lowest, box);
        for (const { moves, energy: own } of found.folds) {
          t.is(score(sequence, moves, { lattice, box, energy }).energy, own);
        }
      }
    }
  },
);

test.serial('any chain gets a fold that fits, however odd its box', async (t) => {
  const random = randomStream(9);
  const odd = [
    ['cubic', 2, '1x1x2'],
    ['cubic', 3, '1x3x1'],
    ['cubic', 1000, '10x10x10'],
    ['cubic', 600, '5000x5000x5000'],
    ['square', 900, '2x450'],
  ];
  for (const [lattice, residues, box] of odd) {
    const sequence = randomSequence(random, AMINO_ACIDS, residues);
    const { moves, energy } = await fold(sequence, {
      lattice,
      box,
      seed: 1,
      maxIntervals: 2,
      threads: 1,
    });
    t.is(score(sequence, moves, { lattice, box }).energy, energy);
  }
});

test.serial(
  'a short run on a long chain that fills its box gets far below the meander',
  async (t) => {
    const sequence = randomSequence(randomStream(11), AMINO_ACIDS, 216);
    const options = { box: '6x6x6', threads: 1, population: 1, interval: 2e6, maxIntervals: 20 };
    // The meander that the search starts from has 5.38.
    for (const seed of [1, 4]) t.true((await fold(sequence, { ...options, seed })).energy < -27);
  },
);

test.serial(
  'a run in a box replays on one thread, and can start from a fold in any orientation',
  async (t) => {
    const sequence = randomSequence(randomStream(10), AMINO_ACIDS, 36);
    const found = await result([
      'fold',
      sequence,
      '--box',
      '3x4x3',
      '--time',
      '0.3',
      '--threads',
      2,
    ]);
    t.deepEqual(
      essence(await result([...found.replay.split(' ').slice(1), '--threads', 1])),
      essence(found),
    );
    const turned = found.moves.replace(/./g, (move) => 'UDFBRL'['FBRLUD'.indexOf(move)]);
    const later = await fold(sequence, {
      box: '4x3x3',
      start: turned,
      maxIntervals: 1,
      threads: 1,
    });
    t.true(later.energy <= found.energy);
  },
);

test.serial('a box is refused where it cannot hold', async (t) => {
  t.throws(() => score('HPPH', 'FFR', { box: '2x2x2' }), { message: /spans 3x2x1 sites/ });
  await t.throwsAsync(fold('HPPHH', { lattice: 'square', box: '2x2' }), { message: /too few/ });
  await t.throwsAsync(fold('HPPH', { lattice: 'bcc', box: '2x2x2' }), { message: /not bcc/ });
  await t.throwsAsync(fold('HPPH', { box: '2x2x2', algorithm: 'firefly' }), { message: /firefly/ });
  await t.throwsAsync(fold('HPPH', { box: '2x2x2', start: 'FFF' }), { message: /does not fit/ });
  await t.throwsAsync(thermo('HPPH', { box: '2x2x2' }), { message: /thermo takes no box/ });
  const { code, stderr } = await firefold(['thermo', 'HPPH', '--box', '2x2x2']);
  t.is(code, 2);
  t.regex(stderr, /--box is not a flag of this command, but of fold, exact, stability/);
});
