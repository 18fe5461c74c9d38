// The folds that compete with a native fold: all of one length, those in a box, or those of a list.

import { InputError } from '../../errors.js';
import { compactCount, plural } from '../../text.js';
import type { KernelModules } from '../kernel/kernel.js';
import type { StabilityCalls } from '../kernel/calls.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice, LatticeName } from '../lattices/lattice.js';
import { LATTICES } from '../lattices/lattices.js';
import { type Box, describeBox } from '../model/box.js';
import { type Conformation, shapeOf } from '../model/conformation.js';
import { forEachContact, type Chain } from '../model/scorer.js';
import { type Circuit, circuitOf, contactNumber } from './circuit.js';
import { countMaps, type MapTable, mapTableOf, mapWordsOf } from './map-table.js';
import { lengthOf, type Program, programOf } from './program.js';

/** Plain data, so that it can go to another thread. */
export interface Ensemble {
  lattice: LatticeName;
  residues: number;
  box?: Box;
  /** Only for a list: its distinct folds. */
  listed?: Conformation[];
  circuit: Circuit;
  program: Program;
  /** Only where counting levels is quicker than the program. */
  table?: MapTable;
}

/** This many nodes take 720 MB. With the circuit that is made from them, memory stays under 2 GB. */
const MOST_TRIE_NODES = 45e6;
/**
 * The longest chain in a box, by dimensions. The kernel's sets of residues and its grid allow no
 * more.
 */
const MOST_BOXED_RESIDUES = { 2: 63, 3: 48 };
/**
 * Limits that keep the listing to about a minute. A compact fold shares few of its contacts with
 * other folds, so far fewer compact folds fit in memory.
 */
const MOST_IN_A_BOX = { visits: 5e9, folds: 3e7, compactFolds: 5e6 };
const PROBES = 100_000;
/**
 * The listing is cut by the folds' first bonds, into about `beginnings` ranges at most. It pauses
 * after about `visitsOfEach` partial walks.
 */
const PARTS = { beginnings: 2000, visitsOfEach: 1e7 };
/**
 * What counting levels costs, in instructions of the program: for each contact map, for each word
 * of a map, and once to read the counts.
 */
const COUNTING = { perMap: 1, perWord: 0.1, reading: 20_000 };
/** The circuit's functions recurse once for each contact of a fold. */
export const MOST_LISTED_RESIDUES = 1000;

export function contactsOf(chain: Chain, conformation: Conformation): number[] {
  const contacts: number[] = [];
  forEachContact(chain, conformation, (earlier, later) => {
    contacts.push(contactNumber(earlier, later));
  });
  return contacts.sort((a, b) => a - b);
}

/** The refusal of a chain that has too many folds. */
export class TooManyFolds extends InputError {}

const REMEDIES = 'list the competing folds with --among, or estimate with "firefold thermo"';

function tooManyInBox(lattice: Lattice, residues: number, box: Box, limit: string): TooManyFolds {
  return new TooManyFolds(
    `${residues} residues in the box ${describeBox(box, lattice)} have too many folds to enumerate; the limit is ${limit}, which allows 27 residues in 3x3x3 and 36 in 6x6; give a smaller --box, ${REMEDIES}`,
  );
}

/** The smallest box with nearly equal sides that holds the chain, as --box takes it. */
function snugBox({ dimensions }: Lattice, residues: number): string {
  const sides = new Array<number>(dimensions).fill(1);
  for (let axis = 0; sides.reduce((a, b) => a * b) < residues; axis++) sides[axis % dimensions]++;
  return sides.join('x');
}

/**
 * Refuses at once an ensemble that is too large to list. Returns an estimate of the partial walks
 * to visit.
 */
function checkReach(
  calls: StabilityCalls,
  lattice: Lattice,
  residues: number,
  box: Box | undefined,
): number {
  const limit = lattice.mostEnumeratedResidues;
  if (residues <= limit) return calls.probeWalks(100);
  if (!box) {
    const inBox = lattice.tuning.confined
      ? `take only the compact folds with --box ${snugBox(lattice, residues)}, `
      : '';
    const roomier = Object.values(LATTICES).find(
      (other) => other.mostEnumeratedResidues >= residues,
    );
    const elsewhere = roomier ? `use --lattice ${roomier.name}, ` : '';
    throw new TooManyFolds(
      `${residues} residues have too many folds to enumerate; the limit on the ${lattice.name} lattice is ${limit}; ${elsewhere}${inBox}${REMEDIES}`,
    );
  }
  const longest = MOST_BOXED_RESIDUES[lattice.dimensions];
  if (residues > longest) throw tooManyInBox(lattice, residues, box, `${longest} residues`);
  const visits = calls.probeWalks(PROBES);
  const folds = calls.probedFolds();
  // In a tight box most walks die out before their end.
  const mostFolds = visits > 20 * folds ? MOST_IN_A_BOX.compactFolds : MOST_IN_A_BOX.folds;
  if (visits <= MOST_IN_A_BOX.visits && folds <= mostFolds) return visits;
  throw tooManyInBox(lattice, residues, box, `about ${compactCount(mostFolds)} folds`);
}

/** The work of weighing one sequence by counting levels, in instructions of the program. */
function countingWork(maps: number, mapWords: number): number {
  return (COUNTING.perMap + COUNTING.perWord * mapWords) * maps + COUNTING.reading;
}

/** About how long one sequence takes under most matrices, in instructions of the program. */
export function workOf({ program, table }: Ensemble): number {
  return table
    ? countingWork(table.maps.length / table.mapWords, table.mapWords)
    : lengthOf(program);
}

function compiled(
  calls: StabilityCalls,
  trie: number,
): Pick<Ensemble, 'circuit' | 'program' | 'table'> {
  const circuit = circuitOf(new Int32Array(calls.memory.buffer, trie, 4 * calls.trieSize()));
  const program = programOf(circuit);
  const isCountingQuicker =
    countingWork(countMaps(circuit), mapWordsOf(circuit)) < lengthOf(program);
  return { circuit, program, table: isCountingQuicker ? mapTableOf(circuit) : undefined };
}

/** Lists every fold. It yields the share that is done now and then, so that its caller can stay responsive. */
export function* enumerate(
  modules: KernelModules,
  lattice: Lattice,
  residues: number,
  box?: Box,
): Generator<number, Ensemble> {
  const calls = openStabilityKernel(modules, lattice, residues, box);
  const parts = Math.ceil(checkReach(calls, lattice, residues, box) / PARTS.visitsOfEach);
  const trie = calls.openTrie(MOST_TRIE_NODES);
  // With rotations and reflections counted once, the first two bonds leave hardly any choice.
  const depth = 2 + Math.log(PARTS.beginnings) / Math.log(lattice.connectiveConstant);
  const bonds = Math.min(residues - 2, Math.ceil(depth));
  const beginnings = calls.listWalks(bonds, 0, 0);
  const stride = Math.ceil(beginnings / parts);
  for (let first = 0; first < beginnings; first += stride) {
    if (first > 0) yield first / beginnings;
    calls.listWalks(bonds, first, first + stride);
    if (box && calls.trieSize() === MOST_TRIE_NODES) {
      throw tooManyInBox(lattice, residues, box, '2 GB of memory');
    }
  }
  return { lattice: lattice.name, residues, box, ...compiled(calls, trie) };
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
  if (calls.trieSize() === MOST_TRIE_NODES) {
    throw new InputError('the listed folds would need more than 2 GB of memory; list fewer');
  }
  return { lattice: lattice.name, residues, listed, ...compiled(calls, trie) };
}
