import test from 'ava';
import fc from 'fast-check';
import { fit, fold, score } from '../../../dist/library/index.js';
import { parseSequences } from '../../../dist/shared/plumbing/formats/sequences.js';
import { AMINO_ACIDS } from '../../../dist/shared/science/model/residues.js';
import { align } from '../../../dist/shared/science/structure/align.js';
import { moved, rotationOf, superpose } from '../../../dist/shared/science/structure/superpose.js';
import { randomSequence, randomStream } from '../../support/science.js';
import { chainOf, pdbAtom, randomTrace, toCifEntry, toPdbEntry } from '../../support/structures.js';

const random = randomStream(12);
const SEQUENCE = randomSequence(random, AMINO_ACIDS, 30);
const TRACE = randomTrace(random, 30);
const inAngstroms = ({ coordinates, lattice }, mirror = 1) => {
  const scale = lattice === 'fcc' ? 3.8 / Math.SQRT2 : 3.8;
  const flat = Float64Array.from(
    coordinates.flatMap(([x, y, z]) => [x * scale * mirror, y * scale, z * scale]),
  );
  const turned = moved({ rotation: rotationOf([1, 2, 3, 4]), shift: [7, -20, 1.5] }, flat);
  return coordinates.map((_, at) => [...turned.subarray(3 * at, 3 * at + 3)]);
};

test('superposition undoes any rigid motion', (t) => {
  const number = fc.integer({ min: -100, max: 100 });
  const points = Float64Array.from(TRACE.flat());
  const property = fc.property(
    fc.tuple(number, number, number, fc.integer({ min: 1, max: 9 })),
    fc.tuple(number, number, number),
    (turn, shift) => {
      const target = moved({ rotation: rotationOf(turn), shift }, points);
      const pose = superpose(points, target, [...TRACE.keys()]);
      t.true(
        pose.rmsd < 1e-5 &&
          moved(pose, points).every((value, at) => Math.abs(value - target[at]) < 1e-6),
      );
    },
  );
  fc.assert(property);
});

test('RMSD is what can be worked out on paper', (t) => {
  // A square of side 4.8 around one of side 3.8: each corner is √½ out, each side 1 and each diagonal √2.
  const native = toPdbEntry([
    chainOf('A', 'MKDL', [
      [0, 0, 0],
      [4.8, 0, 0],
      [4.8, 4.8, 0],
      [0, 4.8, 0],
    ]),
  ]);
  t.like(score('MKDL', 'FRB', { native }), { crmsd: 0.707, drmsd: 1.155 });
  t.like(score(native, 'FRB'), { crmsd: 0.707, id: '9XYZ_A' });
  t.like(score('HPPH', 'FRB', { native }), { crmsd: 0.707 });
  t.false('crmsd' in score('MKDL', 'FRB'));
  t.throws(() => score('WWYY', 'FRB', { native }), { message: /no chain of the real structure/ });
});

for (const lattice of ['cubic', 'fcc', 'square']) {
  test(`a ${lattice} fold that was turned and mirrored is found again, by fit and by score`, async (t) => {
    const folded = await fold(SEQUENCE, { lattice, seed: 1, threads: 1, maxIntervals: 2 });
    const native = toPdbEntry([chainOf('A', SEQUENCE, inAngstroms(folded, -1))]);
    const scored = score(SEQUENCE, folded.moves, { lattice, native });
    t.true(scored.crmsd < 0.002 && scored.drmsd < 0.002);
    t.is(scored.moves === folded.moves, lattice === 'square');
    const fitted = fit(native, { lattice });
    t.true(fitted.crmsd < 0.002, `${fitted.crmsd}`);
    t.is(fitted.energy, folded.energy);
  });
}

