// Makes chains of the residues that a file lists. Programs disagree about TER records, chain ids and
// HETATM, so those are only hints, and the distances between residues decide.

import { oneLetterCode } from '../../../science/model/residues.js';
import { distance } from './entry.js';
import { type PeriodicBox, unwrap } from './periodic-box.js';
import { END_GROUPS } from './residue-names.js';
import { isLinked, type ListedResidue } from './residues.js';

/** In Å: how far a chain reaches for each residue, and how near two molecules' alpha carbons can be. */
const STRIDE = 3.9;
const NEAREST_APPROACH = 3;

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

/** Leaves out caps, ions and ligands, many of which have an atom called CA too. */
function aminoAcidsIn(group: Run): Run {
  const lastOfPolymer = group.findLastIndex(({ isHetero, letter }) => letter && !isHetero);
  const kept: Run = [];
  group.forEach((residue, at) => {
    const { name, letter, isHetero, isDeposited, nitrogen, carbon } = residue;
    const [before, after] = [kept.at(-1), group.at(at + 1)];
    const links = Number(isLinked(before, residue)) + Number(isLinked(residue, after));
    const isInGap = at < lastOfPolymer && before !== undefined && !isLinked(before, after);
    // A free amino acid has a name that the sequence has too, so only a modified one counts as announced.
    const isAnnounced = isDeposited && !oneLetterCode(name) && !before?.looksLast;
    const belongs = letter
      ? !isHetero || links > 0 || isInGap || isAnnounced
      : links === 2 || (nitrogen && (isAnnounced || (carbon && links > 0)));
    if (belongs && !END_GROUPS.includes(name)) kept.push(residue);
  });
  return kept;
}

function startsChain(before: ListedResidue, residue: ListedResidue): boolean {
  if (isLinked(before, residue)) return false;
  const step = residue.number - before.number;
  const isGap = step > 1 && distance(before.position, residue.position) <= STRIDE * step;
  return step < 0 || before.segment !== residue.segment || (before.looksLast && !isGap);
}

function splitIntoChains(group: Run): Run[] {
  const chains: Run[] = [];
  group.forEach((residue, at) => {
    if (at === 0 || startsChain(group[at - 1], residue)) chains.push([]);
    chains[chains.length - 1].push(residue);
  });
  return chains;
}

/** Two copies of a chain are one molecule at two times if they share their labels or their space. */
function isSameMolecule(first: Run, copy: Run): boolean {
  if (first[0].chainId !== '' || first[0].serial === copy[0].serial) return true;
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
    if (alike.slice(0, 100).some((first) => isSameMolecule(first, chain))) return false;
    firsts.set(key, alike);
    return alike.push(chain) > 0;
  });
}

export interface Assembly {
  /** In the order of the file. Each has at least one residue. */
  chains: Run[];
  warnings: string[];
}

/** Chains for which the file gives a sequence (`hasSequence`) are split only where a frame starts again. */
export function assemble(
  residues: Run,
  box: PeriodicBox | undefined,
  hasSequence: (chainId: string) => boolean,
): Assembly {
  const groups = groupsOf(residues, ({ chainId }) => chainId).map(inChainOrder);
  const wasWrapped = box !== undefined && groups.filter((group) => unwrap(group, box)).length > 0;
  let hasFrames = false;
  const chains = groups.flatMap((group) => {
    const parts = splitIntoChains(aminoAcidsIn(group));
    const firstFrame = withoutLaterFrames(parts);
    hasFrames ||= parts.some((part) => part.length > 1 && !firstFrame.includes(part));
    return hasSequence(group[0].chainId) && parts.length > 0 ? [firstFrame.flat()] : firstFrame;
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
