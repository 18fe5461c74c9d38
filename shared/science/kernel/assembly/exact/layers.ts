// Lists every shape that the largest cluster of H residues can have, given how many pairs all the H
// residues must make. A pair is two H residues on neighbouring sites, bonded or not. Shapes are
// built layer by layer and cell by cell. docs/proofs.md gives the argument.

import { countEvaluation, spend } from '../effort';
import { BOX_CELLS, CENTRE, HALVING, siteAt, steps, stepVectors } from '../geometry';
import { Table } from '../table';
import { COORDINATES_OF_A_STEP, IS_FLAT, NEIGHBOURS } from '../variant';
import {
  addCell,
  cells,
  isCanonical,
  LAYER_AXIS,
  MAX_CELLS,
  places,
  removeCell,
  size,
} from './cluster';
import { branch, nextBranch } from './cursor';
import { threadCluster } from './placement';

const SIZES: i32 = MAX_CELLS + 1;
const IMPOSSIBLE: i32 = -10000;
/** How many of a cell's neighbours in its own layer are filled before it. */
declare const EARLIER_BESIDE: i32;
/** A cell's support is its number of neighbours in the layer below. */
const MOST_SUPPORT: i32 = 4;

// Filled by the host, by numbers of sites: the most pairs in all, within a layer, and between two
// layers.
export const mostPairs = changetype<Table<i32>>(memory.data(SIZES * 4));
export const within = changetype<Table<i32>>(memory.data(SIZES * 4));
export const between = changetype<Table<i32>>(memory.data(SIZES * SIZES * 4));

/**
 * The most pairs that further layers can add, by their number, their sites, and the size of the
 * layer below them. See `stackIndex`.
 */
const mostPairsAbove = changetype<Table<i16>>(memory.data(SIZES * SIZES * SIZES * 2));
/**
 * Per cell of the box, how many of the cluster's cells touch it from the layer below, and in its
 * own layer.
 */
const support = changetype<Table<u8>>(memory.data(BOX_CELLS));
const beside = changetype<Table<u8>>(memory.data(BOX_CELLS));
/** A stack of the choices of all open branchings. */
const options = changetype<Table<i32>>(memory.data(SIZES * 4 * SIZES * SIZES * 4));
/** For each value of support, how many of the layer's remaining cells have it. */
const supported = changetype<Table<i32>>(memory.data((MOST_SUPPORT + 1) * 4));

let hydrophobics = 0;
let pairsWanted = 0;
// The next three describe the cluster being built.
let clusterSize = 0;
let layerCount = 0;
let leastPairs = 0;

// @inline
function stackIndex(layers: i32, sites: i32, below: i32): i32 {
  return (layers * SIZES + sites) * SIZES + below;
}

/** The most pairs that so many sites in so many layers can add, if the first layer has `first`. */
function mostWithFirst(layers: i32, sites: i32, below: i32, first: i32): i32 {
  const own = min(
    mostPairs[sites],
    within[first] + mostPairsAbove[stackIndex(layers - 1, sites - first, first)],
  );
  return (below > 0 ? between[below * SIZES + first] : 0) + own;
}

// @inline
function canReach(sites: i32, layers: i32): bool {
  return (
    mostPairsAbove[stackIndex(layers, sites, 0)] + mostPairs[hydrophobics - sites] >= pairsWanted
  );
}

/** Call once the tables are filled. Returns the most layers that a cluster can have. */
export function prepareLayers(sites: i32, pairs: i32): i32 {
  hydrophobics = sites;
  pairsWanted = pairs;
  let mostLayers = 0;
  for (let layers = 0; layers <= sites; layers++) {
    for (let left = 0; left <= sites; left++) {
      for (let below = 0; below <= sites - left; below++) {
        let most = layers == 0 && left == 0 ? 0 : IMPOSSIBLE;
        for (let first = 1; layers > 0 && first <= left - layers + 1; first++) {
          most = max(most, mostWithFirst(layers, left, below, first));
        }
        mostPairsAbove[stackIndex(layers, left, below)] = i16(most);
      }
      if (2 * left > sites && canReach(left, layers)) mostLayers = layers;
    }
  }
  return mostLayers;
}

// @inline
function cellAt(x: i32, row: i32, layer: i32): i32 {
  return i32(CENTRE + (IS_FLAT ? siteAt(x, layer, 0) : siteAt(x, row, layer)));
}

// @inline
function isSite(x: i32, row: i32, layer: i32): bool {
  if (HALVING) return ((x + row + layer) & 1) == 0;
  return COORDINATES_OF_A_STEP < 3 || (((x ^ layer) | (row ^ layer)) & 1) == 0;
}

function updateNeighbourCounts(cell: i32, change: i32): void {
  for (let d = 0; d < NEIGHBOURS; d++) {
    const rise = stepVectors[3 * d + LAYER_AXIS];
    const counts = rise > 0 ? support : beside;
    if (rise >= 0) counts[cell + i32(steps[d])] += u8(change);
  }
}

/** The greatest total support of any `wanted` cells among those counted in `supported`. */
// @inline
function bestSupport(wanted: i32): i32 {
  let total = 0;
  for (let value = MOST_SUPPORT; value > 0; value--) {
    const taken = min(wanted, supported[value]);
    total += taken * value;
    wanted -= taken;
  }
  return total;
}

