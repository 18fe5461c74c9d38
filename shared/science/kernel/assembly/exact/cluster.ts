// The largest cluster of H residues: a connected set of cells, with no chain through it yet. This
// file holds the cluster that layers.ts builds, and rejects rotated or reflected duplicates.

import { BOX_CELLS, CENTRE, steps, stepVectors } from '../geometry';
import { Table } from '../table';
import { DIRECTIONS, IS_FLAT, NEIGHBOURS } from '../variant';
import { IDENTITY, MAX_SYMMETRIES, symmetryCount, turns } from '../symmetry';

/** A subset of the cluster's cells is a u64, with one bit for each cell. */
export const MAX_CELLS: i32 = 64;
/** Layers lie across this axis. */
export const LAYER_AXIS: i32 = IS_FLAT ? 1 : 2;

/** The cluster's cells in rising order. The first is the centre of the box. */
export const cells = changetype<Table<i32>>(memory.data(MAX_CELLS * 4));
/** Per cell, its x, y and z. */
export const places = changetype<Table<i32>>(memory.data(MAX_CELLS * 3 * 4));
export let size: i32 = 0;
/** Per cell of the box: 0 if it is free, 1 + its index in the cluster, or more for other residues. */
export const holders = changetype<Table<u8>>(memory.data(BOX_CELLS));

// The next three are valid once `isCanonical` has returned true.
/** Per cell, the set of the cluster's cells that touch it. */
export const adjacent = changetype<Table<u64>>(memory.data(MAX_CELLS * 8));
/** The symmetries that map the cluster onto itself. */
export let ownSymmetries: u64 = 0;
/** For each such symmetry, the image of each cell. */
export const cellImages = changetype<Table<u8>>(memory.data(MAX_SYMMETRIES * MAX_CELLS));

// A spanning tree: the cells in order of discovery, and each cell's parent and direction from that
// parent.
const order = changetype<Table<u8>>(memory.data(MAX_CELLS));
const parents = changetype<Table<u8>>(memory.data(MAX_CELLS));
const ways = changetype<Table<u8>>(memory.data(MAX_CELLS));
const turnedCells = changetype<Table<i32>>(memory.data(MAX_CELLS * 4));
const turnedLayers = changetype<Table<i32>>(memory.data(MAX_CELLS * 4));

// @inline
export function bit(index: i32): u64 {
  return u64(1) << u64(index);
}

// @inline
export function allCells(): u64 {
  return ~u64(0) >> u64(MAX_CELLS - size);
}

// @inline
export function addCell(cell: i32): void {
  cells[size++] = cell;
  holders[cell] = u8(size);
}

// @inline
export function removeCell(): void {
  holders[cells[--size]] = 0;
}

function isConnected(): bool {
  let seen: u64 = 1;
  let found = 1;
  for (let at = 0; at < found; at++) {
    const index: i32 = order[at];
    adjacent[index] = 0;
    for (let d = 0; d < NEIGHBOURS; d++) {
      const other = i32(holders[cells[index] + i32(steps[d])]) - 1;
      if (other < 0) continue;
      adjacent[index] |= bit(other);
      if (seen & bit(other)) continue;
      seen |= bit(other);
      order[found++] = u8(other);
      parents[other] = u8(index);
      ways[other] = u8(d);
    }
  }
  return found == size;
}

/**
 * Compares the cluster with its image under a symmetry. Returns 0 if they are equal, and less than
 * 0 if the image comes first. The shape with more layers comes first, or else the shape with the
 * lowest cell that the other lacks.
 */
function compareImage(symmetry: i32, layers: i32): i32 {
  let firstCell = 0;
  let lowest = 0;
  let highest = 0;
  for (let at = 1; at < size; at++) {
    const index: i32 = order[at];
    const direction: i32 = turns[symmetry * DIRECTIONS + ways[index]];
    turnedCells[index] = turnedCells[parents[index]] + i32(steps[direction]);
    turnedLayers[index] = turnedLayers[parents[index]] + stepVectors[3 * direction + LAYER_AXIS];
    firstCell = min(firstCell, turnedCells[index]);
    lowest = min(lowest, turnedLayers[index]);
    highest = max(highest, turnedLayers[index]);
  }
  if (highest - lowest + 1 != layers) return layers - (highest - lowest + 1);
  let missed = allCells();
  let firstForeign = i32.MAX_VALUE;
  for (let index = 0; index < size; index++) {
    const cell = i32(CENTRE) + turnedCells[index] - firstCell;
    const image = i32(holders[cell]) - 1;
    cellImages[symmetry * MAX_CELLS + index] = u8(image);
    if (image < 0) firstForeign = min(firstForeign, cell);
    else missed &= ~bit(image);
  }
  return missed == 0 ? 0 : firstForeign - cells[i32(ctz(missed))];
}

/** Whether the cluster is connected, and comes first among its rotations and reflections. */
export function isCanonical(layers: i32): bool {
  if (!isConnected()) return false;
  ownSymmetries = IDENTITY;
  for (let index = 0; index < size; index++) cellImages[index] = u8(index);
  for (let symmetry = 1; symmetry < symmetryCount; symmetry++) {
    const difference = compareImage(symmetry, layers);
    if (difference < 0) return false;
    if (difference == 0) ownSymmetries |= bit(symmetry);
  }
  return true;
}
