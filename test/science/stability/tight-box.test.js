import test from 'ava';
import { loadKernelModules } from '../../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { ensembleOf } from '../../../dist/shared/science/stability/ensemble.js';
import { allOf, mapsOf } from '../../support/ensembles.js';

/** Every walk from every site of the box, with no pruning. `ensembleOf` drops the images. */
function walksIn(box, { steps }, residues) {
  const walks = [];
  const extend = (points, directions) => {
    if (points.length === residues) return void walks.push(Uint8Array.from(directions));
    steps.forEach((step, direction) => {
      const next = points.at(-1).map((value, axis) => value + step[axis]);
      const isInside = next.every((value, axis) => value >= 0 && value < box[axis]);
      if (isInside && !points.some((point) => point.every((value, axis) => value === next[axis]))) {
        extend([...points, next], [...directions, direction]);
      }
    });
  };
  const [width, height, depth] = box;
  for (let site = 0; site < width * height * depth; site++) {
    extend(
      [[site % width, Math.floor(site / width) % height, Math.floor(site / width / height)]],
      [],
    );
  }
  return walks;
}

for (const [lattice, box] of [
  ['square', [4, 4, 1]],
  ['square', [5, 3, 1]],
  ['square', [3, 3, 1]],
  ['square', [7, 2, 1]],
  ['cubic', [4, 3, 1]],
  ['cubic', [2, 2, 2]],
  ['cubic', [3, 2, 2]],
]) {
  test(`a full or nearly full box has the folds of a plain search: ${box.join('x')}, ${lattice}`, (t) => {
    const [longest, middle, shortest] = box;
    // The first length is the longest for which the box is not tight.
    for (
      let residues = (longest - 1) * middle * shortest;
      residues <= longest * middle * shortest;
      residues++
    ) {
      const walks = walksIn(box, LATTICES[lattice], residues);
      const plain = ensembleOf(loadKernelModules(), LATTICES[lattice], walks);
      t.deepEqual(mapsOf(allOf(lattice, residues, box)), mapsOf(plain), `${residues} residues`);
    }
  });
}
