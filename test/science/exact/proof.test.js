import test from 'ava';
import fc from 'fast-check';
import { immediateBound } from '../../../dist/shared/science/exact/bounds.js';
import { explore } from '../../../dist/shared/science/exact/explore.js';
import { divided, shareOf } from '../../../dist/shared/science/exact/pieces.js';
import {
  beginProof,
  boundOf,
  proveAlone,
  taskOf,
  withExplored,
} from '../../../dist/shared/science/exact/proof.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import {
  fromMoves,
  isSameShape,
  straightChain,
} from '../../../dist/shared/science/model/conformation.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { toFold } from '../../../dist/shared/science/model/scorer.js';
import {
  ALL_LATTICES,
  distinctEnergies,
  forEachConformation,
  longestWith,
  WALKS,
} from '../../support/enumeration.js';
import {
  kernels,
  proteinOf,
  randomSequence,
  randomStream,
  search,
  sequenceOf,
  specOf,
} from '../../support/science.js';
import { readTsv } from '../../support/tables.js';

const MODELS = ['hp', 'hp211', 'hpnx', 'mj', 'mj85a', 'mj96', 'bt99', 'berrera'].map(builtInModel);
/** Entries so far apart that the kernel must round them. */
const WIDE = { name: 'wide', alphabet: 'ABC', contacts: [-1e9, 1, -3, 1, 1e9, -7, -3, -7, -1] };

const begun = (goal, usesCores) =>
  beginProof(
    goal,
    [toFold(goal.protein, straightChain(goal.protein.lattice, goal.protein.kinds.length))],
    usesCores,
  );
const prove = (protein, { top = 1, counts = true, usesCores = false } = {}) => {
  const goal = { protein, top, counts };
  return proveAlone(goal, begun(goal, usesCores), kernels, () => false).proof;
};
const summaryOf = (proof) => ({
  method: proof.method,
  bound: boundOf(proof).energy,
  energies: proof.best.map(({ energy }) => energy),
  count: proof.count?.folds,
});

function expectedOf(protein, top) {
  const all = distinctEnergies(protein);
  return {
    method: 'done',
    bound: all[0],
    energies: all.slice(0, top),
    count: String(all.lastIndexOf(all[0]) + 1),
  };
}

for (const lattice of ALL_LATTICES) {
  test(`branch and bound agrees with a plain enumerator under every model: ${lattice}`, (t) => {
    const length = fc.integer({ min: 2, max: longestWith(lattice, 25_000) + 1 });
    const property = fc.property(
      fc.constantFrom(...MODELS, WIDE),
      length,
      fc.nat(),
      fc.integer({ min: 1, max: 30 }),
      (energyModel, residues, seed, top) => {
        const protein = toProtein(
          specOf({
            sequence: randomSequence(randomStream(seed), energyModel.alphabet, residues),
            lattice,
            energyModel,
          }),
        );
        const [proof, expected] = [prove(protein, { top }), expectedOf(protein, top)];
        t.deepEqual(summaryOf(proof), expected);
        t.deepEqual(summaryOf(prove(protein, { top, counts: false })), {
          ...expected,
          count: undefined,
        });
        t.true(immediateBound(protein).energy <= expected.bound);
        const isRepeated = (fold, at) =>
          proof.best
            .slice(0, at)
            .some((other) => isSameShape(protein.lattice, other.conformation, fold.conformation));
        t.false(proof.best.some(isRepeated));
      },
    );
    fc.assert(property, { numRuns: 60 });
  });

  test(`cores agree with a plain enumerator, with no H and only H too: ${lattice}`, (t) => {
    const random = randomStream(3);
    for (const letters of [
      'P',
      'H',
      'HPPP',
      ...new Array(12).fill('HP'),
      ...new Array(8).fill('HHP'),
    ]) {
      const protein = proteinOf(
        randomSequence(random, letters, longestWith(lattice, 160_000)),
        lattice,
        'hp',
      );
      t.deepEqual(summaryOf(prove(protein, { top: 12, usesCores: true })), expectedOf(protein, 12));
    }
  });

  test(`no bound is above a fold that swarm finds: ${lattice}`, (t) => {
    const random = randomStream(8);
    for (const energyModel of [...MODELS, MODELS[0], MODELS[0]]) {
      const sequence = randomSequence(random, energyModel.alphabet, 10 + Math.floor(60 * random()));
      const spec = specOf({ sequence, lattice, energyModel, limits: { intervals: 4 } });
      t.true(immediateBound(toProtein(spec)).energy <= search(spec).best[0].energy, sequence);
    }
  });
}

