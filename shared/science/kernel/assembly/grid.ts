// Which residue stands where. Neither grid wraps around, so neither can invent a contact.

import {
  BOX_CELLS,
  BOX_DEPTH,
  BOX_SIDE,
  OFFSET_A,
  OFFSET_B,
  OFFSET_C,
  OFFSET_D,
  OFFSET_E,
  OFFSET_F,
  Site,
  siteAt,
  steps,
} from './geometry';
import { Table } from './table';
import { BOXED, IS_FCC, IS_FLAT, MAX_RESIDUES, NEIGHBOURS } from './variant';

/** A tag names what stands on a site, and is also its byte offset in a row of contact energies. */
const TAG_SHIFT: i32 = 2;
const EMPTY_TAG: i32 = 0;
const WALL_TAG: i32 = (MAX_RESIDUES + 1) << TAG_SHIFT;
export const ROW_BYTES: i32 = WALL_TAG + 4;

const BUCKET_BITS: i32 = 15;

const cells = changetype<Table<u16>>(memory.data(BOXED ? BOX_CELLS * 2 : 2 << BUCKET_BITS));
// The hash grid chains the residues of a bucket through these two, by tag.
const nextInBucket = changetype<Table<u16>>(memory.data(BOXED ? 2 : (MAX_RESIDUES + 1) * 2));
const hashedSites = changetype<Table<Site>>(memory.data(BOXED ? 8 : (MAX_RESIDUES + 1) * 8));

// @inline
export function tagOf(residue: i32): i32 {
  return (residue + 1) << TAG_SHIFT;
}

// @inline
function bucketOf(site: Site): i32 {
  return i32((u64(site) * 0x9e3779b97f4a7c15) >> (64 - BUCKET_BITS));
}

// @inline
function tagAt(site: Site): i32 {
  if (BOXED) return cells[i32(site)];
  let tag: i32 = cells[bucketOf(site)];
  while (tag != EMPTY_TAG && hashedSites[tag >> TAG_SHIFT] != site) {
    tag = nextInBucket[tag >> TAG_SHIFT];
  }
  return tag;
}

// @inline
export function isFree(site: Site): bool {
  return tagAt(site) == EMPTY_TAG;
}

// @inline
export function isWall(site: Site): bool {
  return tagAt(site) == WALL_TAG;
}

// @inline
export function occupy(site: Site, residue: i32): void {
  const slot = BOXED ? i32(site) : bucketOf(site);
  if (!BOXED) {
    hashedSites[residue + 1] = site;
    nextInBucket[residue + 1] = cells[slot];
  }
  cells[slot] = u16(tagOf(residue));
}

/** The site must be occupied. */
// @inline
export function vacate(site: Site): void {
  if (BOXED) {
    cells[i32(site)] = u16(EMPTY_TAG);
    return;
  }
  let link = cells.address + bucketOf(site) * 2;
  let entry = i32(load<u16>(link)) >> TAG_SHIFT;
  while (hashedSites[entry] != site) {
    link = nextInBucket.address + entry * 2;
    entry = i32(load<u16>(link)) >> TAG_SHIFT;
  }
  store<u16>(link, nextInBucket[entry]);
}

// @inline
function contactsAlong(cell: usize, offset: i32, row: usize): i64 {
  const ahead = load<i32>(row + load<u16>(cell + 2 * offset));
  return i64(ahead) + i64(load<i32>(row + load<u16>(cell - 2 * offset)));
}

/** The sum of a row of contact energies over all that surrounds a site, bonded or not. */
// @inline
export function contactsAround(site: Site, row: usize): i64 {
  let sum: i64 = 0;
  if (!BOXED) {
    for (let d = 0; d < NEIGHBOURS; d++) sum += load<i32>(row + tagAt(site + steps[d]));
    return sum;
  }
  const cell = cells.address + 2 * i32(site);
  sum = contactsAlong(cell, OFFSET_A, row) + contactsAlong(cell, OFFSET_B, row);
  if (!IS_FLAT) sum += contactsAlong(cell, OFFSET_C, row);
  if (IS_FCC) {
    sum += contactsAlong(cell, OFFSET_D, row);
    sum += contactsAlong(cell, OFFSET_E, row) + contactsAlong(cell, OFFSET_F, row);
  }
  return sum;
}

/** Lines the box with an inert wall, which blocks moves as a residue would. */
export function buildWalls(): void {
  const last = BOX_SIDE - 1;
  for (let z = 0; z < BOX_DEPTH; z++) {
    for (let y = 0; y <= last; y++) {
      const isFace = y == 0 || y == last || (!IS_FLAT && (z == 0 || z == last));
      for (let x = 0; x <= last; x += isFace ? 1 : last) {
        if (!(IS_FCC && (x + y + z) & 1)) cells[i32(siteAt(x, y, z))] = u16(WALL_TAG);
      }
    }
  }
}
