// FCC moves that need no free site, and so still work inside a dense globule.

import { length, sites } from '../chain';
import { spend } from '../effort';
import { directionOf, SIDEWAYS, sideways, Site, steps, touches } from '../geometry';
import { residueAt } from '../grid';
import { pick, randomBits } from '../random';
import { NEIGHBOURS } from '../variant';
import { BLOCKED, movers, plan } from './plan';

/** Longer ones change so many contacts that they are hardly ever accepted. */
const LONGEST_REVERSAL: i32 = 20;
const LONGEST_DISPLACEMENT: i32 = 7;

/** Plans to reverse a stretch of the chain on its own sites, by exchanging two bonds. */
export function planReversal(): i32 {
  const bits = randomBits();
  const sense = (i32(bits >> 62) & 2) - 1;
  const anchor = pick(bits, length);
  const last = residueAt(sites[anchor] + steps[pick(bits >> 20, NEIGHBOURS)]);
  if (u32(last) >= u32(length)) return BLOCKED;
  const count = (last - anchor) * sense;
  if (count < 2 || count > LONGEST_REVERSAL) return BLOCKED;
  const first = anchor + sense;
  const beyond = last + sense;
  if (u32(beyond) < u32(length) && !touches(sites[first], sites[beyond])) return BLOCKED;
  for (let k = 0; k < count; k++) plan(k, first + k * sense, sites[last - k * sense]);
  return count;
}

/** Another site on which a residue keeps its bonds, `preferred` if that is one; else its own. */
// @inline
function hopOf(residue: i32, preferred: Site, hasPreference: bool): Site {
  const pivot = sites[residue == 0 ? 1 : residue - 1];
  const other = residue == 0 || residue == length - 1 ? pivot : sites[residue + 1];
  if (hasPreference && touches(preferred, pivot) && touches(preferred, other)) return preferred;
  let target = sites[residue];
  const direction = directionOf(pivot, target);
  const turn = i32(randomBits() >> 62);
  for (let k = 0; k < SIDEWAYS; k++) {
    const candidate = pivot + sideways(direction, (turn + k) % SIDEWAYS);
    if (touches(candidate, other)) target = candidate;
  }
  return target;
}

/**
 * Plans to move a residue onto another's site; that one hops on, and so forth, until one
 * lands on a free site or on the first one's.
 */
export function planDisplacement(): i32 {
  let residue = pick(randomBits(), length);
  const firstSite = sites[residue];
  for (let count = 1; count <= LONGEST_DISPLACEMENT; count++) {
    spend(2);
    const target = hopOf(residue, firstSite, count > 1);
    if (target == sites[residue]) return BLOCKED;
    plan(count - 1, residue, target);
    residue = residueAt(target);
    if (residue < 0 || target == firstSite) return count;
    if (residue >= length) return BLOCKED;
    // Each hop relies on its residue's bonded neighbours staying where they are.
    for (let k = 0; k < count; k++) if (abs(movers[k] - residue) <= 1) return BLOCKED;
  }
  return BLOCKED;
}