const MIDDLING = { square: 19, cubic: 13, fcc: 9, triangular: 13, bcc: 11 };

for (const [lattice, residues] of Object.entries(MIDDLING)) {
  test(`cores and branch and bound agree on longer chains: ${lattice}`, (t) => {
    const random = randomStream(4);
    for (let round = 0; round < 25; round++) {
      const protein = proteinOf(
        randomSequence(random, round % 2 ? 'HP' : 'HHP', residues),
        lattice,
        'hp',
      );
      t.deepEqual(
        summaryOf(prove(protein, { top: 5, usesCores: true })),
        summaryOf(prove(protein, { top: 5 })),
      );
    }
  });

  test(`no core is denser than its lattice's packing allows, and one is as dense: ${lattice}`, (t) => {
    // A chain of H alone can fill these cores, and branch and bound is told no floor to stop at.
    for (let sites = 2; sites <= Math.min(residues, 13); sites++) {
      const protein = proteinOf('H'.repeat(sites), lattice, 'hp');
      const goal = { protein, top: 1, counts: false };
      const open = { ...begun({ ...goal, counts: true }, false), floor: -1e9 };
      const pairs =
        sites - 1 - proveAlone(goal, open, kernels, () => false).proof.best[0].energy / 1e6;
      const most = LATTICES[lattice].packing.mostPairs(sites);
      t.true(pairs === most, `${sites}: ${pairs}, ${most}`);
    }
  });
}

test('an optimal core in several pieces is counted, by cores alone', (t) => {
  for (const [lattice, sequence] of [
    ['square', 'HHHHHHHHHPPPHPHPH'],
    ['cubic', 'HHHHHHHHPPHPH'],
  ]) {
    const protein = proteinOf(sequence, lattice, 'hp');
    const proof = prove(protein, { top: 100, usesCores: true });
    t.deepEqual(summaryOf(proof), summaryOf(prove(protein, { top: 100 })));
  }
  const protein = proteinOf('HHHHHHHHHPPPPPH', 'square', 'hp');
  const goal = { protein, top: 1, counts: true };
  const level = { ...begun(goal, true), floor: -4e6 };
  const { count } = explore(protein, taskOf(goal, level, level.pieces[0]), kernels, () => false);
  t.is(level.method, 'cores');
  t.is(Number(count.folds), distinctEnergies(protein).filter((energy) => energy === -4e6).length);
});

test("counts are CPSP's", (t) => {
  // From HPdeg of CPSP 2.4.6.
  for (const [lattice, sequence, energy, count] of [
    ['cubic', 'HPHPHHPHPHHPPH', -8, '1'],
    ['cubic', sequenceOf('2D20'), -11, '1697'],
    ['cubic', sequenceOf('2D24'), -13, '1664'],
    ['cubic', sequenceOf('2D25'), -9, '2154974'],
    ['fcc', 'HPHPHHPHPHHPPH', -16, '60412'],
  ]) {
    t.like(
      summaryOf(prove(proteinOf(sequence, lattice, 'hp'), { usesCores: true })),
      { bound: energy * 1e6, count },
      sequence,
    );
  }
});