/** A layer being filled. */
@unmanaged
class Layer {
  index: i32 = 0;
  left: i32 = 0;
  /** The most pairs that the layer can make with the layer below, and within itself. */
  mostBelow: i32 = 0;
  mostWithin: i32 = 0;
  /** The fewest pairs that it must make in all. */
  needed: i32 = 0;
}

const LAYERS = memory.data(SIZES * 32, 4);

// @inline
function layerAt(index: i32): Layer {
  return changetype<Layer>(LAYERS + 32 * index);
}

/**
 * Lists the cells that can come next, if the layer is still to make the pairs that it needs. They
 * go into `options` from `base` on. Returns how many there are.
 */
function listCells(layer: Layer, base: i32, below: i32, inside: i32): i32 {
  // The cluster may not be wider in any direction than its number of layers.
  let left = 1 - layerCount;
  let right = layerCount - 1;
  let near = IS_FLAT ? 0 : left;
  let far = IS_FLAT ? 0 : right;
  for (let index = 0; index < size; index++) {
    left = max(left, places[3 * index] - layerCount + 1);
    right = min(right, places[3 * index] + layerCount - 1);
    if (IS_FLAT) continue;
    near = max(near, places[3 * index + 1] - layerCount + 1);
    far = min(far, places[3 * index + 1] + layerCount - 1);
  }
  const last = size == 0 ? i32(CENTRE) - 1 : cells[size - 1];
  const later = layer.left - 1;
  memory.fill(supported.address, 0, (MOST_SUPPORT + 1) * 4);
  let width = 0;
  let seen = 0;
  let openBeside = EARLIER_BESIDE;
  for (let row = far; row >= near; row--) {
    spend(right - left);
    for (let x = right; x >= left; x--) {
      if (!isSite(x, row, layer.index)) continue;
      const cell = cellAt(x, row, layer.index);
      if (cell <= last) return width;
      const mostBelow = min(layer.mostBelow, below + support[cell] + bestSupport(later));
      const laterWithin = min(EARLIER_BESIDE * later, within[later] + openBeside);
      const mostWithin = min(layer.mostWithin, inside + beside[cell] + laterWithin);
      const isAllowed = seen++ >= later && (size > 0 || cell == i32(CENTRE));
      if (isAllowed && mostBelow + mostWithin >= layer.needed) {
        options[base + width++] = (row << 16) | (x & 0xffff);
      }
      supported[support[cell]]++;
      openBeside += beside[cell];
    }
  }
  return width;
}

/**
 * Branches on the layer's next cell. `pairs` counts the pairs of the earlier layers. `below` and
 * `inside` count this layer's pairs so far, with the layer below and within itself.
 */
function fillLayer(
  depth: i32,
  base: i32,
  layer: Layer,
  sites: i32,
  pairs: i32,
  below: i32,
  inside: i32,
): void {
  if (layer.left == 0) return addLayer(depth, base, layer.index + 1, sites, pairs + below + inside);
  countEvaluation();
  const width = listCells(layer, base, below, inside);
  for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth)) {
    const option = options[base + width - 1 - choice];
    const x = i32(i16(option));
    const row = option >> 16;
    const cell = cellAt(x, row, layer.index);
    places[3 * size] = x;
    places[3 * size + 1] = row;
    places[3 * size + LAYER_AXIS] = layer.index;
    addCell(cell);
    updateNeighbourCounts(cell, 1);
    layer.left--;
    fillLayer(
      depth + 1,
      base + width,
      layer,
      sites,
      pairs,
      below + support[cell],
      inside + beside[cell],
    );
    layer.left++;
    updateNeighbourCounts(cell, -1);
    removeCell();
  }
}

/**
 * Branches on the size of the next layer, or threads the cluster if it is complete. `below` is the
 * size of the layer before.
 */
function addLayer(depth: i32, base: i32, index: i32, below: i32, pairs: i32): void {
  const left = clusterSize - size;
  if (left == 0) {
    spend(20 * size);
    if (pairs <= pairsWanted && isCanonical(layerCount)) {
      threadCluster(depth, hydrophobics - size, pairsWanted - pairs);
    }
    return;
  }
  const layers = layerCount - index;
  let width = 0;
  for (let sites = left - layers + 1; sites > 0; sites--) {
    if (pairs + mostWithFirst(layers, left, below, sites) >= leastPairs) {
      options[base + width++] = sites;
    }
  }
  const layer = layerAt(index);
  for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth)) {
    const sites = options[base + choice];
    layer.index = index;
    layer.left = sites;
    layer.mostBelow = below > 0 ? between[below * SIZES + sites] : 0;
    layer.mostWithin = within[sites];
    layer.needed = leastPairs - pairs - mostPairsAbove[stackIndex(layers - 1, left - sites, sites)];
    fillLayer(depth + 1, base + width, layer, sites, pairs, 0, 0);
  }
}

/** Call after `prepareLayers`, `prepareLoops`, `setGoal` and `setOut`. */
export function searchCores(): void {
  let width = 0;
  for (let sites = hydrophobics; 2 * sites > hydrophobics; sites--) {
    for (let layers = 1; layers <= sites; layers++) {
      if (canReach(sites, layers)) options[width++] = sites * SIZES + layers;
    }
  }
  for (let choice = branch(0, width); choice < width; choice = nextBranch(0)) {
    clusterSize = options[choice] / SIZES;
    layerCount = options[choice] % SIZES;
    leastPairs = pairsWanted - mostPairs[hydrophobics - clusterSize];
    addLayer(1, width, 0, 0, 0);
  }
}
