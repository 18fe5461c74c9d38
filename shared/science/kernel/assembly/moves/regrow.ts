// Fragment regrowth, after Zhang, Kou & Liu 2007.

import { boltzmann, drawWeighted } from '../boltzmann';
import { contactBetween, energyAt, length, put, sites } from '../chain';
import { spend } from '../effort';
import { distance, neighbourOf, offsetOf, Site, stepSign } from '../geometry';
import { isFree, vacate } from '../grid';
import { pick, randomBits } from '../random';
import { Table } from '../table';
import { BOXED, NEIGHBOURS } from '../variant';
import { BLOCKED, liftMovers, movers, origins, targets, undoMove } from './plan';

const SHORTEST: i32 = 2;
/** The longest fragment. It must be at least 2 less than the geometry's REACH. */
declare const LONGEST_REGROWTH: i32;
declare const STEPS_PER_REGROWN_SITE: i32;

const candidates = changetype<Table<Site>>(memory.data((NEIGHBOURS + 1) * 8));
const candidateEnergies = changetype<Table<i64>>(memory.data(NEIGHBOURS * 8));
const runningWeights = changetype<Table<f32>>(memory.data(NEIGHBOURS * 4));

/** The change in energy made by the last regrowth that was not blocked. */
export let regrowthChange: i64 = 0;
/** The probability that `regrowOnTrial` chose the sites that it did. */
let regrowthChance: f64 = 1;
let fragmentRoot = 0;
let fragmentSense = 0;

/** Lists the neighbour in one direction if it is a candidate. Returns the new length of the list. */
// @inline
function listOne(from: Site, d: i32, taboo: Site, anchor: Site, reach: i32, count: i32): i32 {
  const site = BOXED ? from + stepSign(i32(from)) * offsetOf(d) : neighbourOf(from, d);
  candidates[count] = site;
  return count + (i32(isFree(site)) & i32(site != taboo) & i32(distance(site, anchor) <= reach));
}

/** `listOne` for directions `d` and `d + 1`. With the loop unrolled, the offsets are constants. */
// @inline
function listPair(from: Site, d: i32, taboo: Site, anchor: Site, reach: i32, count: i32): i32 {
  if (d >= NEIGHBOURS) return count;
  return listOne(from, d + 1, taboo, anchor, reach, listOne(from, d, taboo, anchor, reach, count));
}

/** Lists the free neighbours of `from` that are within `reach` of `anchor`, except `taboo`. */
// @inline
function listCandidates(from: Site, taboo: Site, anchor: Site, reach: i32): i32 {
  let count = listPair(from, 0, taboo, anchor, reach, 0);
  count = listPair(from, 2, taboo, anchor, reach, count);
  count = listPair(from, 4, taboo, anchor, reach, count);
  count = listPair(from, 6, taboo, anchor, reach, count);
  count = listPair(from, 8, taboo, anchor, reach, count);
  return listPair(from, 10, taboo, anchor, reach, count);
}

/** Fills the candidates' energies and their running Boltzmann weights. */
// @inline
function weighCandidates(count: i32, residue: i32, previous: i32, coldness: f32): void {
  const bond = contactBetween(residue, previous);
  let total: f32 = 0;
  for (let k = 0; k < count; k++) {
    const energy = energyAt(candidates[k], residue);
    candidateEnergies[k] = energy;
    total += boltzmann(f32(energy - bond) * coldness);
    runningWeights[k] = total;
  }
}

// @inline
function chanceOf(choice: i32, count: i32): f64 {
  const before: f32 = choice > 0 ? runningWeights[choice - 1] : 0;
  return (f64(runningWeights[choice]) - before) / runningWeights[count - 1];
}

/**
 * Removes a random fragment and grows it again on other sites. Returns its length, with the move
 * made, or BLOCKED, with the chain as it was.
 */
// @inline
function regrowFragment(coldness: f32, longest: i32, notesChance: bool): i32 {
  const bits = randomBits();
  const sense = (i32(bits >> 62) & 2) - 1;
  const root = pick(bits, length);
  const room = sense > 0 ? length - 1 - root : root;
  const spread = longest - SHORTEST + 1;
  const size = min(room, SHORTEST + min(pick(bits >> 20, spread), pick(bits >> 40, spread)));
  if (size == 0) return BLOCKED;
  const isAnchored = size < room;
  const anchor = sites[isAnchored ? root + (size + 1) * sense : root];

  // The first residue must change site, or a dense chain would mostly grow back as it was.
  let taboo = sites[root + sense];
  for (let k = 0; k < size; k++) movers[k] = root + (k + 1) * sense;
  let change = liftMovers(size);
  spend(size);
  if (notesChance) {
    regrowthChance = 1;
    fragmentRoot = root;
    fragmentSense = sense;
  }
  let from = sites[root];
  for (let k = 0; k < size; k++) {
    spend(STEPS_PER_REGROWN_SITE);
    const count = listCandidates(from, taboo, anchor, isAnchored ? size - k : size);
    if (count == 0) {
      undoMove(size, k);
      return BLOCKED;
    }
    const residue = movers[k];
    weighCandidates(count, residue, residue - sense, coldness);
    const choice = count == 1 ? 0 : drawWeighted(runningWeights, count);
    if (notesChance) regrowthChance *= chanceOf(choice, count);
    change += candidateEnergies[choice];
    taboo = from = targets[k] = candidates[choice];
    put(residue, from);
  }
  regrowthChange = change;
  return size;
}

export function regrow(coldness: f32): i32 {
  return regrowFragment(coldness, LONGEST_REGROWTH, false);
}

/** As `regrow`, but notes what detailed balance needs. Unless it is BLOCKED, `retrace` must follow. */
export function regrowOnTrial(coldness: f32, longest: i32): i32 {
  return regrowFragment(coldness, min(longest, LONGEST_REGROWTH), true);
}

/**
 * Undoes `regrowOnTrial`. Returns the Hastings ratio: the probability of growing the old fragment
 * back, over the probability of growing the new one.
 */
export function retrace(size: i32, coldness: f32): f64 {
  const end = fragmentRoot + (size + 1) * fragmentSense;
  const isAnchored = u32(end) < u32(length);
  const anchor = sites[isAnchored ? end : fragmentRoot];
  for (let k = 0; k < size; k++) vacate(targets[k]);
  spend(size * STEPS_PER_REGROWN_SITE);
  let chance: f64 = 1;
  for (let k = 0; k < size; k++) {
    const residue = movers[k];
    const from = sites[residue - fragmentSense];
    const count = listCandidates(
      from,
      k == 0 ? targets[0] : from,
      anchor,
      isAnchored ? size - k : size,
    );
    weighCandidates(count, residue, residue - fragmentSense, coldness);
    let choice = 0;
    while (candidates[choice] != origins[k]) choice++;
    chance *= chanceOf(choice, count);
    put(residue, origins[k]);
  }
  return chance / regrowthChance;
}
