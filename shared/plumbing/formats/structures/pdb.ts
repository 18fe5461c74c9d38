// Reads the fixed columns of the PDB format.

import { oneLetterCode } from '../../../science/model/residues.js';
import { contentLines } from '../decode.js';
import { areBonded, type Chain, type Entry, positionOf } from './entry.js';
import { END_GROUPS, letterOf } from './residue-names.js';

const LONGEST_NOTES = 100_000;

export function isPdb(text: string): boolean {
  return /^ *(?:(?:ATOM|HETATM) *\d|SEQRES +\d)/m.test(text);
}

interface Draft extends Chain {
  /** After a TER, only ligands and water carry the chain's id. */
  isEnded: boolean;
  lastResidue: string;
}

function depositedOf(names: readonly string[], parents: ReadonlyMap<string, string>): string {
  const letters = names
    .filter((name) => !END_GROUPS.includes(name))
    .map((name) => letterOf(name, parents));
  const isProtein = 2 * letters.filter(Boolean).length > letters.length;
  return isProtein ? letters.map((letter) => letter ?? 'X').join('') : '';
}

export function readPdb(text: string): Entry {
  const entry = { id: '', title: '', notes: '', hasSideChains: false };
  const parents = new Map<string, string>();
  const deposited = new Map<string, string[]>();
  const drafts: Draft[] = [];
  const latest = new Map<string, Draft>();
  let current: Draft | undefined;
  let lastNitrogen = '';

  const addAlphaCarbon = (line: string): void => {
    const [name, id, residue] = [
      line.slice(17, 20).trim(),
      line.charAt(21).trim(),
      line.slice(22, 27),
    ];
    const isLigand = line.startsWith('HETATM');
    // Calcium is called CA too, but has no nitrogen.
    const letter =
      letterOf(name, parents) ?? (lastNitrogen === line.slice(21, 27) ? 'X' : undefined);
    let chain = latest.get(id);
    if (
      !letter ||
      (chain?.isEnded && isLigand) ||
      (chain?.lastResidue === residue && !chain.isEnded)
    ) {
      return;
    }
    // Without SEQRES to say otherwise, atoms after a TER start another chain of the same id.
    if (!chain || (chain.isEnded && !deposited.has(id))) {
      chain = { id, deposited: '', seen: [], isEnded: false, lastResidue: '' };
      drafts.push(chain);
      latest.set(id, chain);
    }
    const position = positionOf(
      [30, 38, 46].map((start) => line.slice(start, start + 8)),
      line.slice(6, 11),
    );
    // Without a TER, only its distance tells a free amino acid from the chain's next.
    const previous = chain.seen.at(-1)?.position;
    if (isLigand && oneLetterCode(name) && previous && !areBonded(previous, position)) return;
    Object.assign(chain, { isEnded: false, lastResidue: residue });
    chain.seen.push({ name, letter, position });
    current = chain;
  };

  for (const { text: line } of contentLines(text)) {
    if (line.startsWith('ATOM') || line.startsWith('HETATM')) {
      const atom = line.slice(12, 16).trim();
      if (atom === 'CA') addAlphaCarbon(line);
      else if (atom === 'N') lastNitrogen = line.slice(21, 27);
      else if (atom === 'CB') entry.hasSideChains = true;
    } else if (line.startsWith('END')) break;
    else if (line.startsWith('TER') && current) current.isEnded = true;
    else if (line.startsWith('SEQRES')) {
      const id = line.charAt(11).trim();
      if (!deposited.has(id)) deposited.set(id, []);
      deposited.get(id)?.push(...(line.slice(19, 70).match(/\S+/g) ?? []));
    } else if (line.startsWith('MODRES')) {
      parents.set(line.slice(12, 15).trim(), line.slice(24, 27).trim());
    } else if (line.startsWith('HEADER')) {
      entry.id = /^\d\w{3}$/.exec(line.slice(62, 66))?.[0] ?? '';
    } else if (line.startsWith('TITLE')) entry.title += ` ${line.slice(10, 80).trim()}`;
    else if (line.startsWith('REMARK') && entry.notes.length < LONGEST_NOTES) {
      entry.notes += `${line}\n`;
    }
  }

  const unseen = [...deposited.keys()]
    .filter((id) => !latest.has(id))
    .map((id) => ({ id, seen: [] }));
  const chains = [...drafts, ...unseen].map(({ id, seen }): Chain => ({
    id,
    seen,
    deposited: depositedOf(deposited.get(id) ?? [], parents),
  }));
  return {
    ...entry,
    title: entry.title.trim(),
    chains: chains.filter((chain) => chain.deposited || chain.seen.length > 1),
  };
}
