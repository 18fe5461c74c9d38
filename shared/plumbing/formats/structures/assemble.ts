// Makes chains of the residues that a file lists. Programs disagree about TER records, chain ids and
// HETATM, so those are only hints, and the distances between residues decide.

import { oneLetterCode } from '../../../science/model/residues.js';
import { distance, isLinked } from './entry.js';
import { type PeriodicBox, unwrap } from './periodic-box.js';
import { END_GROUPS } from './residue-names.js';
import type { ListedResidue } from './residues.js';

/** In Å: how far a chain reaches for each residue, and how near two molecules' alpha carbons can be. */
const STRIDE = 3.9;
const NEAREST_APPROACH = 3;

/** A greater jump in the numbers is taken for another molecule, unless a deposited sequence is as long. */
const LONGEST_GAP = 50;

type Run = ListedResidue[];

const labelOf = ({ chainId, segment }: ListedResidue): string => `${chainId}\n${segment}`;

function groupsOf(residues: Run, keyOf: (residue: ListedResidue) => string): Run[] {
  const groups = new Map<string, Run>();
  for (const residue of residues) {
    const group = groups.get(keyOf(residue)) ?? [];
    groups.set(keyOf(residue), group);
    group.push(residue);
  }
  return [...groups.values()];
}

/** Some programs list HETATM after all the chains. A modified residue returns to its numbered place. */
function inChainOrder(group: Run): Run {
  const polymer = group.filter(({ isHetero }) => !isHetero);
  const isInOrder = polymer.every(
    ({ number }, at) => number >= (polymer[at - 1] ?? { number }).number,
  );
  if (!isInOrder || polymer.length === 0 || group.some(({ number }) => Number.isNaN(number))) {
    return group;
  }
  const taken = new Set(polymer.map(({ number }) => number));
  const end = group.findLastIndex(({ isHetero }) => !isHetero) + 1;
  const late = new Set(group.slice(end).filter(({ number }) => !taken.has(number)));
  const sorted = [...group.slice(0, end), ...late].sort((a, b) => a.number - b.number);
  return [...sorted, ...group.slice(end).filter((residue) => !late.has(residue))];
}

/** Whether unseen residues could join the two, by their numbers and their distance. */
function couldBridge(
  before: ListedResidue | undefined,
  after: ListedResidue | undefined,
  longestGap = LONGEST_GAP,
): boolean {
  if (!before || !after || before.isTerminus) return false;
  const step = after.number - before.number;
  return (
    step > 1 && step <= longestGap && distance(before.position, after.position) <= STRIDE * step
  );
}

/** Leaves out caps, ions and ligands, many of which have an atom called CA too. */
function aminoAcidsIn(group: Run): Run {
  const lastOfPolymer = group.findLastIndex(({ isHetero, letter }) => letter && !isHetero);
  const kept: Run = [];
  group.forEach((residue, at) => {
    const { name, letter, isHetero, isDeposited, nitrogen, carbon } = residue;
    const [before, after] = [kept.at(-1), group.at(at + 1)];
    // After the chain's last ATOM, a residue that is bonded only to what follows it is part of a ligand.
    const isPastTheChain = lastOfPolymer >= 0 && at > lastOfPolymer;
    const links =
      Number(isLinked(before, residue)) + Number(!isPastTheChain && isLinked(residue, after));
    // A free amino acid has a standard name, so only a modified one is believed without a bond.
    const isModified =
      !oneLetterCode(name) && !(isPastTheChain && (before?.hasTer || before?.isTerminus));
    const isBesideGap =
      couldBridge(before, residue) || (!isPastTheChain && couldBridge(residue, after));
    const belongs = letter
      ? !isHetero || links > 0 || (isModified && (isDeposited || isBesideGap))
      : links === 2 || (nitrogen && ((isModified && isDeposited) || (carbon && links > 0)));
    if (belongs && !END_GROUPS.includes(name)) kept.push(residue);
  });
  return kept;
}

/** A TER at a gap of up to `longestGap` residues is no end: some programs put one at every gap. */
function splitIntoChains(group: Run, longestGap: number): Run[] {
  const chains: Run[] = [];
  const numbers = new Set<number>();
  const startsChain = (chain: Run, residue: ListedResidue): boolean => {
    const before = chain[chain.length - 1];
    const isRepeated = residue.number < before.number && numbers.has(residue.number);
    if (isLinked(before, residue)) {
      return isRepeated && residue.number === chain[0].number && residue.name === chain[0].name;
    }
    const isEnded =
      before.isTerminus || (before.hasTer && !couldBridge(before, residue, longestGap));
    return isEnded || isRepeated || before.segment !== residue.segment;
  };
  for (const residue of group) {
    const chain = chains.at(-1);
    if (chain && !startsChain(chain, residue)) chain.push(residue);
    else {
      chains.push([residue]);
      numbers.clear();
    }
    numbers.add(residue.number);
  }
  return chains;
}

/** Two copies of a chain are one molecule at two times if they share their atoms' numbers or their space. */
function isSameMolecule(first: Run, copy: Run): boolean {
  if (first[0].serial === copy[0].serial) return true;
  const clashes = copy.filter(
    ({ position }, at) => distance(position, first[at].position) < NEAREST_APPROACH,
  );
  return 4 * clashes.length > copy.length;
}

function withoutLaterFrames(chains: readonly Run[]): Run[] {
  const firsts = new Map<string, Run[]>();
  return chains.filter((chain) => {
    const key = labelOf(chain[0]) + chain.map(({ name, number }) => ` ${name}${number}`).join('');
    const alike = firsts.get(key) ?? [];
    // A capsid has a few dozen copies; comparing more would only be slow.
    if (alike.slice(0, 60).some((first) => isSameMolecule(first, chain))) return false;
    firsts.set(key, alike);
    return alike.push(chain) > 0;
  });
}

export interface Assembly {
  /** In the order of the file. Each has at least one residue. */
  chains: Run[];
  warnings: string[];
}

/** `depositedLength` is that of the file's own sequence of a chain, or 0. */
export function assemble(
  residues: Run,
  box: PeriodicBox | undefined,
  depositedLength: (chainId: string) => number,
): Assembly {
  const groups = groupsOf(residues, ({ chainId }) => chainId).map(inChainOrder);
  const wasWrapped = box !== undefined && groups.filter((group) => unwrap(group, box)).length > 0;
  let hasFrames = false;
  const chains = groups.flatMap((group) => {
    const [{ chainId }] = group;
    const longestGap = Math.max(depositedLength(chainId), chainId ? LONGEST_GAP : 0);
    // A lone residue beside longer chains is a free amino acid.
    const all = splitIntoChains(aminoAcidsIn(group), longestGap);
    const parts = all.length > 1 ? all.filter(({ length }) => length > 1) : all;
    const firstFrame = withoutLaterFrames(parts);
    hasFrames ||= firstFrame.length < parts.length;
    return firstFrame;
  });
  const places = new Map(residues.map((residue, at) => [residue, at]));
  const placeOf = (chain: Run): number => places.get(chain[chain.length >> 1]) ?? 0;
  const warnings = [
    wasWrapped ? 'a chain is wrapped by the periodic box of its file, and is made whole' : [],
    hasFrames
      ? 'its chains come again, as frames without MODEL records do; only the first frame is read'
      : [],
  ];
  return { chains: chains.sort((a, b) => placeOf(a) - placeOf(b)), warnings: warnings.flat() };
}
