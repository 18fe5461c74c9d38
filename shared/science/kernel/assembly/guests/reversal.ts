// The reversal: a stretch of the chain keeps its sites but runs through them in the opposite order.

import { spend } from '../effort';
import { allowanceIn, below, temperature } from './chance';
import { areNeighbours, crossTerm } from './field';
import { companionOf, costIn, costOn, ownerKindIn, cheapestSeating, ownerOf } from './occupants';
import { cellOf, FIRST, kindOf, lastTag, NEXT, Tag } from './residues';
import { destinations, tryStretch } from './stretch';

/** A longer reversal changes so many contacts that it is hardly ever accepted. */
const LONGEST_REVERSAL: i32 = 10;

/** Short stretches are drawn more often, because they are accepted more often. */
// @inline
function lengthIn(bits: u32): i32 {
  const fraction = (bits >> 10) & 63;
  return 2 + below((fraction * fraction) << 20, LONGEST_REVERSAL - 1);
}

/**
 * Whether the reversed stretch would still join the chain at both ends. Branch-free, to test many
 * draws quickly.
 */
// @inline
export function canReverse(first: Tag, bits: u32): bool {
  const end = first + NEXT * (lengthIn(bits) - 1);
  const last = min(end, lastTag);
  const joinsStart = areNeighbours(cellOf(max(FIRST, first - NEXT)), cellOf(last));
  const joinsEnd = areNeighbours(cellOf(first), cellOf(min(lastTag, last + NEXT)));
  const joins = (i32(first == FIRST) | i32(joinsStart)) & (i32(last == lastTag) | i32(joinsEnd));
  return (joins & i32(end == last)) != 0;
}

/** Returns whether the reversal was accepted. `canReverse` must hold. */
// @inline
export function tryReversal(first: Tag, bits: u32): bool {
  const count = lengthIn(bits);
  spend(count);
  let estimate = 0;
  for (let k = 0, before = 0, after = 0; k < count; k++) {
    const leaver = first + NEXT * (count - 1 - k);
    const cell = cellOf(leaver);
    const was = kindOf(ownerOf(cell));
    const seating = cheapestSeating(cell, first + NEXT * k, companionOf(cell, leaver));
    destinations[k] = cell;
    estimate +=
      costIn(seating) - costOn(cell) + crossTerm(before, after, was, ownerKindIn(seating));
    before = was;
    after = ownerKindIn(seating);
  }
  const allowance = allowanceIn(bits);
  return estimate <= allowance + temperature && tryStretch(first, NEXT, count, allowance);
}
