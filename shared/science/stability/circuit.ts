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
// Boltzmann weights. program.ts compiles that pass for the kernel, and evaluator.ts runs it.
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

export function sharedCopy(words: Int32Array): Int32Array {
  const copy = new Int32Array(new SharedArrayBuffer(words.byteLength));
  copy.set(words);
  return copy;
}

/** The words of a node in the kernel's trie. */
export const TRIE = { words: 4, contact: 0, folds: 1, firstChild: 2, nextSibling: 3 };

/** Makes each distinct node once. */
class UniqueNodes {
  private readonly nodes: Int32Array;
  /** Open addressing, with each node's index plus 1. */
  private readonly table: Int32Array;
  private count = 0;

  constructor(most: number) {
    this.nodes = new Int32Array(3 * most);
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(1.2 * most)));
  }

  nodeFor(contact: number, without: number, withIt: number): number {
    const { nodes, table } = this;
    const mixed =
      Math.imul(contact, 0x85ebca6b) +
      Math.imul(without, 0xc2b2ae35) +
      Math.imul(withIt, 0x27d4eb2f);
    let slot = (mixed ^ (mixed >>> 15)) & (table.length - 1);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const at = 3 * (table[slot] - 1);
      if (nodes[at] === contact && nodes[at + 1] === without && nodes[at + 2] === withIt) {
        return at / 3;
      }
    }
    nodes[3 * this.count] = contact;
    nodes[3 * this.count + 1] = without;
    nodes[3 * this.count + 2] = withIt;
    table[slot] = ++this.count;
    return this.count - 1;
  }

  all(): Int32Array {
    return sharedCopy(this.nodes.subarray(0, 3 * this.count));
  }
}

/** Replaces each node's contact by its index in a sorted list, and returns that list. */
function indexContacts(nodes: Int32Array): Int32Array {
  const present = new Set<number>();
  for (let at = 0; at < nodes.length; at += 3) if (nodes[at] !== LEAF) present.add(nodes[at]);
  const contacts = Int32Array.from(present).sort();
  const indices = new Map(Array.from(contacts, (contact, index) => [contact, index]));
  for (let at = 0; at < nodes.length; at += 3) nodes[at] = indices.get(nodes[at]) ?? LEAF;
  return contacts;
}

function mostContactsIn(nodes: Int32Array): number {
  const most = new Uint16Array(nodes.length / 3);
  for (let node = 0; node < most.length; node++) {
    if (contactAt(nodes, node) === LEAF) continue;
    most[node] = Math.max(most[withoutAt(nodes, node)], most[withAt(nodes, node)] + 1);
  }
  return most[most.length - 1];
}

/** Merges the equal subtrees of the kernel's trie, whose counts it overwrites. */
export function circuitOf(trie: Int32Array): Circuit {
  // A trie node makes at most a leaf and a node, and few leaves differ.
  const unique = new UniqueNodes(trie.length / TRIE.words + Math.min(trie.length, 2 ** 17));
  unique.nodeFor(LEAF, 0, 0);
  let folds = 0;
  // A child always comes after its parent, so go backwards. Once a trie node is merged, its count
  // of folds is overwritten with its circuit node.
  for (let at = trie.length - TRIE.words; at >= 0; at -= TRIE.words) {
    folds += trie[at + TRIE.folds] >>> 0;
    let node = unique.nodeFor(LEAF, trie[at + TRIE.folds], 0);
    let child = TRIE.words * trie[at + TRIE.firstChild];
    for (; child !== 0; child = TRIE.words * trie[child + TRIE.nextSibling]) {
      node = unique.nodeFor(trie[child + TRIE.contact], node, trie[child + TRIE.folds]);
    }
    trie[at + TRIE.folds] = node;
  }
  const nodes = unique.all();
  return { nodes, contacts: indexContacts(nodes), mostContacts: mostContactsIn(nodes), folds };
}
