// The user's box as a grid of cells inside a wall. A cell holds at most two residues: its owner, who
// has contacts with the owners around it, and a guest, who has none.

import { bonds, contactMatrix, kinds, length, MAX_KINDS } from '../chain';
import { stepVectors } from '../geometry';
import { Table } from '../table';
import { IS_FLAT, MAX_RESIDUES, NEIGHBOURS } from '../variant';

/** The size of the grid, walls included. The host cuts a larger box down to fit. */
export const MAX_CELLS: i32 = 1 << 15;
const ROW_SHIFT: i32 = 5;
/** The kind that an empty cell or a wall shows to its neighbours. */
const NO_KIND: u8 = u8(MAX_KINDS);
const WALL: u32 = 0xffffffff;
/** In `positions`, marks a guest. */
const GUEST_BIT: i32 = MAX_CELLS;

/** Per cell, its owner plus 1 in the low half, and its guest plus 1 in the high half. */
const occupants = changetype<Table<u32>>(memory.data(MAX_CELLS * 4));
const ownerKinds = changetype<Table<u8>>(memory.data(MAX_CELLS));
const contacts = changetype<Table<i32>>(memory.data((MAX_KINDS << ROW_SHIFT) * 4));
export const cellOf = changetype<Table<i32>>(memory.data(MAX_RESIDUES * 4));
export const cellSteps = changetype<Table<i32>>(memory.data(NEIGHBOURS * 4));
/**
 * Each residue's cell, plus GUEST_BIT for a guest. The host saves and restores the chain through
 * this.
 */
export const positions = changetype<Table<u16>>(memory.data(MAX_RESIDUES * 2));
const sides = changetype<Table<i32>>(memory.data(3 * 4));
const strides = changetype<Table<i32>>(memory.data(3 * 4));

/** The energy of the contacts between owners. */
export let energy: i64 = 0;
export let guests = 0;
export let cellCount = 0;
let strideY = 0;
let strideZ = 0;

// What a move has changed, so that it can be undone. A move lifts and places each residue at most once.
const changedCells = changetype<Table<i32>>(memory.data(2 * MAX_RESIDUES * 4));
const formerOccupants = changetype<Table<u32>>(memory.data(2 * MAX_RESIDUES * 4));
let changes = 0;
let formerEnergy: i64 = 0;
let formerGuests = 0;

/** Call after `defineSequence`. The sides are in sites, longest first. */
export function defineCells(longest: i32, middle: i32, shortest: i32): void {
  sides[0] = longest;
  sides[1] = middle;
  sides[2] = shortest;
  strides[0] = 1;
  strides[1] = strideY = longest + 2;
  strides[2] = strideZ = IS_FLAT ? 0 : strideY * (middle + 2);
  cellCount = strideY * (middle + 2) * (IS_FLAT ? 1 : shortest + 2);
  for (let d = 0; d < NEIGHBOURS; d++) {
    cellSteps[d] =
      stepVectors[3 * d] + stepVectors[3 * d + 1] * strideY + stepVectors[3 * d + 2] * strideZ;
  }
  for (let kind = 0; kind < MAX_KINDS; kind++) {
    for (let other = 0; other < MAX_KINDS; other++) {
      contacts[(kind << ROW_SHIFT) + other] = contactMatrix[kind * MAX_KINDS + other];
    }
  }
}

function emptyCells(): void {
  memory.fill(occupants.address, 0xff, cellCount * 4);
  memory.fill(ownerKinds.address, NO_KIND, cellCount);
  for (let z = 1; z <= sides[2]; z++) {
    for (let y = 1; y <= sides[1]; y++) {
      memory.fill(occupants.address + 4 * (1 + y * strideY + z * strideZ), 0, 4 * sides[0]);
    }
  }
  energy = 0;
  guests = 0;
}

// @inline
export function ownerOf(cell: i32): i32 {
  return i32(occupants[cell] & 0xffff) - 1;
}

/** A wall counts as shared, since it has no room either. */
// @inline
export function isShared(cell: i32): bool {
  return occupants[cell] >> 16 != 0;
}

// @inline
export function isWall(cell: i32): bool {
  return occupants[cell] == WALL;
}

// @inline
export function areAdjacent(a: i32, b: i32): bool {
  const offset = abs(a - b);
  return offset == 1 || offset == strideY || (!IS_FLAT && offset == strideZ);
}

/**
 * The energy that a bonded neighbour adds to the sum in `contactsOfOwner`, which must subtract it
 * again. It is 0 if that neighbour is a guest.
 */
