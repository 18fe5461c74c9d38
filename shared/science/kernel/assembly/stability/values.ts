// The value of any node under one sequence: the lowest level of its folds, and their weight.
//
// Values come from that sequence's lane of the pass. If the pass could overflow, they come from a
// slower, careful pass instead. A careful weight is relative to the node's own lowest fold, at the
// cost of one exponential for each node.

import { Table } from '../table';
import { contactAt, foldsAt, LEAF, NO_FOLDS, root, withAt, withoutAt } from './circuit';
import { levelIn, nodeSlots, weightIn } from './pass';

let lane = 0;
let isCareful = false;
/** Per node, its lowest level and its weight from the careful pass. */
let careful = changetype<Table<f64>>(0);
let levelEnergy: f64 = 1;
let temperature: f64 = 1;

/** The lowest level in the node that `weightAt` last read. */
export let lowestRead: f64 = 0;

/** `carefulAt` has 16 bytes for each node, which stay untouched unless a sequence needs them. */
export function defineValues(carefulAt: usize, energyOfALevel: f64, givenTemperature: f64): void {
  careful = changetype<Table<f64>>(carefulAt);
  levelEnergy = energyOfALevel;
  temperature = givenTemperature;
}

function boltzmann(levels: f64): f64 {
  return Math.exp((-levels * levelEnergy) / temperature);
}

// @inline
export function levelOf(contact: i32): f64 {
  return f64(levelIn(contact, lane));
}

/** What a weight is multiplied by when its folds gain a contact. */
// @inline
export function factorOf(contact: i32): f64 {
  return isCareful ? 1 : weightIn(contact, lane);
}

/** The weight of two sets of folds together. Only the first may be empty. */
export function joined(lowestA: f64, weightA: f64, lowestB: f64, weightB: f64): f64 {
  if (!isCareful || weightA == 0) return weightA + weightB;
  return lowestA <= lowestB
    ? weightA + weightB * boltzmann(lowestB - lowestA)
    : weightB + weightA * boltzmann(lowestA - lowestB);
}

/** The weight of some folds, as a multiple of the weight of their lowest. */
export function relativeToLowest(lowest: f64, weight: f64): f64 {
  return isCareful ? weight : weight * boltzmann(-lowest);
}

/** A value that the pass did not keep is computed again. */
function laneWeightAt(node: i32): f64 {
  const slot = nodeSlots[node];
  if (slot >= 0) {
    lowestRead = f64(levelIn(slot, lane));
    return weightIn(slot, lane);
  }
  const contact = contactAt(node);
  const withIt = weightIn(contact, lane) * laneWeightAt(withAt(node));
  const lowestWith = levelOf(contact) + lowestRead;
  const without = laneWeightAt(withoutAt(node));
  lowestRead = select(lowestWith, lowestRead, lowestWith < lowestRead);
  return without + withIt;
}

/** The weight of a node's folds. Sets `lowestRead`. */
// @inline
export function weightAt(node: i32): f64 {
  if (!isCareful) return laneWeightAt(node);
  lowestRead = careful[2 * node];
  return careful[2 * node + 1];
}

// @inline
export function lowestAt(node: i32): f64 {
  weightAt(node);
  return lowestRead;
}

function passCarefully(): void {
  careful[2 * NO_FOLDS] = Infinity;
  for (let node = NO_FOLDS + 1; node <= root; node++) {
    const contact = contactAt(node);
    if (contact == LEAF) {
      careful[2 * node + 1] = f64(foldsAt(node));
      continue;
    }
    const withIt = weightAt(withAt(node));
    const lowestWith = levelOf(contact) + lowestRead;
    const without = weightAt(withoutAt(node));
    careful[2 * node] = min(lowestRead, lowestWith);
    careful[2 * node + 1] = joined(lowestRead, without, lowestWith, withIt);
  }
}

/** From now on, values are those of this lane's sequence. */
export function chooseLane(chosen: i32, couldOverflow: bool): void {
  lane = chosen;
  isCareful = couldOverflow;
  if (isCareful) passCarefully();
}
