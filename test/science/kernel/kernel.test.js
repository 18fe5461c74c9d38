import test from 'ava';
import fc from 'fast-check';
import { straightChain } from '../../../dist/shared/science/model/conformation.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { energyOf } from '../../../dist/shared/science/model/scorer.js';
import { ALL_LATTICES as LATTICES, WALKS } from '../../support/enumeration.js';
import { kernels, proteinOf, randomSequence, randomStream } from '../../support/science.js';

/** By lattice, the choices of a pull at the chain's head and elsewhere, and the most bonds to try. */
const PULLS = {
  square: [16, 2, 8],
  cubic: [36, 4, 5],
  fcc: [12, 4, 4],
  triangular: [6, 2, 6],
  bcc: [64, 12, 4],
  diamond: [16, 6, 8],
};

function pullsFrom(kernel, lattice, conformation) {
  const reached = new Set();
  kernel.load(conformation);
  for (let residue = 0; residue <= conformation.length; residue++) {
    for (const sense of [1, -1]) {
      const isHead = residue === (sense === 1 ? 0 : conformation.length);
      for (let choice = 0; choice < PULLS[lattice][isHead ? 0 : 1]; choice++) {
        if (!kernel.calls.pull(residue, sense, choice)) continue;
        reached.add(kernel.chain().conformation.join());
        kernel.load(conformation);
      }
    }
  }
  return reached;
}

/** Everything that `next` leads to from the start. */
function closure(start, next) {
  const seen = new Set([start]);
  for (const key of seen) for (const other of next(key)) seen.add(other);
  return seen;
}

for (const lattice of LATTICES) {
  for (const grid of ['boxed', 'unboxed']) {
    test(`pulls lead from any conformation to any other, and published ones can be undone: ${lattice}, ${grid}`, (t) => {
      WALKS[lattice].slice(0, PULLS[lattice][2]).forEach((walks, index) => {
        const protein = proteinOf('H'.repeat(index + 2), lattice, 'hp');
        const kernel = kernels[grid](protein);
        const start = straightChain(protein.lattice, index + 2).join();
        const [graph, sources] = [new Map(), new Map()];
        closure(start, (key) => {
          const conformation = Uint8Array.from(key.split(','));
          energyOf(protein, conformation);
          graph.set(key, pullsFrom(kernel, lattice, conformation));
          for (const to of graph.get(key)) sources.set(to, (sources.get(to) ?? new Set()).add(key));
          return graph.get(key);
        });
        t.deepEqual([graph.size, closure(start, (key) => sources.get(key)).size], [walks, walks]);
        const isUndone = ([from, reached]) => [...reached].every((to) => graph.get(to).has(from));
        if (protein.lattice.hasPullMoves) t.true([...graph].every(isUndone));
      });
    });
  }
}

const MOVES = ['temperByPulls', 'temperByRegrowth'];

function agrees(t, protein, kernel) {
  for (const fold of [kernel.chain(), kernel.lowest()]) {
    t.is(fold.energy, energyOf(protein, fold.conformation));
  }
}

test("the kernel's energy is the scorer's after any moves", (t) => {
  const model = fc.constantFrom('hp', 'hpnx', 'mj', 'berrera');
  const moves = fc.array(
    fc.tuple(
      fc.constantFrom(...MOVES),
      fc.integer({ min: 1, max: 3000 }),
      fc.constantFrom(1e5, 5e5, 1e8),
    ),
    { minLength: 1 },
  );
  const grid = fc.constantFrom('boxed', 'unboxed');
  const property = fc.property(
    fc.constantFrom(...LATTICES),
    model,
    grid,
    fc.integer({ min: 2, max: 150 }),
    fc.nat(),
    moves,
    (lattice, energy, grid, length, seed, moves) => {
      const protein = proteinOf(
        randomSequence(randomStream(seed), builtInModel(energy).alphabet, length),
        lattice,
        energy,
      );
      const kernel = kernels[grid](protein);
      kernel.calls.seedStream(seed, 0, 0);
      kernel.calls.growWalk(seed % 3);
      kernel.calls.forgetLowest();
      for (const [move, steps, temperature] of moves) {
        kernel.calls[move](steps, temperature);
        agrees(t, protein, kernel);
      }
    },
  );
  fc.assert(property, { numRuns: 400 });
});

for (const lattice of LATTICES) {
  test(`energies are exact for a stretched chain of 5,000: ${lattice}`, (t) => {
    const protein = proteinOf(randomSequence(randomStream(1), 'ACDEFGHIKL', 5000), lattice, 'mj96');
    const last = protein.lattice.steps.length - 1;
    const zigzags = { triangular: [[0, 1]], bcc: [[0, 1]] }[lattice] ?? [
      [0, 2],
      [0, 2, lattice === 'cubic' ? 4 : 0],
    ];
    for (const directions of lattice === 'diamond'
      ? [
          [0, 5],
          [0, 5, 0, 6],
        ]
      : [[0], [last], ...zigzags]) {
      const kernel = kernels.holding(
        protein,
        Uint8Array.from({ length: 4999 }, (_, bond) => directions[bond % directions.length]),
      );
      kernel.calls.forgetLowest();
      agrees(t, protein, kernel);
      const before = kernel.chain().energy;
      for (const move of MOVES) kernel.calls[move](300_000, 2e6);
      agrees(t, protein, kernel);
      t.true(kernel.chain().energy < before);
    }
  });

  test(`a chain that runs into the walls of the box stays exact: ${lattice}`, (t) => {
    const protein = proteinOf(
      'H'.repeat(/square|triangular/.test(lattice) ? 390 : 90),
      lattice,
      'hp',
    );
    const kernel = kernels.boxed(protein);
    t.true(kernel.load(straightChain(protein.lattice, protein.kinds.length)));
    kernel.calls.forgetLowest();
    for (let round = 0; round < 50; round++) {
      for (const move of MOVES) kernel.calls[move](20_000, 1e9);
      agrees(t, protein, kernel);
    }
  });
}

test('a first walk gets out of its traps in few steps, on every lattice', (t) => {
  for (const lattice of LATTICES) {
    const { calls } = kernels.boxed(proteinOf('H'.repeat(2000), lattice, 'hp'));
    for (let seed = 0; seed < 40; seed++) {
      calls.seedStream(seed, 0, 0);
      const before = calls.spentSteps();
      calls.growWalk(2);
      t.true(calls.spentSteps() - before < 2000 * 1000, `${lattice}, seed ${seed}`);
    }
  }
});
