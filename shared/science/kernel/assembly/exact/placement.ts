// Puts H residues on all the cells of the cluster, in every way that could lead to a fold. These
// residues are the cluster's members. The other H residues are strays: they must not touch the
// cluster, and are placed with the loops.
//
// This is a constraint search. Each member has a domain, the set of cells that it may still take.

import { length } from '../chain';
import { countEvaluation, spend } from '../effort';
import { Table } from '../table';
import { HAS_TRIANGLES } from '../variant';
import { allCells, bit, cellImages, MAX_CELLS, ownSymmetries, size } from './cluster';
import { branch, nextBranch, nthBit } from './cursor';
import { cellsOfParity, exposed, linksOf, parityOf, surveyCluster } from './links';
import { growLoops, IN_CLUSTER, members, planLoops, roles, STRAY } from './loops';
import { IDENTITY, stillFixing } from '../symmetry';

/** The members' domains, with one copy for each depth of the search. */
const DOMAINS = memory.data((MAX_CELLS + 1) * MAX_CELLS * 8, 8);
/** Per member, the table of links (links.ts) that leads to the next member. */
const links = changetype<Table<Table<u64>>>(memory.data(MAX_CELLS * 4));
/** By parity, how many members need at least 0, 1 and 2 neighbours outside the cluster. */
const demands = changetype<Table<i32>>(memory.data(2 * 3 * 4));

let strayPairs = 0;
/** The members whose domains have shrunk since `narrow` last looked at them. */
let unsettled: u64 = 0;

// @inline
function isInCluster(residue: i32): bool {
  return u32(residue) < u32(length) && roles[residue] == IN_CLUSTER;
}

function outsideBonds(residue: i32): i32 {
  return (
    i32(residue > 0 && !isInCluster(residue - 1)) +
    i32(residue < length - 1 && !isInCluster(residue + 1))
  );
}

/**
 * Whether the cluster has enough cells of each parity and exposure for its members, if even
 * residues take cells of the parity `evenOn`.
 */
function hasEnoughCells(evenOn: i32): bool {
  for (let kind = 0; kind < 2 * 3; kind++) {
    const cells = cellsOfParity[(kind / 3) ^ evenOn] & exposed[kind % 3];
    if (demands[kind] > i32(popcnt(cells))) return false;
  }
  return true;
}

// @inline
function restrict(domains: Table<u64>, member: i32, allowed: u64): bool {
  const left = domains[member] & allowed;
  if (left != domains[member]) unsettled |= bit(member);
  domains[member] = left;
  return left != 0;
}

// @inline
function linkedTo(cells: u64, table: Table<u64>): u64 {
  let linked: u64 = 0;
  for (; cells != 0; cells &= cells - 1) linked |= table[i32(ctz(cells))];
  return linked;
}

/**
 * Every cell needs a member, so a member that alone can take a cell must take it. False if some
 * cell cannot be covered.
 */
function coverCells(domains: Table<u64>): bool {
  let once: u64 = 0;
  let twice: u64 = 0;
  for (let member = 0; member < size; member++) {
    twice |= once & domains[member];
    once |= domains[member];
  }
  for (let member = 0; member < size; member++) {
    const own = domains[member] & ~twice;
    if (popcnt(own) > 1) return false;
    if (own != 0) restrict(domains, member, own);
  }
  return once == allCells();
}

/** Propagates the constraints from the `unsettled` members. False if no placement is left. */
function narrow(domains: Table<u64>): bool {
  while (unsettled != 0) {
    const member = i32(ctz(unsettled));
    unsettled &= unsettled - 1;
    const cells = domains[member];
    spend(size);
    for (let other = popcnt(cells) == 1 ? 0 : size; other < size; other++) {
      if (other != member && !restrict(domains, other, ~cells)) return false;
    }
    if (member > 0 && !restrict(domains, member - 1, linkedTo(cells, links[member - 1]))) {
      return false;
    }
    if (member < size - 1 && !restrict(domains, member + 1, linkedTo(cells, links[member]))) {
      return false;
    }
    if (unsettled == 0 && !coverCells(domains)) return false;
  }
  return true;
}

/** Branches on the member with the fewest cells left. Once all are placed, it grows the loops. */
function placeMembers(depth: i32, domains: Table<u64>, symmetries: u64): void {
  countEvaluation();
  if (!narrow(domains)) return;
  let member = -1;
  for (let other = 0, fewest = MAX_CELLS + 1; other < size; other++) {
    const choices = i32(popcnt(domains[other]));
    if (choices == 1 || choices >= fewest) continue;
    member = other;
    fewest = choices;
  }
  if (member < 0) return growLoops(depth, domains, symmetries, strayPairs);
  const width = i32(popcnt(domains[member]));
  const next = changetype<Table<u64>>(domains.address + MAX_CELLS * 8);
  for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth)) {
    const cell = nthBit(domains[member], choice);
    const fixing =
      symmetries == IDENTITY ? IDENTITY : stillFixing(symmetries, cellImages, MAX_CELLS, cell);
    if (fixing == 0) continue;
    memory.copy(next.address, domains.address, size * 8);
    next[member] = bit(cell);
    unsettled = bit(member);
    placeMembers(depth + 1, next, fixing);
  }
}

function beginPlacing(depth: i32): void {
  spend(4 * length);
  memory.fill(demands.address, 0, 2 * 3 * 4);
  for (let residue = 0, member = 0; residue < length; residue++) {
    if (!isInCluster(residue)) continue;
    members[member++] = residue;
    for (let least = outsideBonds(residue); least >= 0; least--) {
      demands[3 * parityOf(residue) + least]++;
    }
  }
  const asNumbered = hasEnoughCells(0);
  const swapped = !HAS_TRIANGLES && hasEnoughCells(1);
  if (!asNumbered && !swapped) return;
  const domains = changetype<Table<u64>>(DOMAINS);
  for (let member = 0; member < size; member++) {
    const parity = parityOf(members[member]);
    const cells =
      (asNumbered ? cellsOfParity[parity] : 0) | (swapped ? cellsOfParity[1 - parity] : 0);
    domains[member] = cells & exposed[outsideBonds(members[member])];
    if (member > 0) links[member - 1] = linksOf(members[member] - members[member - 1]);
  }
  planLoops();
  unsettled = allCells();
  placeMembers(depth, domains, ownSymmetries);
}

function runLength(start: i32): i32 {
  let end = start;
  while (isInCluster(end)) end++;
  return isInCluster(start - 1) ? 0 : end - start;
}

/**
 * Chooses `strays` more strays, from residue `from` on. Bonded H residues touch, so strays come in
 * whole runs of H.
 */
function chooseStrays(depth: i32, from: i32, strays: i32): void {
  if (strays == 0) return beginPlacing(depth);
  const width = length - from;
  spend(width);
  for (let choice = branch(depth, width); choice < width; choice = nextBranch(depth)) {
    const start = from + choice;
    const run = runLength(start);
    if (run == 0 || run > strays) continue;
    memory.fill(roles.address + start, STRAY, run);
    chooseStrays(depth + 1, start + run, strays - run);
    memory.fill(roles.address + start, IN_CLUSTER, run);
  }
}

/**
 * Finds the folds that have this cluster, and `strays` strays that make `pairs` pairs among
 * themselves.
 */
export function threadCluster(depth: i32, strays: i32, pairs: i32): void {
  strayPairs = pairs;
  surveyCluster();
  chooseStrays(depth, 0, strays);
}
