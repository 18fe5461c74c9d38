// Visits every conformation of a short chain, for its exact density of states.

import { bonds, contactBetween, energyAt, length, removeChain } from '../chain';
import { countEvaluations, spend } from '../effort';
import { CENTRE, firstDirection, Site, steps, stepVectors } from '../geometry';
import { isFree, occupy, vacate } from '../grid';
import { scramble } from '../random';
import { Table } from '../table';
import { addToLevel, levelOf, MAX_LEVELS } from '../tallies';
import { NEIGHBOURS } from '../variant';
import { branch, nextBranch } from './cursor';
import { addToEnergy } from './energies';
import { allSymmetries, fixingAfterStep, IDENTITY, symmetryCount } from '../symmetry';

/** From the centre, so long a chain stays inside the box. */
const MAX_RESIDUES: i32 = 48;

/**
 * Per level, one example: the conformation with the highest hash. That is as good as a random one,
 * and does not depend on the order of the search.
 */
const EXAMPLES = memory.data(MAX_LEVELS * MAX_RESIDUES);
const exampleHashes = changetype<Table<i64>>(memory.data(MAX_LEVELS * 8));

let keepsEnergies = false;

export function forgetExamples(): void {
  memory.fill(exampleHashes.address, 0, MAX_LEVELS * 8);
}

/** Puts a level's example in `bonds`, and returns its hash, which is below 2^53. */
export function storeExample(level: i32): f64 {
  memory.copy(bonds.address, EXAMPLES + level * MAX_RESIDUES, length - 1);
  return f64(exampleHashes[level]);
}

// @inline
function squared(vector: v128): i32 {
  const squares = i32x4.mul(vector, vector);
  return (
    i32x4.extract_lane(squares, 0) + i32x4.extract_lane(squares, 1) + i32x4.extract_lane(squares, 2)
  );
}

/**
 * Tries every step from residue `last`. `place` is that residue's x, y and z. `sum` and `squares`
 * add up the positions so far and their squares, for the radius of gyration.
 */
function visit(
  last: i32,
  site: Site,
  energy: i64,
  symmetries: u64,
  hash: u64,
  place: v128,
  sum: v128,
  squares: i32,
): void {
  spend(2 * NEIGHBOURS);
  const first = firstDirection(site);
  let open = 0;
  for (let d = first; d < first + NEIGHBOURS; d++) {
    open |= i32(isFree(site + steps[d]) && fixingAfterStep(symmetries, d) != 0) << d;
  }
  const width = popcnt(open);
  const isAtEnd = last == length - 2;
  let choice = branch(last, width);
  for (let skipped = min(choice, width); skipped > 0; skipped--) open &= open - 1;
  occupy(site, last);
  energy -= contactBetween(last, last + 1);
  if (isAtEnd) countEvaluations(max(0, width - choice));
  for (; choice < width; choice = nextBranch(last), open &= open - 1) {
    const direction = ctz(open);
    const next = site + steps[direction];
    const nextEnergy = energy + energyAt(next, last + 1);
    const fixing = fixingAfterStep(symmetries, direction);
    const nextHash = hash * 13 + direction + 1;
    const nextPlace = i32x4.add(place, v128.load(stepVectors.address + 12 * direction));
    const nextSum = i32x4.add(sum, nextPlace);
    const squaredDistance = squared(nextPlace);
    bonds[last] = u8(direction);
    if (!isAtEnd) {
      visit(
        last + 1,
        next,
        nextEnergy,
        fixing,
        nextHash,
        nextPlace,
        nextSum,
        squares + squaredDistance,
      );
      continue;
    }
    const level = levelOf(nextEnergy);
    const images = fixing == IDENTITY ? symmetryCount : symmetryCount / i32(popcnt(fixing));
    const gyration = length * (squares + squaredDistance) - squared(nextSum);
    addToLevel(level, nextEnergy, gyration, squaredDistance, images);
    if (keepsEnergies) addToEnergy(nextEnergy, gyration, squaredDistance, images);
    const rank = i64(scramble(nextHash) >> 12) + 1;
    if (rank <= exampleHashes[level]) continue;
    exampleHashes[level] = rank;
    memory.copy(EXAMPLES + level * MAX_RESIDUES, bonds.address, length - 1);
  }
  vacate(site);
}

/** Call after `defineLevels`, `forgetExamples` and `setOut`. It takes the chain off the grid. */
export function visitAll(byEnergyToo: bool): void {
  keepsEnergies = byEnergyToo;
  removeChain();
  visit(0, CENTRE, 0, allSymmetries(), 0, i32x4.splat(0), i32x4.splat(0), 0);
}
