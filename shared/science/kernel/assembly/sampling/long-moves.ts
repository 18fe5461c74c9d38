// Two moves that shift many residues at once. Each is as likely as its reverse, so detailed balance
// holds.

import { length, sites } from '../chain';
import { directionOf, neighbourOf, steps, touches } from '../geometry';
import { residueOn } from '../grid';
import { BLOCKED, plan } from '../moves/plan';
import { randomBelow } from '../random';
import { symmetryCount, turns } from '../symmetry';
import { DIRECTIONS, NEIGHBOURS } from '../variant';

/** Bonds a residue to another that it touches, and reverses the stretch of chain between them. */
export function planRebridging(): i32 {
  const draw = u32(randomBelow(2 * NEIGHBOURS * length));
  const sense = 2 * i32(draw & 1) - 1;
  const root = i32((draw >> 1) / NEIGHBOURS);
  const partner = residueOn(neighbourOf(sites[root], (draw >> 1) % NEIGHBOURS));
  const count = (partner - root) * sense;
  if (partner < 0 || count < 2) return BLOCKED;
  if (u32(partner + sense) < u32(length) && !touches(sites[root + sense], sites[partner + sense])) {
    return BLOCKED;
  }
  for (let k = 0; k < count; k++) plan(k, root + (k + 1) * sense, sites[partner - k * sense]);
  return count;
}

/** Rotates or reflects the chain beyond one residue. */
export function planPivot(): i32 {
  const sense = 2 * randomBelow(2) - 1;
  const count = 1 + randomBelow(length - 1);
  const pivot = sense > 0 ? length - 1 - count : count;
  const symmetryRow = DIRECTIONS * (1 + randomBelow(symmetryCount - 1));
  let site = sites[pivot];
  for (let k = 0, residue = pivot; k < count; k++, residue += sense) {
    site += steps[turns[symmetryRow + directionOf(sites[residue], sites[residue + sense])]];
    const other = residueOn(site);
    if (other >= 0 && (other - pivot) * sense <= 0) return BLOCKED;
    plan(k, residue + sense, site);
  }
  return count;
}