test('the result is the same however the search is cut up and ordered', (t) => {
  for (const [sequence, lattice, energy, counts, usesCores] of [
    ['HPHPPHHPHPPHPHH', 'cubic', 'hp211', false, false],
    ['HPHPPHHPHPPHPHHPP', 'cubic', 'hp', true, false],
    ['MKVLAWCFEEKDAGTYLIRSQNDV', 'square', 'mj', true, false],
    [sequenceOf('2D25'), 'cubic', 'hp', true, true],
    [sequenceOf('HP1-cubic'), 'cubic', 'hp', false, true],
  ]) {
    const goal = { protein: proteinOf(sequence, lattice, energy), top: 7, counts };
    const random = randomStream(1);
    let [proof, pieces] = [begun(goal, usesCores), 0];
    for (; proof.pieces.length > 0; pieces++) {
      const share = (all) => all.reduce((sum, piece) => sum + shareOf(piece), 0);
      const cut = divided(proof.pieces, 6);
      t.true(Math.abs(share(cut) - share(proof.pieces)) < 1e-9);
      proof = { ...proof, pieces: cut };
      const piece = cut[Math.floor(random() * cut.length)];
      proof = withExplored(
        goal,
        proof,
        piece,
        explore(goal.protein, taskOf(goal, proof, piece), kernels, () => true),
      );
    }
    const whole = prove(goal.protein, { ...goal, usesCores });
    t.true(pieces > 5, `${sequence}: ${pieces}`);
    t.deepEqual(summaryOf(proof), summaryOf(whole));
    t.deepEqual(...[proof, whole].map(({ best }) => best.map(({ conformation }) => conformation)));
  }
});

test('counts beyond 2^53 are exact', (t) => {
  const goal = { protein: proteinOf('PPPP', 'cubic', 'hp'), top: 1, counts: true };
  const proof = { ...begun(goal, false), count: { energy: 0, folds: '9007199254740993' } };
  t.is(proveAlone(goal, proof, kernels, () => false).proof.count.folds, '9007199254740999');
});

test('the enumerator finds the published numbers of walks', (t) => {
  for (const lattice of ALL_LATTICES) {
    const residues = longestWith(lattice, 100_000);
    let walks = 0;
    forEachConformation(proteinOf('P'.repeat(residues), lattice, 'hp'), () => walks++);
    t.is(walks, WALKS[lattice][residues - 2], lattice);
  }
});

test('no FCC bound is above the dense folds that refute four published packings, or above a search', (t) => {
  for (const { sites, energy, moves } of readTsv('test/fixtures/dense-fcc-folds.tsv')) {
    const protein = proteinOf('H'.repeat(sites), 'fcc', 'hp');
    t.is(toFold(protein, fromMoves(protein.lattice, moves)).energy, energy * 1e6);
    t.true(immediateBound(protein).energy <= energy * 1e6, sites);
  }
  for (let sites = 4; sites <= 131; sites++) {
    const spec = specOf({
      sequence: 'H'.repeat(sites),
      lattice: 'fcc',
      population: 1,
      interval: 1e6,
      limits: { intervals: 1 },
    });
    t.true(immediateBound(toProtein(spec)).energy <= search(spec).best[0].energy, `${sites}`);
  }
});

test('a fold below a bound ends the proof with an error, and the bound is not given', (t) => {
  const protein = proteinOf(sequenceOf('HP1-fcc'), 'fcc', 'hp');
  const impossible = { conformation: straightChain(protein.lattice, 48), energy: -70e6 };
  t.throws(() => beginProof({ protein, top: 1, counts: false }, [impossible]), {
    message: /below the bound by .*table/,
  });
  t.true(immediateBound(protein, impossible.energy).energy < impossible.energy);
});

test('a proof names everything that it rests on', (t) => {
  const basisOf = (sequence, lattice) =>
    prove(proteinOf(sequence, lattice, 'hp'), { usesCores: true }).basis.split('; ');
  t.deepEqual(basisOf('HPHHPHPHHPHPHPHHPHPH', 'fcc').sort(), [
    'exhaustive threading of all denser cores',
    "the most contacts that so many sites can have (Firefold's table, proven by exhaustive search)",
  ]);
});
