// Who stands on each cell: an owner, who makes contacts, and at most one guest, who pays a price
// instead. This file owns the occupants, the list of shared cells and the energy of the owners.

import { Table } from '../table';
import { MAX_RESIDUES } from '../variant';
import { Cell, fieldAt, spreadChange } from './field';
import { laneOf, NOBODY, priceOf, Tag } from './residues';

// Offsets in a cell, after its field.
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

/** Who else is on the cell of a residue. */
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

/** For a trial. The caller must write the old pair back before anything is seated. */
// @inline
export function pencilIn(cell: Cell, pair: Pair): void {
  store<i32>(cell, pair, OWNER);
}

/** Changes a cell's occupants, and all that depends on them but `cellOf`. */
// @inline
export function seat(cell: Cell, pair: Pair): void {
  const before = laneOf(ownerOf(cell));
  const after = laneOf(pair & 0xffff);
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
  pencilIn(cell, pair);
  spreadChange(cell, before, after);
}

/** What a cell's occupants cost as they are. */
// @inline
export function costOn(cell: Cell): i32 {
  return fieldAt(cell, laneOf(ownerOf(cell))) + priceOf(guestOf(cell));
}

/** A cost above the lane of the owner who would give it, so that one `min` chooses both. */
export type Offer = i32;
const LANE_BITS: i32 = 6;

// @inline
export function costIn(offer: Offer): i32 {
  return offer >> LANE_BITS;
}

// @inline
export function laneIn(offer: Offer): i32 {
  return offer & ((1 << LANE_BITS) - 1);
}

/** The cheaper way for a residue to stand on a cell with another, who may be NOBODY. */
// @inline
export function offerFor(cell: Cell, residue: Tag, other: Tag): Offer {
  const lane = laneOf(residue);
  const otherLane = laneOf(other);
  const asOwner = ((fieldAt(cell, lane) + priceOf(other)) << LANE_BITS) | lane;
  const asGuest = ((fieldAt(cell, otherLane) + priceOf(residue)) << LANE_BITS) | otherLane;
  return select(asOwner, min(asOwner, asGuest), other == NOBODY);
}

/** The seating that an offer stands for. Of two of a kind, the dearer owns. */
// @inline
export function pairFor(offer: Offer, residue: Tag, other: Tag): Pair {
  const isAlike = laneOf(residue) == laneOf(other);
  const owns = select(priceOf(residue) > priceOf(other), laneIn(offer) == laneOf(residue), isAlike);
  return select(pairOf(residue, other), pairOf(other, residue), owns);
}
