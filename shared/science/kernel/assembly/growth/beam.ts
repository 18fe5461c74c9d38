// The prefixes of the beam. They share all but their last few bonds, so they are kept in the order
// of a depth-first walk through their tree. Each prefix stores only its "own" bonds, which begin
// where it parts from the prefix before it:
//
//   prefix       ownBonds   in `tails`
//   F F R U B    5          F F R U B
//   F F R U L    1          L
//   F F R B B    2          B B
//
// A bond is the index of its step among the neighbours of a site. To read the prefixes, go through
// them in order and copy each one's own bonds over the end of `path`.

import { annex, openAnnex } from '../annex';
import { Table } from '../table';
import { MAX_RESIDUES, NEIGHBOURS } from '../variant';

/** One way to add the next residue to a prefix. */
@unmanaged
@final
export class Candidate {
  /** The prefix's index, above BOND_BITS bits for the new bond. */
  origin: i32;
  score: i32;
  /** The score with some noise. Lower is better. */
  rank: i32;
  /** A hash of where the candidate ends and of its last bonds. */
  ending: u32;
}

export const CANDIDATE_BYTES: i32 = 16;
export const BOND_BITS: i32 = 4;
/** Room in `tails`. A prefix has about three own bonds. Prefixes that do not fit are dropped. */
const TAIL_BYTES_PER_PREFIX: i32 = 12;
/** Bonds are copied a vector at a time, which may run this far past their end. */
const OVERRUN: i32 = 16;

export const path = changetype<Table<u8>>(memory.data(MAX_RESIDUES + OVERRUN));

/** The number of bonds in every prefix. */
export let depth: i32 = 0;
export let prefixCount: i32 = 0;
export let ownBonds = changetype<Table<u16>>(0);
/** Per prefix, its score, which extend.ts defines. Lower is better. */
export let scores = changetype<Table<i32>>(0);
export let tails: usize = 0;
export let tailBytes: i32 = 0;
export let tailCapacity: i32 = 0;
/** Room for every candidate of the widest beam. */
export let candidates: usize = 0;
/** The hash table in which select.ts finds equal endings. It has four slots for each prefix. */
export let endings = changetype<Table<i32>>(0);

// The next beam is written here while the present one is read.
let nextOwnBonds = changetype<Table<u16>>(0);
let nextTails: usize = 0;

/** Makes room for an empty beam of up to `width` prefixes. */
export function layOut(width: i32): void {
  tailCapacity = MAX_RESIDUES + TAIL_BYTES_PER_PREFIX * width;
  candidates = annex();
  const words = candidates + (width * NEIGHBOURS + 1) * CANDIDATE_BYTES + MAX_RESIDUES;
  endings = changetype<Table<i32>>(words);
  scores = changetype<Table<i32>>(words + 16 * width);
  ownBonds = changetype<Table<u16>>(words + 20 * width);
  nextOwnBonds = changetype<Table<u16>>(words + 22 * width);
  tails = words + 24 * width;
  nextTails = tails + tailCapacity + OVERRUN;
  openAnnex(nextTails + tailCapacity + OVERRUN - candidates);
  emptyBeam(0);
}

export function emptyBeam(bonds: i32): void {
  depth = bonds;
  prefixCount = tailBytes = 0;
}

// @inline
export function copyBonds(to: usize, from: usize, count: i32): void {
  let copied = 0;
  do v128.store(to + copied, v128.load(from + copied));
  while ((copied += 16) < count);
}

/** Appends a prefix to the beam. Its own bonds are the `own` bytes at `tail`. */
export function addPrefix(own: i32, tail: usize, score: i32): void {
  copyBonds(tails + tailBytes, tail, own);
  tailBytes += own;
  ownBonds[prefixCount] = u16(own);
  scores[prefixCount++] = score;
}

// @inline
export function candidateAt(index: i32): Candidate {
  return changetype<Candidate>(candidates + index * CANDIDATE_BYTES);
}

/**
 * Makes the first `count` candidates the new beam. They must be in the order of their prefixes. All
 * prefixes must begin with the first `common` bonds of `path`, which are not stored in `tails`.
 */
export function adoptCandidates(count: i32, common: i32): void {
  const bonds = depth;
  let read = tails;
  let written = 0;
  let prefix = -1;
  let adopted = 0;
  for (let shared = common; adopted < count; adopted++, shared = bonds) {
    const candidate = candidateAt(adopted);
    while (prefix < candidate.origin >> BOND_BITS) {
      const own: i32 = ownBonds[++prefix];
      copyBonds(path.address + bonds - own, read, own);
      read += own;
      shared = min(shared, max(common, bonds - own));
    }
    const inherited = bonds - shared;
    if (written + inherited >= tailCapacity) break;
    copyBonds(nextTails + written, path.address + shared, inherited);
    store<u8>(nextTails + written + inherited, candidate.origin & ((1 << BOND_BITS) - 1));
    written += inherited + 1;
    nextOwnBonds[adopted] = u16(inherited + 1);
    scores[adopted] = candidate.score;
  }
  const spareOwnBonds = ownBonds;
  const spareTails = tails;
  ownBonds = nextOwnBonds;
  tails = nextTails;
  nextOwnBonds = spareOwnBonds;
  nextTails = spareTails;
  tailBytes = written;
  prefixCount = adopted;
  depth++;
}

/** Builds the prefix with the lowest score in `path`, and returns that score. */
export function traceBest(): i32 {
  let best = 0;
  for (let prefix = 1; prefix < prefixCount; prefix++) {
    if (scores[prefix] < scores[best]) best = prefix;
  }
  for (let prefix = 0, read = tails; prefix <= best; read += ownBonds[prefix++]) {
    copyBonds(path.address + depth - ownBonds[prefix], read, ownBonds[prefix]);
  }
  return scores[best];
}
