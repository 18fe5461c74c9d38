// Turns a circuit into the list of instructions that the kernel's pass runs. Two things make that fast:
//
// - Most nodes have one parent. Their values go to a few scratch slots, which stay in the cache.
// - A run of contacts without any alternative is a product. Products of nearby contacts recur all over
//   a compact ensemble, so each is computed once.

import {
  type Circuit,
  contactAt,
  foldsAt,
  LEAF,
  NO_FOLDS,
  rootOf,
  sharedCopy,
  withAt,
  withoutAt,
} from './circuit.js';

/**
 * A value that is not kept after a pass is computed again when it is needed, from at most this many
 * nodes.
 */
const MOST_UNKEPT = 12;
/**
 * A shared product has contacts from only one group of this many neighbouring contacts. Longer
 * products would seldom recur.
 */
const CONTACTS_IN_A_GROUP = 20;

const UNKEPT = -1;

/** The first slots hold the contacts, in their order. No instruction writes to those, or to the leaves' slots. */
export interface Program {
  /** Four slots each: target = without + factor × with. */
  instructions: Int32Array;
  /** Per node, the slot that holds its value after a pass, or UNKEPT. */
  slots: Int32Array;
  slotCount: number;
}

/** Per node, 1 if its value is kept. */
function keptNodes(circuit: Circuit): Uint8Array {
  const { nodes } = circuit;
  const root = rootOf(circuit);
  const parents = new Int32Array(root + 1);
  for (let node = 0; node <= root; node++) {
    if (contactAt(nodes, node) === LEAF) continue;
    parents[withoutAt(nodes, node)]++;
    parents[withAt(nodes, node)]++;
  }
  const isKept = new Uint8Array(root + 1);
  const unkeptBelow = new Uint8Array(root + 1);
  for (let node = 0; node <= root; node++) {
    const size =
      contactAt(nodes, node) === LEAF
        ? Infinity
        : 1 + unkeptBelow[withoutAt(nodes, node)] + unkeptBelow[withAt(nodes, node)];
    if (parents[node] === 1 && size <= MOST_UNKEPT) unkeptBelow[node] = size;
    else isKept[node] = 1;
  }
  return isKept;
}

class Compiler {
  readonly slots: Int32Array;
  readonly instructions: Int32Array;
  length = 0;
  slotCount: number;
  private readonly nodes: Int32Array;
  private readonly contactCount: number;
  /** The slots of products, by the slot of one factor and the contact that is the other. */
  private readonly products = new Map<number, number>();

  constructor(circuit: Circuit) {
    this.nodes = circuit.nodes;
    this.contactCount = circuit.contacts.length;
    this.slots = new Int32Array(rootOf(circuit) + 1).fill(UNKEPT);
    this.instructions = new Int32Array(4 * this.slots.length);
    // The scratch slots follow the contacts.
    this.slotCount = this.contactCount + MOST_UNKEPT + 2;
  }

  keep(node: number): void {
    const target = this.slotCount++;
    if (contactAt(this.nodes, node) !== LEAF) this.compute(node, target, this.contactCount);
    this.slots[node] = target;
  }

  private add(target: number, without: number, factor: number, withIt: number): number {
    const { instructions } = this;
    instructions[this.length++] = target;
    instructions[this.length++] = without;
    instructions[this.length++] = factor;
    instructions[this.length++] = withIt;
    return target;
  }

  /**
   * The slot with a node's value, which is computed first if it is not kept. Scratch slots from
   * `scratch` on may be overwritten.
   */
  private slotOf(node: number, scratch: number): number {
    return this.slots[node] === UNKEPT ? this.compute(node, scratch, scratch) : this.slots[node];
  }

  private productOf(factor: number, contact: number): number {
    const key = factor * this.contactCount + contact;
    let slot = this.products.get(key);
    if (slot === undefined) {
      slot = this.add(this.slotCount++, this.slots[NO_FOLDS], factor, contact);
      this.products.set(key, slot);
    }
    return slot;
  }

  /**
   * Adds the instructions for a node, and returns the slot of its value. That slot is `target`,
   * unless another slot holds the value already.
   */
  private compute(node: number, target: number, scratch: number): number {
    const { nodes, slots } = this;
    const groupOf = (one: number): number =>
      Math.floor(contactAt(nodes, one) / CONTACTS_IN_A_GROUP);
    let factor = contactAt(nodes, node);
    let rest = withAt(nodes, node);
    while (slots[rest] === UNKEPT && withoutAt(nodes, rest) === NO_FOLDS) {
      if (groupOf(rest) !== groupOf(node)) break;
      factor = this.productOf(factor, contactAt(nodes, rest));
      rest = withAt(nodes, rest);
    }
    const without = withoutAt(nodes, node);
    const isOneFold = contactAt(nodes, rest) === LEAF && foldsAt(nodes, rest) === 1;
    if (isOneFold && without === NO_FOLDS && target === scratch) return factor;
    const withSlot = this.slotOf(rest, scratch);
    return this.add(target, this.slotOf(without, scratch + 1), factor, withSlot);
  }
}

export function programOf(circuit: Circuit): Program {
  const compiler = new Compiler(circuit);
  keptNodes(circuit).forEach((isKept, node) => isKept && compiler.keep(node));
  return {
    instructions: sharedCopy(compiler.instructions.subarray(0, compiler.length)),
    slots: sharedCopy(compiler.slots),
    slotCount: compiler.slotCount,
  };
}

/** The number of instructions. */
export function lengthOf({ instructions }: Program): number {
  return instructions.length / 4;
}
