// Fragment regrowth, after Zhang, Kou & Liu 2007.

import { boltzmann, drawWeighted } from '../boltzmann';
import { contactBetween, energyAt, length, put, sites } from '../chain';
import { spend } from '../effort';
import { distance, neighbourOf, Site } from '../geometry';
import { isFree } from '../grid';
import { pick, randomBits } from '../random';
import { Table } from '../table';
import { IS_BCC, IS_DIAMOND, IS_FCC, IS_FLAT, IS_TRIANGULAR, NEIGHBOURS } from '../variant';
import { BLOCKED, liftMovers, movers, targets, undoMove } from './plan';

const SHORTEST: i32 = 2;
/** Two more than this must stay within the geometry's REACH. */
const LONGEST: i32 = IS_FCC
  ? 5
  : IS_BCC
    ? 9
    : IS_DIAMOND
      ? 22
      : IS_TRIANGULAR
        ? 18
        : IS_FLAT
          ? 44
          : 14;
const STEPS_PER_SITE: i32 = IS_FCC ? 5 : 3;

const candidates = changetype<Table<Site>>(memory.data((NEIGHBOURS + 1) * 8));
const candidateEnergies = changetype<Table<i64>>(memory.data(NEIGHBOURS * 8));
const runningWeights = changetype<Table<f32>>(memory.data(NEIGHBOURS * 4));

/** The change in energy made by the last regrowth that was not blocked. */
export let regrowthChange: i64 = 0;

/** Lists the free sites beside `from`, but for `taboo`, that are within `reach` of `anchor`. */
// @inline
function listCandidates(from: Site, taboo: Site, anchor: Site, reach: i32): i32 {
  let count = 0;
  for (let d = 0; d < NEIGHBOURS; d++) {
    const site = neighbourOf(from, d);
    candidates[count] = site;
    count += i32(isFree(site)) & i32(site != taboo) & i32(distance(site, anchor) <= reach);
  }
  return count;
}

/** Draws one of the candidates for a residue by its Boltzmann weight. */
// @inline
function drawCandidate(count: i32, residue: i32, previous: i32, coldness: f32): i32 {
  const bond = contactBetween(residue, previous);
  let total: f32 = 0;
  for (let k = 0; k < count; k++) {
    const energy = energyAt(candidates[k], residue);
    candidateEnergies[k] = energy;
    total += boltzmann(f32(energy - bond) * coldness);
    runningWeights[k] = total;
  }
  return count == 1 ? 0 : drawWeighted(runningWeights, count);
}

/**
 * Removes a random fragment and grows it again on other sites. Returns its length, with the move
 * made, or BLOCKED, with the chain as it was.
 */
export function regrow(coldness: f32): i32 {
  const bits = randomBits();
  const sense = (i32(bits >> 62) & 2) - 1;
  const root = pick(bits, length);
  const room = sense > 0 ? length - 1 - root : root;
  const spread = LONGEST - SHORTEST + 1;
  const size = min(room, SHORTEST + min(pick(bits >> 20, spread), pick(bits >> 40, spread)));
  if (size == 0) return BLOCKED;
  const isAnchored = size < room;
  const anchor = sites[isAnchored ? root + (size + 1) * sense : root];

  // The first residue must change site, or a dense chain would mostly grow back as it was.
  let taboo = sites[root + sense];
  for (let k = 0; k < size; k++) movers[k] = root + (k + 1) * sense;
  let change = liftMovers(size);
  spend(size);
  let from = sites[root];
  for (let k = 0; k < size; k++) {
    spend(STEPS_PER_SITE);
    const count = listCandidates(from, taboo, anchor, isAnchored ? size - k : size);
    if (count == 0) {
      undoMove(size, k);
      return BLOCKED;
    }
    const residue = movers[k];
    const choice = drawCandidate(count, residue, residue - sense, coldness);
    change += candidateEnergies[choice];
    taboo = from = targets[k] = candidates[choice];
    put(residue, from);
  }
  regrowthChange = change;
  return size;
}
