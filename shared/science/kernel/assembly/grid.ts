// The grid says which residue stands on which site. A kernel is compiled with one of three: a box
// with walls, a box that wraps around, or a hash table with no edge. The box that wraps is used
// only for chains shorter than its side, so it cannot show a false contact.

import {
  BOX_CELLS,
  BOX_DEPTH,
  BOX_SIDE,
  HALVING,
  neighbourOf,
  offsetOf,
  Site,
  siteAt,
  stepSign,
} from './geometry';
import { Table } from './table';
import { BOXED, IS_FLAT, MAX_RESIDUES, NEIGHBOURS, WRAPS } from './variant';

/** A tag names what stands on a site, and is also its byte offset in a row of contact energies. */
const TAG_SHIFT: i32 = 2;
const EMPTY_TAG: i32 = 0;
const WALL_TAG: i32 = (MAX_RESIDUES + 1) << TAG_SHIFT;
export const ROW_BYTES: i32 = WALL_TAG + 4;

const BUCKET_BITS: i32 = 15;

/** A power of two, and no fewer than BOX_CELLS. */
export const WRAPPED_CELLS: i32 = IS_FLAT ? 1 << 18 : 1 << 22;

const cells = changetype<Table<u16>>(
  memory.data(WRAPS ? WRAPPED_CELLS * 2 : BOXED ? BOX_CELLS * 2 : 2 << BUCKET_BITS),
);
// Only for the hash table: per residue + 1, the next tag in its bucket, and its site.
const nextInBucket = changetype<Table<u16>>(memory.data(BOXED ? 2 : (MAX_RESIDUES + 1) * 2));
const hashedSites = changetype<Table<Site>>(memory.data(BOXED ? 8 : (MAX_RESIDUES + 1) * 8));

// @inline
export function tagOf(residue: i32): i32 {
  return (residue + 1) << TAG_SHIFT;
}

// @inline
function cellOf(site: Site): i32 {
  return WRAPS ? i32(site) & (WRAPPED_CELLS - 1) : i32(site);
}

// @inline
function bucketOf(site: Site): i32 {
  return i32((u64(site) * 0x9e3779b97f4a7c15) >> (64 - BUCKET_BITS));
}

// @inline
function tagAt(site: Site): i32 {
  if (BOXED) return cells[cellOf(site)];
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

/** The residue on a site, or −1 if the site is free. */
// @inline
export function residueOn(site: Site): i32 {
  return (tagAt(site) >> TAG_SHIFT) - 1;
}

// @inline
export function isWall(site: Site): bool {
  return tagAt(site) == WALL_TAG;
}

// @inline
export function occupy(site: Site, residue: i32): void {
  const slot = BOXED ? cellOf(site) : bucketOf(site);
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
    cells[cellOf(site)] = u16(EMPTY_TAG);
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
function contactTowards(site: Site, direction: i32, row: usize): i64 {
  const offset = stepSign(i32(site)) * offsetOf(direction);
  const cell = cells.address + 2 * i32(site);
  return load<i32>(row + (WRAPS ? tagAt(site + offset) : i32(load<u16>(cell + 2 * offset))));
}

/**
 * Sums the contacts in directions `first` and `first + 1`. Callers unroll their loops with this, so
 * that the offsets are constants.
 */
// @inline
function contactsTowards(site: Site, first: i32, row: usize): i64 {
  if (first >= NEIGHBOURS) return 0;
  return contactTowards(site, first, row) + contactTowards(site, first + 1, row);
}

/** The sum of a row of contact energies over all that surrounds a site, bonded or not. */
// @inline
export function contactsAround(site: Site, row: usize): i64 {
  let sum: i64 = 0;
  if (!BOXED) {
    for (let d = 0; d < NEIGHBOURS; d++) sum += load<i32>(row + tagAt(neighbourOf(site, d)));
    return sum;
  }
  sum = contactsTowards(site, 0, row) + contactsTowards(site, 2, row);
  sum += contactsTowards(site, 4, row) + contactsTowards(site, 6, row);
  return sum + contactsTowards(site, 8, row) + contactsTowards(site, 10, row);
}

/** Lines the box with an inert wall, which blocks moves as a residue would. */
export function buildWalls(): void {
  const last = BOX_SIDE - 1;
  for (let z = 0; z < BOX_DEPTH; z++) {
    for (let y = 0; y <= last; y++) {
      const isFace = y == 0 || y == last || (!IS_FLAT && (z == 0 || z == last));
      for (let x = 0; x <= last; x += isFace ? 1 : last) {
        if (((x + y + z) & HALVING) == 0) cells[i32(siteAt(x, y, z))] = u16(WALL_TAG);
      }
    }
  }
}
