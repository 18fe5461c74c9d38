// A stretch of the chain turns round on its own sites.

import { spend } from '../effort';
import { allowanceIn, below, temperature } from './chance';
import { areNeighbours, interplay } from './field';
import { companionOf, costIn, costOn, laneIn, offerFor, ownerOf } from './occupants';
import { cellOf, FIRST, laneOf, lastTag, NEXT, Tag } from './residues';
import { destinations, tryStretch } from './stretch';

/** Longer ones change so many contacts that they are hardly ever accepted. */
const LONGEST_REVERSAL: i32 = 10;

/** Short stretches are likelier, as they are to be accepted. */
// @inline
function lengthIn(bits: u32): i32 {
  const fraction = (bits >> 10) & 63;
  return 2 + below((fraction * fraction) << 20, LONGEST_REVERSAL - 1);
}

/** Takes no branch, so that many candidates can be sifted quickly. */
// @inline
export function canReverse(first: Tag, bits: u32): bool {
  const end = first + NEXT * (lengthIn(bits) - 1);
  const last = min(end, lastTag);
  const joinsStart = areNeighbours(cellOf(max(FIRST, first - NEXT)), cellOf(last));
  const joinsEnd = areNeighbours(cellOf(first), cellOf(min(lastTag, last + NEXT)));
  const joins = (i32(first == FIRST) | i32(joinsStart)) & (i32(last == lastTag) | i32(joinsEnd));
  return (joins & i32(end == last)) != 0;
}

/** `canReverse` must hold. */
// @inline
export function tryReversal(first: Tag, bits: u32): bool {
  const count = lengthIn(bits);
  spend(count);
  let estimate = 0;
  for (let k = 0, before = 0, after = 0; k < count; k++) {
    const leaver = first + NEXT * (count - 1 - k);
    const cell = cellOf(leaver);
    const was = laneOf(ownerOf(cell));
    const offer = offerFor(cell, first + NEXT * k, companionOf(cell, leaver));
    destinations[k] = cell;
    estimate += costIn(offer) - costOn(cell) + interplay(before, after, was, laneIn(offer));
    before = was;
    after = laneIn(offer);
  }
  const allowance = allowanceIn(bits);
  return estimate <= allowance + temperature && tryStretch(first, NEXT, count, allowance);
}
