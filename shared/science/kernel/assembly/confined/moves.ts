// The moves of a chain in a box. Each proposes new cells for one stretch of residues, and returns
// whether it could. Any move may put two residues on one cell.
//
//   hop        one residue goes to the other corner of its square, or an end to another side
//   slide      a bulge of two residues is cut out, and put in again some bonds away
//   reversal   two parallel bonds are rejoined crosswise, which reverses the stretch between them

import { length } from '../chain';
import { pick } from '../random';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';
import { areAdjacent, cellOf, cellSteps, isWall, ownerOf } from './cells';

const LONGEST_SLIDE: i32 = 6;

/** The new cells of the residues from `first` to `last`, by residue. */
export const proposed = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
export let first = 0;
export let last = 0;

// @inline
function exists(residue: i32): bool {
  return u32(residue) < u32(length);
}

/** Sets `first` and `last`. Always returns true, so that a proposal can end with it. */
// @inline
function setStretch(from: i32, to: i32): bool {
  first = min(from, to);
  last = max(from, to);
  return true;
}

export function proposeHop(residue: i32, step: i32): bool {
  const before = cellOf[residue > 0 ? residue - 1 : 1];
  const after = cellOf[residue < length - 1 ? residue + 1 : length - 2];
  const cell = before == after ? before + step : before + after - cellOf[residue];
  proposed[residue] = cell;
  return cell != cellOf[residue] && setStretch(residue, residue);
}

/** Cuts out the bulge of `residue` and `residue + sense`, where `sense` is 1 or −1. */
export function proposeSlide(residue: i32, sense: i32, step: i32, bits: u64): bool {
  const beyond = residue + 2 * sense;
  if (!exists(beyond)) return false;
  const isEnd = !exists(residue - sense);
  if (!isEnd && !areAdjacent(cellOf[residue - sense], cellOf[beyond])) return false;
  // `shifted` residues each move two sites along the chain to close the gap. The new bulge comes
  // after them.
  const shifted = pick(bits, LONGEST_SLIDE + 1);
  const bulge = residue + shifted * sense;
  if (!exists(bulge + sense) || (isEnd && shifted == 0)) return false;
  const from = cellOf[shifted == 0 ? residue - sense : bulge + sense];
  if (isWall(from + step)) return false;
  proposed[bulge] = from + step;
  proposed[bulge + sense] = exists(bulge + 2 * sense)
    ? cellOf[bulge + 2 * sense] + step
    : from + step + cellSteps[pick(bits >> 20, NEIGHBOURS)];
  for (let moved = residue; moved != bulge; moved += sense) {
    proposed[moved] = cellOf[moved + 2 * sense];
  }
  return setStretch(residue, bulge + sense);
}

/**
 * Bonds `residue` to the owner of the cell one `step` away, and reverses the stretch from beyond
 * `residue` up to that owner.
 */
export function proposeReversal(residue: i32, step: i32, longest: i32): bool {
  const cell = cellOf[residue] + step;
  const other = isWall(cell) ? -1 : ownerOf(cell);
  if (other < 0 || abs(other - residue) < 3 || abs(other - residue) > longest) return false;
  const sense = other > residue ? 1 : -1;
  const inner = residue + sense;
  if (exists(other + sense) && !areAdjacent(cellOf[inner], cellOf[other + sense])) return false;
  setStretch(inner, other);
  for (let moved = first; moved <= last; moved++) proposed[moved] = cellOf[first + last - moved];
  return true;
}
