// The folds that compete with a native fold: all of one length, those in a box, or those of a list.

import { InputError } from '../../errors.js';
import { plural } from '../../text.js';
import type { KernelModules } from '../kernel/kernel.js';
import type { StabilityCalls } from '../kernel/calls.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice, LatticeName } from '../lattices/lattice.js';
import type { Box } from '../model/box.js';
import { type Conformation, shapeOf } from '../model/conformation.js';
import { forEachContact, type Chain } from '../model/scorer.js';
import { type Circuit, contactNumber, lengthOf, type Program } from './circuit.js';
import { fitsInKernel } from './evaluator.js';
import { type MapTable, mapTableOf, mapWordsOf } from './map-table.js';
import { MOST_LISTED_RESIDUES } from './weighing.js';

/** Plain data, so that it can go to another thread. */
export interface Ensemble {
  lattice: LatticeName;
  residues: number;
  box?: Box;
  /** Only for a list: its distinct folds. */
  listed?: Conformation[];
  circuit: Circuit;
  program: Program;
  /** The number of distinct contact maps. */
  maps: number;
  /** Only where counting levels is quicker than the program. */
  table?: MapTable;
}

/**
 * This many nodes take 830 MB. With the circuit that is made from them, memory stays under 2 GB. Of
 * the lattices' longest chains, the triangular one needs the most, about 50 million.
 */
export const MOST_TRIE_NODES = 52e6;
/** The tables of a larger circuit would not fit in the kernel. */
const MOST_CIRCUIT_NODES = 25e6;
/**
 * What counting levels costs, in instructions of the program: for each contact map, for each word
 * of a map, and once to read the counts.
 */
const COUNTING = { perMap: 1, perWord: 0.1, reading: 20_000 };
/**
 * Grouping the maps for mutants needs a table entry for each residue of each map. This is what an
 * entry costs for one sequence, in instructions of the program, and how many fit in 64 MB.
 */
const GROUPING = { perEntry: 3, mostEntries: 2 ** 25 };

export function contactsOf(chain: Chain, conformation: Conformation): Int32Array {
  const contacts: number[] = [];
  forEachContact(chain, conformation, (earlier, later) => {
    contacts.push(contactNumber(earlier, later));
  });
  return Int32Array.from(contacts).sort();
}

/** The work of weighing one sequence by counting levels, in instructions of the program. */
function countingWork(maps: number, mapWords: number): number {
  return (COUNTING.perMap + COUNTING.perWord * mapWords) * maps + COUNTING.reading;
}

/** About how long one sequence takes under most matrices, in instructions of the program. */
export function workOf({ program, maps, table }: Ensemble): number {
  return table ? countingWork(maps, table.mapWords) : lengthOf(program);
}

function groupingWork({ maps, residues }: Ensemble): number {
  const entries = maps * residues;
  return entries > GROUPING.mostEntries ? Infinity : GROUPING.perEntry * entries;
}

function oneByOneWork(ensemble: Ensemble, kinds: number): number {
  return ensemble.residues * (kinds - 1) * workOf(ensemble);
}

/** Whether mutant-groups.ts is quicker than weighing each mutant, under a matrix of so many kinds. */
export function isGroupingQuicker(ensemble: Ensemble, kinds: number): boolean {
  return groupingWork(ensemble) <= oneByOneWork(ensemble, kinds);
}

/** About how long the mutants of one sequence take, in instructions of the program. */
export function mutantsWork(ensemble: Ensemble, kinds: number): number {
  return Math.min(groupingWork(ensemble), oneByOneWork(ensemble, kinds));
}

/** A copy of some of the kernel's memory, which all threads can read. */
function sharedWords({ memory }: StabilityCalls, address: number, count: number): Int32Array {
  const words = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * count));
  words.set(new Int32Array(memory.buffer, address, count));
  return words;
}

/**
 * Compiles the trie that the kernel holds at `address`, and overwrites it. Undefined if the result
 * would not fit in a kernel's memory.
 */
export function compiled(
  calls: StabilityCalls,
  address: number,
  residues: number,
): Pick<Ensemble, 'circuit' | 'program' | 'maps' | 'table'> | undefined {
  const nodeCount = calls.makeCircuit(residues, MOST_CIRCUIT_NODES);
  if (nodeCount === 0) return undefined;
  const nodes = sharedWords(calls, address, 3 * nodeCount);
  const circuit = {
    nodes,
    contacts: sharedWords(calls, address + nodes.byteLength, calls.circuitContacts()),
    mostContacts: calls.countMostContacts(),
    folds: calls.circuitFolds(),
  };
  const maps = calls.countMaps();
  const start = calls.makeProgram();
  const slots = sharedWords(calls, start, nodeCount);
  const program = {
    slots,
    instructions: sharedWords(calls, start + slots.byteLength, 4 * calls.programInstructions()),
    slotCount: calls.programSlots(),
  };
  if (!fitsInKernel({ circuit, program })) return undefined;
  const isCountingQuicker = countingWork(maps, mapWordsOf(circuit)) < lengthOf(program);
  const table = isCountingQuicker ? mapTableOf(circuit, maps) : undefined;
  return { circuit, program, maps, table };
}

/**
 * The ensemble of a list of folds, which must be valid and of one length. Rotations and reflections
 * of a fold count once.
 */
export function ensembleOf(
  modules: KernelModules,
  lattice: Lattice,
  folds: readonly Conformation[],
): Ensemble {
  const residues = folds[0].length + 1;
  if (residues > MOST_LISTED_RESIDUES) {
    throw new InputError(
      `the folds have ${residues} residues, and the limit is ${plural(MOST_LISTED_RESIDUES, 'residue')}; split the chain into domains`,
    );
  }
  const listed = [...new Map(folds.map((fold) => [shapeOf(lattice, fold), fold])).values()];
  const calls = openStabilityKernel(modules, lattice, residues);
  const trie = calls.openTrie(MOST_TRIE_NODES);
  const chain = { lattice, kinds: new Uint8Array(residues) };
  for (const fold of listed) {
    const contacts = contactsOf(chain, fold);
    calls.addFolds(
      contacts.reduce((node, contact) => calls.trieChild(node, contact), 0),
      1,
    );
  }
  const tables = calls.trieSize() < MOST_TRIE_NODES && compiled(calls, trie, residues);
  if (!tables) {
    throw new InputError('the listed folds would need more than 2 GB of memory; list fewer');
  }
  return { lattice: lattice.name, residues, listed, ...tables };
}