// @inline
function bondedContact(row: i32, bonded: i32): i64 {
  const isOwner = u32(bonded) < u32(length) && ownerOf(cellOf[bonded]) == bonded;
  return isOwner ? contacts[row + kinds[bonded]] : 0;
}

// @inline
function contactsOfOwner(residue: i32, cell: i32): i64 {
  const row = i32(kinds[residue]) << ROW_SHIFT;
  let sum = i64(contacts[row + ownerKinds[cell - 1]]) + contacts[row + ownerKinds[cell + 1]];
  sum +=
    i64(contacts[row + ownerKinds[cell - strideY]]) + contacts[row + ownerKinds[cell + strideY]];
  if (!IS_FLAT) {
    sum +=
      i64(contacts[row + ownerKinds[cell - strideZ]]) + contacts[row + ownerKinds[cell + strideZ]];
  }
  return sum - bondedContact(row, residue - 1) - bondedContact(row, residue + 1);
}

// @inline
function write(cell: i32, value: u32): void {
  occupants[cell] = value;
  ownerKinds[cell] = value == 0 ? NO_KIND : kinds[(value & 0xffff) - 1];
}

// @inline
function change(cell: i32, value: u32): void {
  changedCells[changes] = cell;
  formerOccupants[changes++] = occupants[cell];
  write(cell, value);
}

// @inline
export function beginMove(): void {
  changes = 0;
  formerEnergy = energy;
  formerGuests = guests;
}

/** Restores the cells. The caller restores `cellOf`. */
export function undoMove(): void {
  while (changes-- > 0) write(changedCells[changes], formerOccupants[changes]);
  energy = formerEnergy;
  guests = formerGuests;
}

/**
 * Takes a residue off its cell. If the residue was the owner, the cell's guest becomes the owner.
 */
export function lift(residue: i32): void {
  const cell = cellOf[residue];
  const owner = ownerOf(cell);
  const guest = i32(occupants[cell] >> 16) - 1;
  if (guest >= 0) guests--;
  if (owner != residue) {
    change(cell, owner + 1);
    return;
  }
  energy -= contactsOfOwner(residue, cell);
  change(cell, guest + 1);
  if (guest >= 0) energy += contactsOfOwner(guest, cell);
}

/**
 * Puts a residue on a cell, or returns false if the cell is a wall or is full. On an occupied cell
 * the residue becomes the guest, or the owner if `takesOver` is set.
 */
export function place(residue: i32, cell: i32, takesOver: bool): bool {
  if (isShared(cell)) return false;
  const owner = ownerOf(cell);
  cellOf[residue] = cell;
  if (owner >= 0) {
    guests++;
    if (!takesOver) {
      change(cell, (owner + 1) | ((residue + 1) << 16));
      return true;
    }
    energy -= contactsOfOwner(owner, cell);
  }
  change(cell, (residue + 1) | ((owner + 1) << 16));
  energy += contactsOfOwner(residue, cell);
  return true;
}

export function storePositions(): void {
  for (let residue = 0; residue < length; residue++) {
    const cell = cellOf[residue];
    positions[residue] = u16(ownerOf(cell) == residue ? cell : cell + GUEST_BIT);
  }
}

/** False if `positions` is not a chain in this box. */
export function loadPositions(): bool {
  emptyCells();
  for (let residue = 0; residue < length; residue++) cellOf[residue] = 0;
  for (let residue = 0; residue < length; residue++) {
    const cell = positions[residue] & (GUEST_BIT - 1);
    if (cell >= cellCount || (residue > 0 && !areAdjacent(cell, cellOf[residue - 1]))) return false;
    beginMove();
    if (!place(residue, cell, i32(positions[residue]) < GUEST_BIT)) return false;
  }
  return true;
}

/** Loads `bonds`, whose longest extent must lie along x and whose shortest along z. False if it does not fit. */
export function loadConfined(): bool {
  let cell = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = 0;
    let high = 0;
    for (let bond = 0, at = 0; bond < length - 1; bond++) {
      at += stepVectors[3 * bonds[bond] + axis];
      low = min(low, at);
      high = max(high, at);
    }
    const room = sides[axis] - (high - low + 1);
    if (room < 0) return false;
    cell += (1 - low + (room >> 1)) * strides[axis];
  }
  positions[0] = u16(cell);
  for (let bond = 0; bond < length - 1; bond++) {
    positions[bond + 1] = u16((cell += cellSteps[bonds[bond]]));
  }
  return loadPositions();
}

export function writeDirections(cells: Table<i32>, into: Table<u8>): void {
  for (let bond = 0; bond < length - 1; bond++) {
    let direction = 0;
    while (cellSteps[direction] != cells[bond + 1] - cells[bond]) direction++;
    into[bond] = u8(direction);
  }
}
