// Reroutes a window: a few consecutive residues. The residues just outside it are its anchors, and
// stay in place. Path weights are summed from both anchors towards the middle residue, in one layer
// for each residue. Then one path is drawn from the middle outwards.
//
//     anchor   first        middle         last   anchor
//       A ------ o ---- o ---- o ---- o ---- o ------ A
//       sum ------------------> <------------------ sum
//                <----------- draw ---------->

import { drawWeighted } from '../boltzmann';
import { length } from '../chain';
import { countEvaluation, spend } from '../effort';
import { distance, offsetOf, touches } from '../geometry';
import { pick, randomBelow, randomBits, randomFraction } from '../random';
import { Table } from '../table';
import { NEIGHBOURS } from '../variant';
import { Cell } from './core';
import { stateAt, weightAt } from './market';
import { isHydrophobic } from './pattern';
import { place, isMisplaced, lift, route } from './route';

/** The most residues in a window. Twice this must stay within the geometry's REACH. */
declare const MAX_WINDOW: i32;
/** Room for the entries of all the layers of a window, even if every cell in reach is listed. */
const MAX_ENTRIES: i32 = 1 << 14;
/** An entry is not extended if its weight is below this share of its layer's heaviest. */
declare const NEGLIGIBLE_WEIGHT: f32;
/** The share of the windows that are put around a misplaced residue. */
const FOCUSED_SHARE: f64 = 0.88;
const NOWHERE: Cell = -1;

// A layer has an entry for each cell where one residue can be. An entry's mass is the summed weight
// of the paths that lead to the cell. Its weight is that mass times the cell's own weight.
const entryCells = changetype<Table<Cell>>(memory.data(MAX_ENTRIES * 4));
const entryMasses = changetype<Table<f32>>(memory.data(MAX_ENTRIES * 4));
const entryWeights = changetype<Table<f32>>(memory.data(MAX_ENTRIES * 4));
const layerStarts = changetype<Table<i32>>(memory.data((MAX_WINDOW + 4) * 4));
let layers = 0;

const choices = changetype<Table<Cell>>(memory.data(MAX_ENTRIES * 4));
const runningWeights = changetype<Table<f32>>(memory.data(MAX_ENTRIES * 4));
const oldCells = changetype<Table<Cell>>(memory.data(MAX_WINDOW * 4));

/** The weight of the last layer's heaviest entry. */
let heaviest: f32 = 0;

function addAnchorLayer(anchor: Cell): void {
  const entry = layerStarts[layers];
  entryCells[entry] = anchor;
  entryWeights[entry] = heaviest = 1;
  layerStarts[++layers] = entry + 1;
}

/** Adds mass to a cell, listing it at `end` if it had none. Returns the new end of the list. */
// @inline
function spreadTo(cell: Cell, mass: f32, end: i32): i32 {
  const state = stateAt(cell);
  const before = state.mass;
  entryCells[end] = cell;
  state.mass = before + mass;
  return end + i32(reinterpret<i32>(before) == 0);
}

/**
 * Adds mass to the neighbours in directions `first` and `first + 1`. The loop over directions is
 * unrolled to make the offsets constants, because it takes a third of threading's time.
 */
// @inline
function spreadTowards(from: Cell, first: i32, mass: f32, end: i32): i32 {
  if (first >= NEIGHBOURS) return end;
  return spreadTo(from + offsetOf(first + 1), mass, spreadTo(from + offsetOf(first), mass, end));
}

/** Adds the layer of `residue`, keeping only cells within `reach` steps of `target`. */
function addLayer(residue: i32, target: Cell, reach: i32): void {
  const start = layerStarts[layers];
  const scale: f32 = 1 / heaviest;
  const negligible = heaviest * NEGLIGIBLE_WEIGHT;
  let end = start;
  let spread = 0;
  for (let entry = layerStarts[layers - 1]; entry < start; entry++) {
    if (entryWeights[entry] < negligible) continue;
    const mass = entryWeights[entry] * scale;
    const from = entryCells[entry];
    spread++;
    end = spreadTowards(from, 0, mass, end);
    end = spreadTowards(from, 2, mass, end);
    end = spreadTowards(from, 4, mass, end);
    end = spreadTowards(from, 6, mass, end);
    end = spreadTowards(from, 8, mass, end);
    end = spreadTowards(from, 10, mass, end);
  }
  spend(2 + spread + (end - start) / 5);

  const hydrophobic = isHydrophobic(residue);
  let kept = start;
  // Positive floats order as their bits do, and an integer maximum needs no branch.
  let heaviestBits = 0;
  for (let entry = start; entry < end; entry++) {
    const cell = entryCells[entry];
    const mass = stateAt(cell).mass;
    const weight = mass * weightAt(cell, hydrophobic);
    const weightBits = reinterpret<i32>(weight) & -i32(distance(cell, target) <= reach);
    stateAt(cell).mass = 0;
    entryCells[kept] = cell;
    entryMasses[kept] = mass;
    entryWeights[kept] = weight;
    kept += i32(weightBits != 0);
    heaviestBits = max(heaviestBits, weightBits);
  }
  heaviest = reinterpret<f32>(heaviestBits);
  layerStarts[++layers] = kept;
}

