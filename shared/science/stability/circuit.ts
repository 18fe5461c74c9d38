// Exact stability, and how this folder fits together. Its front is `StabilityOfFolds` in
// stability.ts.
//
// Folds with the same contacts have the same energy under any sequence. So the folds that compete
// are listed once (listing.ts), and their contact maps are merged into a circuit, also known as a
// zero-suppressed decision diagram. Each node of the circuit stands for a set of folds:
//
//            (contact 3–8)             the node's folds are those of `without`, and
//     without /          \ with        those of `with` once the contact 3–8 is added
//     (contact 1–10)    [4 folds]      a leaf is a number of folds that have no further contact
//
// For a sequence, one pass from the leaves up gives each node its lowest energy and its sum of
// Boltzmann weights. The kernel compiles that pass into a program, and evaluator.ts runs it.
//
// For compact folds it is quicker to count the folds at each energy (levels.ts). weighing.ts says
// what both methods must answer. The single mutants of one sequence have a method of their own
// (mutant-groups.ts).

/** The arrays of a circuit are shared among threads. */
export interface Circuit {
  /** Three numbers for each node, children before parents. Read them with the functions below. */
  nodes: Int32Array;
  /** The contacts that occur, as `contactNumber` gives them. A node names its contact by its index here. */
  contacts: Int32Array;
  /** The most contacts that any one fold has. */
  mostContacts: number;
  folds: number;
}

/** The leaf without any fold. */
export const NO_FOLDS = 0;
export const LEAF = -1;

export const contactAt = (nodes: Int32Array, node: number): number => nodes[3 * node];
export const withoutAt = (nodes: Int32Array, node: number): number => nodes[3 * node + 1];
export const withAt = (nodes: Int32Array, node: number): number => nodes[3 * node + 2];
export const foldsAt = (nodes: Int32Array, leaf: number): number => nodes[3 * leaf + 1] >>> 0;

export function rootOf({ nodes }: Circuit): number {
  return nodes.length / 3 - 1;
}

/**
 * Numbers a contact, so that contacts sort by their later residue, and then nearest first. This
 * order gives small circuits.
 */
export function contactNumber(earlier: number, later: number): number {
  return (later << 16) + later - earlier;
}

export const laterIn = (contact: number): number => contact >> 16;
export const earlierIn = (contact: number): number => (contact >> 16) - (contact & 0xffff);

/** The circuit's pass, as kernel/assembly/stability/program.ts compiles it. */
export interface Program {
  /** Four slots each: target = without + factor × with. */
  instructions: Int32Array;
  /** Per node, the slot that holds its value after a pass. It is below 0 if the value is not kept. */
  slots: Int32Array;
  slotCount: number;
}

/** The number of instructions. */
export function lengthOf({ instructions }: Program): number {
  return instructions.length / 4;
}
