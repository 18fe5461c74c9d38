// Prepares ensembles of competing folds, and keeps the latest ones, so that a second call is quick.

import { createHash } from 'node:crypto';
import { within } from '../../shared/errors.js';
import { parseFoldList } from '../../shared/plumbing/formats/fold-list.js';
import { loadKernelModules } from '../../shared/science/kernel/modules.js';
import type { Lattice } from '../../shared/science/lattices/lattice.js';
import type { Box } from '../../shared/science/model/box.js';
import { type Ensemble, ensembleOf } from '../../shared/science/stability/ensemble.js';
import { Listing } from '../../shared/science/stability/listing.js';
import { plural } from '../../shared/text.js';
import { type Pool, runnerHere } from './pool.js';
import type { Task } from './tasks.js';

/**
 * About 300 MB with the memory of their passes, and up to twice that with their tables for mutants.
 * The latest ensemble is kept whatever its size.
 */
const MOST_KEPT = { nodes: 3e6, ensembles: 32 };
/** One thread merges the parts of a listing, so more threads than these would only hold more memory. */
const LISTING = { mostThreads: 8, depth: 2, worksHere: true };

/** The text of a list of folds, and how messages refer to it. */
export interface FoldList {
  text: string;
  place: string;
}

export interface Preparation {
  signal?: AbortSignal;
  /** Called now and then while a large ensemble is enumerated. */
  onEnumeration?: (share: number) => void;
}

/** The most recently used comes last. */
const kept = new Map<string, Ensemble>();

function keep(key: string, ensemble: Ensemble): Ensemble {
  kept.delete(key);
  kept.set(key, ensemble);
  let nodes = [...kept.values()].reduce((sum, { program }) => sum + program.slots.length, 0);
  for (const [oldKey, { program }] of kept) {
    if (oldKey === key || (nodes <= MOST_KEPT.nodes && kept.size <= MOST_KEPT.ensembles)) break;
    kept.delete(oldKey);
    nodes -= program.slots.length;
  }
  return ensemble;
}

export async function allFolds(
  lattice: Lattice,
  residues: number,
  box: Box | undefined,
  pool: Pool,
  { signal, onEnumeration }: Preparation,
): Promise<Ensemble> {
  const key = `${lattice.name} ${residues} ${box?.join()}`;
  const known = kept.get(key);
  if (known) return keep(key, known);
  const listing = new Listing(loadKernelModules(), lattice, residues, box);
  const tasks = listing.parts.map((input): Task<'part'> => ({
    kind: 'part',
    input,
    ensembles: [],
  }));
  let done = 0;
  try {
    for await (const trie of pool.run(tasks.values(), { ...LISTING, signal })) {
      listing.add(trie);
      if (++done < tasks.length) onEnumeration?.(done / tasks.length);
    }
  } finally {
    runnerHere().endListing();
  }
  signal?.throwIfAborted();
  return keep(key, listing.ensemble());
}

export function listedFolds(
  { text, place }: FoldList,
  lattice: Lattice,
  isRelative: boolean,
  warn: (message: string) => void,
): Ensemble {
  const key = `${lattice.name} ${isRelative} ${createHash('sha256').update(text).digest('hex')}`;
  const known = kept.get(key);
  if (known) return keep(key, known);
  return within(place, () => {
    const folds = parseFoldList(text, lattice, isRelative);
    const ensemble = ensembleOf(loadKernelModules(), lattice, folds);
    const repeats = folds.length - ensemble.circuit.folds;
    if (repeats > 0) {
      warn(`${place}: left out ${plural(repeats, 'fold')} whose shape was listed before`);
    }
    return keep(key, ensemble);
  });
}
