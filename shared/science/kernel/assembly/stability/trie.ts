// A trie of contact maps. A node is reached by a sorted list of contacts, and counts the folds that
// have exactly those. A node's children form a linked list, highest contact first: a walk that is
// nearly complete mostly looks for contacts of its last residues, and so finds them at the front.

import { annex, openAnnex } from '../annex';

// A node is four 32-bit words. Node 0 is the root, so 0 also means "none".
export const CONTACT: usize = 0;
export const FOLDS: usize = 4;
export const FIRST_CHILD: usize = 8;
export const NEXT_SIBLING: usize = 12;
const NODES_PER_GROWTH: i32 = 1 << 18;

let size = 0;
let mostNodes = 0;

/** Starts an empty trie, and returns the address of its nodes. */
export function openTrie(capacity: i32): usize {
  openAnnex(NODES_PER_GROWTH << 4);
  v128.store(annex(), i32x4.splat(0));
  size = 1;
  mostNodes = capacity;
  return annex();
}

/** If this equals the capacity, the trie has overflowed and its counts are wrong. */
export function trieSize(): i32 {
  return size;
}

// @inline
export function addressOf(node: i32): usize {
  return annex() + (usize(node) << 4);
}

function insertAt(link: usize, contact: i32): i32 {
  if (size == mostNodes) return 0;
  if (size % NODES_PER_GROWTH == 0) openAnnex(usize(size + NODES_PER_GROWTH) << 4);
  store<i32>(addressOf(size), contact, CONTACT);
  store<i32>(addressOf(size), 0, FOLDS);
  store<i32>(addressOf(size), 0, FIRST_CHILD);
  store<i32>(addressOf(size), load<i32>(link), NEXT_SIBLING);
  store<i32>(link, size);
  return size++;
}

/** Finds or makes the node that has one more contact. */
export function trieChild(parent: i32, contact: i32): i32 {
  return siblingFrom(addressOf(parent) + FIRST_CHILD, contact);
}

/** Finds or makes the node with a contact, in the list that starts at `link`. */
// @inline
function siblingFrom(link: usize, contact: i32): i32 {
  for (let node = load<i32>(link); node != 0; node = load<i32>(link)) {
    const own = load<i32>(addressOf(node), CONTACT);
    if (own == contact) return node;
    if (own < contact) break;
    link = addressOf(node) + NEXT_SIBLING;
  }
  return insertAt(link, contact);
}

export function addFolds(node: i32, folds: u32): void {
  store<u32>(addressOf(node), load<u32>(addressOf(node), FOLDS) + folds, FOLDS);
}

/** The address for another trie's nodes. It lies beyond all that merging them can add to this trie. */
export function roomForTrie(nodes: i32): usize {
  openAnnex(usize(size + 2 * nodes + NODES_PER_GROWTH) << 4);
  return addressOf(size + nodes);
}

/** Adds the folds below the node `from` of the trie at `other` to this trie's node `into`. */
export function mergeTrie(other: usize, from: i32, into: i32): void {
  const source = other + (usize(from) << 4);
  addFolds(into, load<u32>(source, FOLDS));
  // Both lists of children are in order, so each search goes on from the one before.
  let link = addressOf(into) + FIRST_CHILD;
  for (let child = load<i32>(source, FIRST_CHILD); child != 0;) {
    const address = other + (usize(child) << 4);
    const node = siblingFrom(link, load<i32>(address, CONTACT));
    if (size == mostNodes) return;
    mergeTrie(other, child, node);
    link = addressOf(node) + NEXT_SIBLING;
    child = load<i32>(address, NEXT_SIBLING);
  }
}
