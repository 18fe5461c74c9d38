// With flat weights, every conformation must be as likely as any other.

import test from 'ava';
import { straightChain } from '../../../dist/shared/science/model/conformation.js';
import { energyOf } from '../../../dist/shared/science/model/scorer.js';
import { binsOf } from '../../../dist/shared/science/thermo/levels.js';
import { ALL_LATTICES, WALKS } from '../../support/enumeration.js';
import { kernels, proteinOf, randomSequence, randomStream } from '../../support/science.js';

const MOVES = ['slides', 'regrowth', 'rebridging', 'pivots'];
/** Long enough for a slide to close behind a bulge, and for a stretch to be reversed. */
const RESIDUES = { square: 9, cubic: 7, fcc: 5, triangular: 6, bcc: 6, diamond: 10 };

function sampler(protein, mix, kernel = kernels.sampling(protein)) {
  const { calls } = kernel;
  const { start, width, levels } = binsOf(protein);
  kernel.load(straightChain(protein.lattice, protein.kinds.length));
  calls.forgetLowest();
  calls.seedStream(7, 0, 0);
  calls.defineLevels(start - 1, start, width, levels);
  kernel.write(calls.weightsAddress(), new Float64Array(levels));
  const use = (counts) => kernel.write(calls.mixAddress(), Int32Array.from(counts));
  use(mix);
  // Cold enough that an unbalanced regrowth would crowd into compact states.
  return { kernel, use, sweep: (steps = 1) => calls.sample(steps, 0, 1.5e-6, 6, 1, 0) };
}

const keyOf = (kernel) => String.fromCharCode(...kernel.chain().conformation);

/** In standard deviations of the chi-squared statistic, with rotations and reflections taken together. */
function unevenness({ lattice }, visits) {
  const shapes = new Map();
  for (const [key, count] of visits) {
    const images = new Set(
      lattice.symmetries.map((turned) =>
        Array.from(key, (letter) => turned[letter.charCodeAt(0)]).join(),
      ),
    );
    const name = [...images].sort()[0];
    shapes.set(name, { images: images.size, count: count + (shapes.get(name)?.count ?? 0) });
  }
  const sum = (of) => [...shapes.values()].reduce((total, shape) => total + of(shape), 0);
  const [walks, samples] = [sum(({ images }) => images), sum(({ count }) => count)];
  const chiSquared = sum(
    ({ images, count }) => (count - (samples * images) / walks) ** 2 / ((samples * images) / walks),
  );
  return { walks, excess: (chiSquared - shapes.size + 1) / Math.sqrt(2 * shapes.size) };
}

for (const lattice of ALL_LATTICES) {
  const protein = proteinOf('H'.repeat(RESIDUES[lattice]), lattice, 'hp');
  const walks = WALKS[lattice][RESIDUES[lattice] - 2];

  for (const [at, move] of [...MOVES, 'all moves'].entries()) {
    test(`every conformation is visited equally often: ${lattice}, ${move}`, (t) => {
      const mix = MOVES.map((_, other) => (move === 'all moves' ? 10 : other === at ? 30 : 0));
      const { kernel, use, sweep } = sampler(protein, mix);
      const visits = new Map();
      let changed = 0;
      for (
        let sample = (40 * walks) / protein.lattice.symmetries.length + 4000;
        sample > 0;
        sample--
      ) {
        // No one move need lead everywhere, so each run of it starts from an even draw, and must keep it even.
        use([30, 0, 0, 30]);
        sweep();
        const before = keyOf(kernel);
        use(mix);
        sweep();
        const key = keyOf(kernel);
        changed += Number(key !== before);
        visits.set(key, (visits.get(key) ?? 0) + 1);
      }
      const found = unevenness(protein, visits);
      t.is(found.walks, walks);
      t.true(Math.abs(found.excess) < 4, `${found.excess}`);
      t.true(changed > 100, 'the move is made at all');
    });
  }

  test(`both grids sample alike, and keep the energy exact as a chain drifts: ${lattice}`, (t) => {
    const long = proteinOf(randomSequence(randomStream(2), 'ACDEFGHIKL', 150), lattice, 'mj');
    const [wrapped, hashed] = [kernels.sampling(long), kernels.unboxed(long)].map((kernel) => {
      sampler(long, [100, 20, 50, 20], kernel).sweep(1e6);
      return kernel.chain();
    });
    t.deepEqual(wrapped, hashed);
    t.is(wrapped.energy, energyOf(long, wrapped.conformation));
  });
}
