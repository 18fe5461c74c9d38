// Turns a circuit into the list of instructions that pass.ts runs. An instruction is four slots, and
// means: target = without + factor × with. Two things make the pass fast:
//
// - Most nodes have one parent. Their values go to a few scratch slots, which stay in the cache.
// - A run of contacts without any alternative is a product. Products of nearby contacts recur all over
//   a compact ensemble, so each is computed once.
//
//   the slots:   | the contacts, in their order | scratch | kept nodes and products, as they are made |

import { Table } from '../table';
import {
  contactAt,
  contactCount,
  foldsAt,
  LEAF,
  NO_FOLDS,
  root,
  withAt,
  withoutAt,
} from './circuit';
import { roomBehindCircuit } from './merge';

/** A value that is not kept after a pass is computed again when needed, from at most this many nodes. */
const MOST_UNKEPT: i32 = 12;
const SCRATCH_SLOTS: i32 = MOST_UNKEPT + 2;
/**
 * A shared product has contacts from only one group of this many neighbouring contacts. Longer
 * products would seldom recur.
 */
const CONTACTS_IN_A_GROUP: i32 = 20;
const UNKEPT: i32 = -1;
const NO_PRODUCT: i32 = -1;

/** Per node, the slot that holds its value after a pass, or UNKEPT. The instructions follow. */
let nodeSlots = changetype<Table<i32>>(0);
let instructions = changetype<Table<i32>>(0);
let instructionCount = 0;
let slotCount = 0;
// The instructions that multiply one slot by a contact form a linked list.
/** Per slot, the first of those instructions. */
let firstProduct = changetype<Table<i32>>(0);
/** Per instruction, the next. */
let nextProduct = changetype<Table<i32>>(0);
/** Per node, its parents, counted up to 2. */
let parents = changetype<Table<u8>>(0);
/** Per node, how many nodes its value would be computed again from. 0 if the value is kept. */
let unkeptNodes = changetype<Table<u8>>(0);

function newSlot(): i32 {
  firstProduct[slotCount] = NO_PRODUCT;
  return slotCount++;
}

function addInstruction(target: i32, without: i32, factor: i32, withIt: i32): i32 {
  v128.store(
    instructions.address + 16 * instructionCount++,
    i32x4(target, without, factor, withIt),
  );
  return target;
}

/** The slot of a factor times a contact. */
function productOf(factor: i32, contact: i32): i32 {
  for (let known = firstProduct[factor]; known != NO_PRODUCT; known = nextProduct[known]) {
    if (instructions[4 * known + 3] == contact) return instructions[4 * known];
  }
  nextProduct[instructionCount] = firstProduct[factor];
  firstProduct[factor] = instructionCount;
  return addInstruction(newSlot(), nodeSlots[NO_FOLDS], factor, contact);
}

/**
 * The slot with a node's value, which is computed first if it is not kept. Scratch slots from
 * `scratch` on may be overwritten.
 */
function slotOf(node: i32, scratch: i32): i32 {
  return nodeSlots[node] == UNKEPT ? compute(node, scratch, scratch) : nodeSlots[node];
}

/**
 * Adds the instructions for a node, and returns the slot of its value. That slot is `target`,
 * unless another slot holds the value already.
 */
function compute(node: i32, target: i32, scratch: i32): i32 {
  const group = contactAt(node) / CONTACTS_IN_A_GROUP;
  let factor = contactAt(node);
  let rest = withAt(node);
  while (nodeSlots[rest] == UNKEPT && withoutAt(rest) == NO_FOLDS) {
    if (contactAt(rest) / CONTACTS_IN_A_GROUP != group) break;
    factor = productOf(factor, contactAt(rest));
    rest = withAt(rest);
  }
  const without = withoutAt(node);
  const isOneFold = contactAt(rest) == LEAF && foldsAt(rest) == 1;
  if (isOneFold && without == NO_FOLDS && target == scratch) return factor;
  const withSlot = slotOf(rest, scratch);
  return addInstruction(target, slotOf(without, scratch + 1), factor, withSlot);
}

function countParents(): void {
  memory.fill(parents.address, 0, root + 1);
  for (let node = NO_FOLDS; node <= root; node++) {
    if (contactAt(node) == LEAF) continue;
    if (parents[withoutAt(node)] < 2) parents[withoutAt(node)] += 1;
    if (parents[withAt(node)] < 2) parents[withAt(node)] += 1;
  }
}

/** A node's value is kept unless it has one parent, and is quick to compute again. */
function compileNode(node: i32): void {
  const isLeaf = contactAt(node) == LEAF;
  const size = isLeaf ? 0 : 1 + i32(unkeptNodes[withoutAt(node)]) + i32(unkeptNodes[withAt(node)]);
  const isKept = isLeaf || parents[node] != 1 || size > MOST_UNKEPT;
  unkeptNodes[node] = isKept ? 0 : u8(size);
  nodeSlots[node] = isKept ? newSlot() : UNKEPT;
  if (isKept && !isLeaf) compute(node, nodeSlots[node], contactCount);
}

/** Returns the address of each node's slot. The instructions follow those. */
export function makeProgram(): usize {
  // A node makes at most one instruction, and takes at most one slot.
  const nodes = root + 1;
  const firstSlots = contactCount + SCRATCH_SLOTS;
  const start = roomBehindCircuit(30 * usize(nodes) + 4 * firstSlots);
  nodeSlots = changetype<Table<i32>>(start);
  instructions = changetype<Table<i32>>(start + 4 * nodes);
  nextProduct = changetype<Table<i32>>(instructions.address + 16 * nodes);
  firstProduct = changetype<Table<i32>>(nextProduct.address + 4 * nodes);
  parents = changetype<Table<u8>>(firstProduct.address + 4 * (firstSlots + nodes));
  unkeptNodes = changetype<Table<u8>>(parents.address + nodes);
  instructionCount = 0;
  for (slotCount = 0; slotCount < firstSlots;) newSlot();
  countParents();
  for (let node = NO_FOLDS; node <= root; node++) compileNode(node);
  return start;
}

export function programInstructions(): i32 {
  return instructionCount;
}

export function programSlots(): i32 {
  return slotCount;
}
