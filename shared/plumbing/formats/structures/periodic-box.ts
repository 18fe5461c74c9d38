// A simulation may write each atom at its image inside a periodic box, which cuts a chain apart.

import type { Point } from '../../../science/lattices/lattice.js';
import { areBonded, distance } from './entry.js';
import type { ListedResidue } from './residues.js';

/** The three edges of the box. The first lies along x, and the second in the xy plane. */
export type PeriodicBox = [Point, Point, Point];

/** In Å. Files without a box often give one of 1 Å. */
const SHORTEST_EDGE = 10;

/** From three lengths and three angles in degrees. Undefined if they are no real box. */
export function periodicBoxOf([a, b, c, ...angles]: readonly number[]): PeriodicBox | undefined {
  const [alpha, beta, gamma] = angles.map((angle) => Math.cos((angle * Math.PI) / 180));
  const sine = Math.sqrt(1 - gamma ** 2);
  const y = (alpha - beta * gamma) / sine;
  const box: PeriodicBox = [
    [a, 0, 0],
    [b * gamma, b * sine, 0],
    [c * beta, c * y, c * Math.sqrt(1 - beta ** 2 - y ** 2)],
  ];
  return box.every((edge, axis) => edge[axis] >= SHORTEST_EDGE) ? box : undefined;
}

function imageNear(box: PeriodicBox, point: Point, anchor: Point): Point {
  let [x, y, z] = point;
  for (const axis of [2, 1, 0]) {
    const edge = box[axis];
    const crossings = Math.round(([x, y, z][axis] - anchor[axis]) / edge[axis]);
    [x, y, z] = [x - crossings * edge[0], y - crossings * edge[1], z - crossings * edge[2]];
  }
  return [x, y, z];
}

/** Moves each residue that `follows` the one before it to its nearest image. Says whether any moved. */
function joinImages(
  residues: readonly ListedResidue[],
  box: PeriodicBox,
  follows: (before: ListedResidue, residue: ListedResidue, image: Point) => boolean,
): boolean {
  let hasMoved = false;
  residues.forEach((residue, at) => {
    const before = residues[Math.max(0, at - 1)];
    const image = imageNear(box, residue.position, before.position);
    if (distance(image, residue.position) > 0 && follows(before, residue, image)) {
      [residue.position, hasMoved] = [image, true];
    }
    residue.nitrogen &&= imageNear(box, residue.nitrogen, residue.position);
    residue.carbon &&= imageNear(box, residue.carbon, residue.position);
  });
  return hasMoved;
}

/**
 * Makes a wrapped chain whole, and says whether it was wrapped. Only a bond between consecutive residues
 * shows that: across a real gap, a crystal may have an image that is near by chance.
 */
export function unwrap(residues: readonly ListedResidue[], box: PeriodicBox): boolean {
  const isWrapped = joinImages(
    residues,
    box,
    (before, { number }, image) =>
      [0, 1].includes(number - before.number) && areBonded(image, before.position),
  );
  if (isWrapped) joinImages(residues, box, (before, { number }) => number >= before.number);
  return isWrapped;
}