/**
 * Adds the layers of `count` residues beyond an anchor, and returns the index of the last layer.
 * `sense` is +1 or −1 along the chain. `target` is the other anchor's cell, or NOWHERE at an end of
 * the chain. `size` is the window's length.
 */
// @inline
function sumPaths(anchor: i32, sense: i32, count: i32, target: Cell, size: i32): i32 {
  const origin = route[anchor];
  addAnchorLayer(origin);
  for (let k = 1; k <= count; k++) {
    if (target == NOWHERE) addLayer(anchor + k * sense, origin, k);
    else addLayer(anchor + k * sense, target, size + 1 - k);
  }
  return layers - 1;
}

/**
 * Draws the middle residue's cell from its `layer`. `meeting` is the same residue's layer as summed
 * from the other anchor, or −1 if the window has only one anchor.
 */
function drawMiddle(layer: i32, meeting: i32): Cell {
  if (meeting >= 0) {
    for (let e = layerStarts[meeting]; e < layerStarts[meeting + 1]; e++) {
      stateAt(entryCells[e]).mass = entryMasses[e];
    }
  }
  let count = 0;
  let total: f32 = 0;
  for (let e = layerStarts[layer]; e < layerStarts[layer + 1]; e++) {
    const weight = entryWeights[e] * (meeting >= 0 ? stateAt(entryCells[e]).mass : 1);
    total += weight;
    choices[count] = entryCells[e];
    runningWeights[count] = total;
    count += i32(weight > 0);
  }
  if (meeting >= 0) {
    for (let e = layerStarts[meeting]; e < layerStarts[meeting + 1]; e++) {
      stateAt(entryCells[e]).mass = 0;
    }
  }
  return count == 0 ? NOWHERE : choices[drawWeighted(runningWeights, count)];
}

/** Places `count` residues from the middle back to an anchor; returns their joint weight. */
// @inline
function drawPath(middle: i32, sense: i32, count: i32, middleLayer: i32): f64 {
  let jointWeight: f64 = 1;
  for (let k = 1; k <= count; k++) {
    const residue = middle + k * sense;
    const previous = route[residue - sense];
    const layer = middleLayer - k;
    let found = 0;
    for (let e = layerStarts[layer], end = layerStarts[layer + 1]; e < end; e++) {
      choices[found] = e;
      found += i32(touches(entryCells[e], previous));
    }
    // Use the cells' current weights, so that the path avoids the residues that it has just placed.
    let total: f32 = 0;
    for (let c = 0; c < found; c++) {
      total += entryMasses[choices[c]] * weightAt(entryCells[choices[c]], isHydrophobic(residue));
      runningWeights[c] = total;
    }
    jointWeight *= place(residue, entryCells[choices[drawWeighted(runningWeights, found)]]);
  }
  return jointWeight;
}

/** Routes the lifted residues first..last anew. Returns their joint weight, or 0 if no path. */
function reroute(first: i32, last: i32): f64 {
  const size = last - first + 1;
  const before = first > 0 ? route[first - 1] : NOWHERE;
  const after = last < length - 1 ? route[last + 1] : NOWHERE;
  const middle = before == NOWHERE ? first : after == NOWHERE ? last : (first + last) >> 1;
  layers = 0;
  const forward = before == NOWHERE ? -1 : sumPaths(first - 1, 1, middle - first + 1, after, size);
  const backward = after == NOWHERE ? -1 : sumPaths(last + 1, -1, last - middle + 1, before, size);
  const cell = drawMiddle(max(forward, backward), min(forward, backward));
  if (cell == NOWHERE) return 0;
  const weight = f64(place(middle, cell)) * drawPath(middle, -1, middle - first, forward);
  return weight * drawPath(middle, 1, last - middle, backward);
}

function randomMisplacedResidue(): i32 {
  let residue = 0;
  for (let tries = 0; tries < length; tries++) {
    residue = randomBelow(length);
    if (isMisplaced(residue)) {
      spend(tries / 4);
      return residue;
    }
  }
  spend(length / 4);
  return residue;
}

/** Reroutes a random window and keeps the result by the Metropolis rule. True if it changed. */
export function repair(): bool {
  const bits = randomBits();
  const focus = randomFraction() < FOCUSED_SHARE ? randomMisplacedResidue() : pick(bits, length);
  const span = min(length - 1, 1 + pick(bits >> 20, MAX_WINDOW));
  const start = focus - pick(bits >> 40, span);
  const first = max(0, start);
  const last = min(length, start + span) - 1;

  let oldWeight: f64 = 1;
  for (let i = first; i <= last; i++) {
    oldCells[i - first] = route[i];
    oldWeight *= lift(i);
  }
  const newWeight = reroute(first, last);
  spend(5 * (last - first + 1));
  countEvaluation();
  let hasChanged = false;
  for (let i = first; i <= last; i++) if (route[i] != oldCells[i - first]) hasChanged = true;
  if (newWeight > 0 && (!hasChanged || newWeight > oldWeight * randomFraction())) return hasChanged;
  if (newWeight > 0) for (let i = first; i <= last; i++) lift(i);
  for (let i = first; i <= last; i++) place(i, oldCells[i - first]);
  return false;
}
