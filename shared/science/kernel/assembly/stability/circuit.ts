// The kernel's copy of a circuit, which ../../../stability/circuit.ts describes, and the sequence
// that each lane weighs.
//
// Energies are in levels here: whole multiples of the largest unit that divides the whole matrix.

import { Table } from '../table';

export const NO_FOLDS: i32 = 0;
export const LEAF: i32 = -1;
export const NODE_BYTES: i32 = 12;

export const LANES: i32 = 8;

const MOST_KINDS: i32 = 26;
const MOST_RESIDUES: i32 = 1000;
/** No residue has more than 12 contacts, and a contact has two residues. */
export const MOST_CONTACTS: i32 = 6 * MOST_RESIDUES;

/** Filled by the host: the matrix, row by row, as levels and as Boltzmann factors. */
export const pairLevels = changetype<Table<i32>>(memory.data(MOST_KINDS * MOST_KINDS * 4, 4));
export const pairFactors = changetype<Table<f64>>(memory.data(MOST_KINDS * MOST_KINDS * 8, 8));
/** Filled by the host: a sequence for each lane, MOST_RESIDUES apart. */
const kinds = changetype<Table<u8>>(memory.data(LANES * MOST_RESIDUES));
/** One fold's contact numbers, in order. Both the host and the kernel write here. */
export const foldContacts = changetype<Table<i32>>(memory.data(MOST_CONTACTS * 4, 4));

let nodes = changetype<Table<i32>>(0);
export let contactNumbers = changetype<Table<i32>>(0);
export let contactCount = 0;
export let root = 0;
let kindCount = 0;

export function defineCircuit(nodesAt: usize, count: i32, contactsAt: usize, contacts: i32): void {
  nodes = changetype<Table<i32>>(nodesAt);
  root = count - 1;
  contactNumbers = changetype<Table<i32>>(contactsAt);
  contactCount = contacts;
}

export function defineKinds(count: i32): void {
  kindCount = count;
}

// @inline
export function contactAt(node: i32): i32 {
  return nodes[3 * node];
}

// @inline
export function withoutAt(node: i32): i32 {
  return nodes[3 * node + 1];
}

// @inline
export function withAt(node: i32): i32 {
  return nodes[3 * node + 2];
}

// @inline
export function foldsAt(leaf: i32): u32 {
  return u32(nodes[3 * leaf + 1]);
}

// @inline
export function laterIn(contactNumber: i32): i32 {
  return contactNumber >> 16;
}

// @inline
export function earlierIn(contactNumber: i32): i32 {
  return (contactNumber >> 16) - (contactNumber & 0xffff);
}

/** The cell of the matrix that a contact has under a lane's sequence. */
// @inline
export function pairOf(contact: i32, lane: i32): i32 {
  const number = contactNumbers[contact];
  const start = lane * MOST_RESIDUES;
  return i32(kinds[start + earlierIn(number)]) * kindCount + i32(kinds[start + laterIn(number)]);
}

export function pairLevelsAddress(): usize {
  return pairLevels.address;
}

export function pairFactorsAddress(): usize {
  return pairFactors.address;
}

export function kindsAddress(): usize {
  return kinds.address;
}

export function foldContactsAddress(): usize {
  return foldContacts.address;
}
