// Starts a beam, and converts it to and from bytes. Each prefix is stored as:
//
//     | u16: number of own bonds | u16: score above the beam's lowest | a byte for each own bond |
//
// The first prefix is stored with all of its bonds.

import { length } from '../chain';
import { spend } from '../effort';
import { NEIGHBOURS } from '../variant';
import {
  addPrefix,
  candidates,
  depth,
  emptyBeam,
  layOut,
  ownBonds,
  path,
  prefixCount,
  scores,
  tailBytes,
  tailCapacity,
  tails,
  traceBest,
} from './beam';
import { clearGrid, DROPPED } from './extend';

const HEAD_BYTES: i32 = 4;

let widest: i32 = 0;

/** Begins a beam of up to `width` prefixes, with the chain's first bond. */
export function openBeam(width: i32): void {
  clearGrid();
  layOut((widest = width));
  emptyBeam(1);
  path[0] = 0;
  addPrefix(1, path.address, 0);
}

/**
 * Where the host writes and reads a stored beam. After `openBeam`, there is room for the chain's
 * bonds and 16 bytes for each prefix.
 */
export function beamAddress(): usize {
  return candidates;
}

/**
 * Reads a stored beam whose prefixes have `bonds` bonds. Divides it into `parts`, and keeps only
 * the part with index `part`. Returns false if the bytes are malformed; the beam must then be
 * opened again.
 */
export function loadBeam(bytes: i32, bonds: i32, lowestScore: i32, part: i32, parts: i32): bool {
  if (bonds < 1 || bonds >= length) return false;
  emptyBeam(bonds);
  for (let at = candidates, end = at + bytes; at < end && prefixCount < widest;) {
    const own: i32 = load<u16>(at);
    const tail = at + HEAD_BYTES;
    const fits = tail + own <= end && tailBytes + own <= tailCapacity;
    if (!fits || own > bonds || own < (prefixCount == 0 ? bonds : 1)) return false;
    for (let k = 0; k < own; k++) if (i32(load<u8>(tail + k)) >= NEIGHBOURS) return false;
    addPrefix(own, tail, lowestScore + load<u16>(at, 2));
    at = tail + own;
  }
  spend(prefixCount);
  const first = (prefixCount * part) / parts;
  const last = max(first, (prefixCount * (part + 1)) / parts - 1);
  for (let prefix = 0; prefix < prefixCount; prefix++) {
    if (prefix < first || prefix > last) scores[prefix] = DROPPED;
  }
  return prefixCount > 0;
}

/** Writes as many prefixes as fit in `mostBytes`, and returns the bytes that they take. */
export function storeBeam(mostBytes: i32): i32 {
  const lowestScore = traceBest();
  let bytes = 0;
  for (let prefix = 0, read = tails; prefix < prefixCount; read += ownBonds[prefix++]) {
    const own: i32 = ownBonds[prefix];
    const common = prefix == 0 ? depth - own : 0;
    if (bytes + HEAD_BYTES + common + own > mostBytes) break;
    const at = candidates + bytes;
    store<u16>(at, common + own);
    store<u16>(at, min(scores[prefix] - lowestScore, u16.MAX_VALUE), 2);
    for (let k = 0; k < common; k++) store<u8>(at + HEAD_BYTES + k, path[k]);
    for (let k = 0; k < own; k++) store<u8>(at + HEAD_BYTES + common + k, load<u8>(read + k));
    bytes += HEAD_BYTES + common + own;
  }
  return bytes;
}
