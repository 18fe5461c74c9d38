import test from 'ava';
import fc from 'fast-check';
import { straightChain } from '../../../dist/shared/science/model/conformation.js';
import { builtInModel } from '../../../dist/shared/science/model/energy-model.js';
import { energyOf } from '../../../dist/shared/science/model/scorer.js';
import {
  kernels,
  LATTICES,
  proteinOf,
  randomSequence,
  randomStream,
} from '../../support/science.js';

/** Self-avoiding walks by number of bonds (OEIS A001411, A001412 and A001336). */
const WALKS = {
  square: [4, 12, 36, 100, 284, 780, 2172, 5916],
  cubic: [6, 30, 150, 726, 3534],
  fcc: [12, 132, 1404, 14700],
};

function pullsFrom(kernel, lattice, conformation) {
  const reached = new Set();
  const choices = lattice === 'fcc' ? 12 : 36;
  kernel.load(conformation);
  for (let residue = 0; residue <= conformation.length; residue++) {
    for (const sense of [1, -1]) {
      const isHead = residue === (sense === 1 ? 0 : conformation.length);
      for (
        let choice = 0;
        choice < (isHead ? Math.min(choices, lattice === 'square' ? 16 : 36) : 4);
        choice++
      ) {
        if (!kernel.calls.pull(residue, sense, choice)) continue;
        reached.add(kernel.chain().conformation.join());
        kernel.load(conformation);
      }
    }
  }
  return reached;
}

for (const lattice of LATTICES) {
  for (const grid of ['boxed', 'unboxed']) {
    test(`pull moves are complete and reversible: ${lattice}, ${grid}`, (t) => {
      WALKS[lattice].forEach((walks, index) => {
        const protein = proteinOf('H'.repeat(index + 2), lattice, 'hp');
        const kernel = kernels[grid](protein);
        const graph = new Map([[straightChain(index + 2).join(), undefined]]);
        for (const key of graph.keys()) {
          const conformation = Uint8Array.from(key.split(','));
          energyOf(protein, conformation);
          graph.set(key, pullsFrom(kernel, lattice, conformation));
          for (const next of graph.get(key)) if (!graph.has(next)) graph.set(next, undefined);
        }
        t.is(graph.size, walks);
        t.true(
          [...graph].every(([from, reached]) =>
            [...reached].every((to) => graph.get(to).has(from)),
          ),
        );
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
    for (const directions of [[0], [last], [0, 2], [0, 2, lattice === 'cubic' ? 4 : 0]]) {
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
    const protein = proteinOf('H'.repeat(lattice === 'square' ? 390 : 90), lattice, 'hp');
    const kernel = kernels.boxed(protein);
    t.true(kernel.load(straightChain(protein.kinds.length)));
    kernel.calls.forgetLowest();
    for (let round = 0; round < 50; round++) {
      for (const move of MOVES) kernel.calls[move](20_000, 1e9);
      agrees(t, protein, kernel);
    }
  });
}