test('a fit goes through a gap and leaves out unseen ends, the same from PDB and mmCIF', (t) => {
  const points = TRACE.map((point, at) =>
    at < 2 || (at >= 12 && at < 16) || at === 29 ? undefined : point,
  );
  const chains = [chainOf('A', 'GGGGGG', TRACE.slice(0, 6)), chainOf('B', SEQUENCE, points)];
  const warnings = [];
  const options = { chain: 'B', lattice: 'fcc', onWarning: (message) => warnings.push(message) };
  const fitted = fit(toPdbEntry(chains), options);
  t.deepEqual(fit(toCifEntry(chains), options), fitted);
  t.true(fitted.sequence === SEQUENCE.slice(2, 29) && fitted.crmsd < 1.7, `${fitted.crmsd}`);
  t.regex(warnings[0], /4 residues without coordinates/);
  t.like(score(fitted.sequence, fitted.moves, { lattice: 'fcc', native: toCifEntry(chains) }), {
    crmsd: fitted.crmsd,
    drmsd: fitted.drmsd,
  });
  t.throws(() => fit(toPdbEntry(chains), { chain: 'C' }), { message: /use "A", "B" or a number/ });
  t.throws(() => fit(SEQUENCE), { message: /no structure/ });
});

test('models, alternate locations, insertion codes, modified residues, DNA and ligands are told apart', (t) => {
  const at = (k) => [3.8 * k, 0, 0];
  const text = [
    'MODRES 9XYZ ZZZ A    3  TRP  MADE UP',
    'MODEL        1',
    pdbAtom('DA', 'D', 1, at(9), { atom: 'P' }),
    pdbAtom('MSE', 'A', 1, at(0), { record: 'HETATM' }),
    pdbAtom('PRO', 'A', 2, at(1), { alt: 'A' }),
    pdbAtom('SER', 'A', 2, at(8), { alt: 'B' }),
    pdbAtom('LYS', 'A', 2, at(2), { code: 'A' }),
    pdbAtom('ZZZ', 'A', 3, at(3), { record: 'HETATM' }),
    pdbAtom('CA', 'A', 90, at(7), { record: 'HETATM' }),
    'TER',
    pdbAtom('GLU', 'A', 91, at(6), { record: 'HETATM' }),
    'ENDMDL',
    'MODEL        2',
    pdbAtom('ALA', 'A', 4, at(4)),
  ].join('\n');
  const records = parseSequences(text);
  t.deepEqual(
    records.map(({ sequence, chain }) => [sequence, chain.native().map(([x]) => x)]),
    [['MPKW', [0, 3.8, 7.6, 11.4]]],
  );
});

test('seen residues find their places, with the gap where the chain is broken', (t) => {
  t.deepEqual(
    align('KGGSW', 'MKGGGGSWE', (at) => at === 2),
    [1, 2, 5, 6, 7],
  );
  t.deepEqual(
    align('KGGSW', 'MKGGGGSWE', (at) => at === 3),
    [1, 2, 3, 6, 7],
  );
  t.deepEqual(align('AAMKVLDWCFEE', 'MKVLNWCF'), [-1, -1, 0, 1, 2, 3, 4, 5, 6, 7, -1, -1]);
});

test('files of other lattice programs are read, or named', (t) => {
  const square = [
    [0, 0, 0],
    [3.8, 0, 0],
    [3.8, 3.8, 0],
    [0, 3.8, 0],
  ];
  const atoms = square.map((point, at) => pdbAtom(at % 3 ? 'SER' : 'ALA', 'A', at + 1, point));
  t.is(parseSequences(['TITLE     Sequence: HPPH', ...atoms].join('\n'))[0].sequence, 'HPPH');
  t.throws(
    () =>
      score('HPPH', [...atoms, pdbAtom('ALA', 'A', 4, [0, 3.8, 3.8], { atom: 'CB' })].join('\n')),
    { message: /side-chain model/ },
  );
  t.throws(() => score(SEQUENCE, toPdbEntry([chainOf('A', SEQUENCE, TRACE)])), {
    message: /real structure.*firefold fit/,
  });
});
