// Estimates how many conformations a chain has, by growing chains that multiply and die at random.
// A tour starts from one residue, and follows each free neighbour with a fixed chance. With that
// chance near 1/μ, for the lattice's connective constant μ, a tour neither dies out nor explodes.

import { length, removeChain } from '../chain';
import { spend } from '../effort';
import { CENTRE, neighbourOf, Site } from '../geometry';
import { isFree, occupy, vacate } from '../grid';
import { randomBelow, randomFraction } from '../random';
import { NEIGHBOURS } from '../variant';

/**
 * Returns how many complete chains grow from this partial chain. The last step takes every free
 * neighbour.
 */
function grow(last: i32, site: Site, chance: f64): f64 {
  spend(NEIGHBOURS);
  let open = 0;
  for (let d = 0; d < NEIGHBOURS; d++) open |= i32(isFree(neighbourOf(site, d))) << d;
  let free = popcnt(open);
  if (last == length - 2) return free;
  let chains: f64 = 0;
  occupy(site, last);
  for (let wanted = i32(free * chance + randomFraction()); wanted > 0; open &= open - 1, free--) {
    if (randomBelow(free) >= wanted) continue;
    wanted--;
    chains += grow(last + 1, neighbourOf(site, ctz(open)), chance);
  }
  vacate(site);
  return chains;
}

/** Returns how many complete chains the tours grew. It takes the loaded chain off the grid. */
export function growTours(tours: i32, chance: f64): f64 {
  removeChain();
  let chains: f64 = 0;
  for (; tours > 0; tours--) chains += grow(0, CENTRE, chance);
  return chains;
}
