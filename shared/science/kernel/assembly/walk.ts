// Starting conformations.

import { boltzmann, drawWeighted } from './boltzmann';
import { length, placeChain, put, removeChain, sites } from './chain';
import { spend } from './effort';
import { CENTRE, firstDirection, Site, steps, stepVectors } from './geometry';
import { isFree, vacate } from './grid';
import { randomFraction } from './random';
import { Table } from './table';
import { MAX_RESIDUES, NEIGHBOURS } from './variant';

/** Per residue, its x, y and z from the first. */
const positions = changetype<Table<i32>>(memory.data(3 * MAX_RESIDUES * 4));
const freeDirections = changetype<Table<i32>>(memory.data(NEIGHBOURS * 4));
const runningWeights = changetype<Table<f32>>(memory.data(NEIGHBOURS * 4));

/** How much a step from a residue adds to the distance from the first residue. */
function outwardness(residue: i32, direction: i32): f32 {
  let before = 0;
  let after = 0;
  for (let axis = 0; axis < 3; axis++) {
    const position = positions[3 * residue + axis];
    const next = position + stepVectors[3 * direction + axis];
    before += position * position;
    after += next * next;
  }
  return sqrt(f32(after)) - sqrt(f32(before));
}

function extend(last: i32, compactness: f32): bool {
  let count = 0;
  let total: f32 = 0;
  const first = firstDirection(sites[last]);
  for (let d = first; d < first + NEIGHBOURS; d++) {
    if (!isFree(sites[last] + steps[d])) continue;
    total += boltzmann(compactness * outwardness(last, d));
    runningWeights[count] = total;
    freeDirections[count++] = d;
  }
  if (count == 0) return false;
  const direction = freeDirections[drawWeighted(runningWeights, count)];
  const site: Site = sites[last] + steps[direction];
  put(last + 1, site);
  for (let axis = 0; axis < 3; axis++) {
    positions[3 * last + 3 + axis] = positions[3 * last + axis] + stepVectors[3 * direction + axis];
  }
  return true;
}

/**
 * Draws how many residues a trapped walk takes back. It is mostly a few, so that the walk still
 * grows on average, but now and then enough to leave a large cavity.
 */
function drawRetreat(): i32 {
  const root = sqrt(sqrt(1 - randomFraction()));
  return i32(min(f64(MAX_RESIDUES), 2 / (root * root * root)));
}

/** Grows a self-avoiding walk: a plain random one at compactness 0, a rough ball at 1 or more. */
export function growWalk(compactness: f32): void {
  removeChain();
  put(0, CENTRE);
  let last = 0;
  let trappedAt = 0;
  while (last < length - 1) {
    spend(NEIGHBOURS);
    // Until it is past its last trap, the walk heads outwards, or it would run into the same one.
    if (extend(last, last < trappedAt ? -compactness : compactness)) {
      last++;
    } else {
      trappedAt = last;
      for (let back = min(last, drawRetreat()); back > 0; back--) vacate(sites[last--]);
    }
  }
  for (let i = 0; i < length; i++) vacate(sites[i]);
  placeChain();
}
