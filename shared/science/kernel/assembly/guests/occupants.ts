// The occupants of each cell: an owner, who makes contacts, and at most one guest, who pays a price
// instead. This file also keeps the list of shared cells and the total energy of the owners.
//
//   byte   0                  54     56      58      60
//          | fields, by kind  | MARK | OWNER | GUEST | PLACE_IN_LIST |

import { Table } from '../table';
import { MAX_RESIDUES } from '../variant';
import { Cell, fieldAt, spreadChange } from './field';
import { kindOf, NOBODY, priceOf, Tag } from './residues';

// Byte offsets in a cell. MARK is a flag for stretch.ts, and PLACE_IN_LIST an index into
// `sharedCells`.
export const MARK: i32 = 54;
export const OWNER: i32 = 56;
export const GUEST: i32 = 58;
const PLACE_IN_LIST: i32 = 60;

export const sharedCells = changetype<Table<Cell>>(memory.data(MAX_RESIDUES * 4));
export let guestCount: i32 = 0;
export let ownersEnergy: i32 = 0;

/** The cells must have been wiped. */
export function forgetOccupants(): void {
  guestCount = ownersEnergy = 0;
}

// @inline
export function ownerOf(cell: Cell): Tag {
  return load<u16>(cell, OWNER);
}

// @inline
export function guestOf(cell: Cell): Tag {
  return load<u16>(cell, GUEST);
}

/** The other residue on the cell of `residue`, or NOBODY. */
// @inline
export function companionOf(cell: Cell, residue: Tag): Tag {
  return ownerOf(cell) ^ guestOf(cell) ^ residue;
}

/** Owner and guest in one word, the owner in its low half. */
export type Pair = i32;

// @inline
export function pairOf(owner: Tag, guest: Tag): Pair {
  return owner | (guest << 16);
}

// @inline
export function pairOn(cell: Cell): Pair {
  return load<i32>(cell, OWNER);
}

/**
 * Writes a cell's occupants and updates nothing else. A trial move must write the old pair back
 * before any call of `seat`.
 */
// @inline
export function writePair(cell: Cell, pair: Pair): void {
  store<i32>(cell, pair, OWNER);
}

/**
 * Changes a cell's occupants, and updates the fields, `sharedCells` and the energy. The caller
 * updates `cellOf`.
 */
// @inline
export function seat(cell: Cell, pair: Pair): void {
  const before = kindOf(ownerOf(cell));
  const after = kindOf(pair & 0xffff);
  const wasShared = guestOf(cell) != NOBODY;
  if (wasShared != pair >>> 16 > 0) {
    if (wasShared) {
      const place = load<i32>(cell, PLACE_IN_LIST);
      store<i32>((sharedCells[place] = sharedCells[--guestCount]), place, PLACE_IN_LIST);
    } else {
      store<i32>(cell, guestCount, PLACE_IN_LIST);
      sharedCells[guestCount++] = cell;
    }
  }
  ownersEnergy += fieldAt(cell, after) - fieldAt(cell, before);
  writePair(cell, pair);
  spreadChange(cell, before, after);
}

/** The current cost of a cell: its owner's contacts plus its guest's price. */
// @inline
export function costOn(cell: Cell): i32 {
  return fieldAt(cell, kindOf(ownerOf(cell))) + priceOf(guestOf(cell));
}

/**
 * A choice of owner for a cell. The cell's cost is in the high bits and the owner's kind in the low
 * KIND_BITS, so that one `min` picks the cheaper choice together with its owner.
 */
export type Seating = i32;
const KIND_BITS: i32 = 6;

// @inline
export function costIn(seating: Seating): i32 {
  return seating >> KIND_BITS;
}

// @inline
export function ownerKindIn(seating: Seating): i32 {
  return seating & ((1 << KIND_BITS) - 1);
}

/**
 * Chooses whether `residue` or `other` owns a cell, whichever costs less. `other` may be NOBODY.
 */
// @inline
export function cheapestSeating(cell: Cell, residue: Tag, other: Tag): Seating {
  const kind = kindOf(residue);
  const otherKind = kindOf(other);
  const asOwner = ((fieldAt(cell, kind) + priceOf(other)) << KIND_BITS) | kind;
  const asGuest = ((fieldAt(cell, otherKind) + priceOf(residue)) << KIND_BITS) | otherKind;
  return select(asOwner, min(asOwner, asGuest), other == NOBODY);
}

/**
 * The owner and guest that a seating stands for. If both residues are of the same kind, the one
 * with the higher guest price owns the cell.
 */
// @inline
export function pairFor(seating: Seating, residue: Tag, other: Tag): Pair {
  const isAlike = kindOf(residue) == kindOf(other);
  const owns = select(
    priceOf(residue) > priceOf(other),
    ownerKindIn(seating) == kindOf(residue),
    isAlike,
  );
  return select(pairOf(residue, other), pairOf(other, residue), owns);
}
