// Turns the trie into a circuit, by merging its equal subtrees. The circuit takes the trie's place:
//
//   the annex:   | nodes | contact numbers | room for other work … |

import { annex, openAnnex } from '../annex';
import { Table } from '../table';
import {
  contactAt,
  contactCount,
  contactNumbers,
  defineCircuit,
  earlierIn,
  laterIn,
  LEAF,
  NO_FOLDS,
  NODE_BYTES,
  root,
  withAt,
  withoutAt,
} from './circuit';
import { addressOf, CONTACT, FIRST_CHILD, FOLDS, NEXT_SIBLING, trieSize } from './trie';

let nodes = changetype<Table<i32>>(0);
let nodeCount = 0;
/** A hash table with open addressing. An entry is a node's index plus 1. */
let known = changetype<Table<i32>>(0);
let knownMask: u32 = 0;
let folds: f64 = 0;

/** Makes each distinct node once. */
function nodeFor(contact: i32, without: i32, withIt: i32): i32 {
  const mixed = u32(contact) * 0x85ebca6b + u32(without) * 0xc2b2ae35 + u32(withIt) * 0x27d4eb2f;
  let slot = (mixed ^ (mixed >> 15)) & knownMask;
  for (; known[slot] != 0; slot = (slot + 1) & knownMask) {
    const at = 3 * (known[slot] - 1);
    if (nodes[at] == contact && nodes[at + 1] == without && nodes[at + 2] == withIt) return at / 3;
  }
  nodes[3 * nodeCount] = contact;
  nodes[3 * nodeCount + 1] = without;
  nodes[3 * nodeCount + 2] = withIt;
  known[slot] = ++nodeCount;
  return nodeCount - 1;
}

/**
 * Makes the circuit's nodes from the trie, whose counts it overwrites. False if there would be more
 * than `mostNodes`.
 */
function mergeSubtrees(mostNodes: i32): bool {
  nodeFor(LEAF, 0, 0);
  folds = 0;
  // A child always comes after its parent, so go backwards. Once a trie node is merged, its count
  // of folds is overwritten with its circuit node.
  for (let at = trieSize() - 1; at >= 0; at--) {
    const parent = addressOf(at);
    if (nodeCount == mostNodes) return false;
    folds += f64(load<u32>(parent, FOLDS));
    let node = nodeFor(LEAF, load<i32>(parent, FOLDS), 0);
    let child = load<i32>(parent, FIRST_CHILD);
    for (; child != 0; child = load<i32>(addressOf(child), NEXT_SIBLING)) {
      if (nodeCount == mostNodes) return false;
      node = nodeFor(
        load<i32>(addressOf(child), CONTACT),
        node,
        load<i32>(addressOf(child), FOLDS),
      );
    }
    store<i32>(parent, node, FOLDS);
  }
  return true;
}

/** A contact's index in a table of residues × residues. Indices sort as contact numbers do. */
// @inline
function placeOf(contactNumber: i32, residues: i32): i32 {
  const later = laterIn(contactNumber);
  return later * residues + later - earlierIn(contactNumber);
}

/** Lists the contact numbers in order, and replaces each node's number by its index in that list. */
function indexContacts(residues: i32): void {
  const places = residues * residues;
  const numbers = changetype<Table<i32>>(nodes.address + nodeCount * NODE_BYTES);
  const indices = changetype<Table<i32>>(numbers.address + 4 * places);
  openAnnex(indices.address + 4 * places - annex());
  memory.fill(indices.address, 0, 4 * places);
  for (let at = 0; at < 3 * nodeCount; at += 3) {
    if (nodes[at] != LEAF) indices[placeOf(nodes[at], residues)] = nodes[at];
  }
  let count = 0;
  for (let place = 0; place < places; place++) {
    if (indices[place] == 0) continue;
    numbers[count] = indices[place];
    indices[place] = count++;
  }
  for (let at = 0; at < 3 * nodeCount; at += 3) {
    if (nodes[at] != LEAF) nodes[at] = indices[placeOf(nodes[at], residues)];
  }
  defineCircuit(nodes.address, nodeCount, numbers.address, count);
}

/** Returns the number of the circuit's nodes, or 0 if they would be more than `limit`. */
export function makeCircuit(residues: i32, limit: i32): i32 {
  // A trie node makes at most a leaf and a node, and few leaves differ.
  const mostNodes = min(limit, trieSize() + min(trieSize() + 1, 1 << 17));
  const entries = 1 << (32 - clz(mostNodes + mostNodes / 5));
  known = changetype<Table<i32>>(addressOf(trieSize()));
  knownMask = entries - 1;
  nodes = changetype<Table<i32>>(known.address + 4 * entries);
  nodeCount = 0;
  openAnnex(nodes.address + mostNodes * NODE_BYTES - annex());
  memory.fill(known.address, 0, 4 * entries);
  if (!mergeSubtrees(mostNodes)) return 0;
  memory.copy(annex(), nodes.address, nodeCount * NODE_BYTES);
  nodes = changetype<Table<i32>>(annex());
  indexContacts(residues);
  return nodeCount;
}

/** Makes room for `bytes` behind the circuit, and returns its address. Every call gives the same room. */
export function roomBehindCircuit(bytes: usize): usize {
  const start = contactNumbers.address + 4 * contactCount;
  openAnnex(start + bytes - annex());
  return start;
}

export function circuitContacts(): i32 {
  return contactCount;
}

export function circuitFolds(): f64 {
  return folds;
}

/** The number of distinct contact maps. */
export function countMaps(): i32 {
  const maps = changetype<Table<i32>>(roomBehindCircuit(4 * (root + 1)));
  maps[NO_FOLDS] = 0;
  for (let node = NO_FOLDS + 1; node <= root; node++) {
    maps[node] = contactAt(node) == LEAF ? 1 : maps[withoutAt(node)] + maps[withAt(node)];
  }
  return maps[root];
}

/** The most contacts that any one fold has. */
export function countMostContacts(): i32 {
  const most = changetype<Table<i32>>(roomBehindCircuit(4 * (root + 1)));
  for (let node = NO_FOLDS; node <= root; node++) {
    most[node] = contactAt(node) == LEAF ? 0 : max(most[withoutAt(node)], most[withAt(node)] + 1);
  }
  return most[root];
}
