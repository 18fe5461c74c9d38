// PDB and mmCIF files hold either a real structure or a lattice fold.

import { InputError } from '../../../errors.js';
import { readAnnotations, residueNames } from '../atoms.js';
import { reconciled } from './deposited.js';
import type { Chain, Entry } from './entry.js';
import { isMmcif, readMmcif } from './mmcif.js';
import { refuseOtherFormats } from './other-formats.js';
import { isPdb, readPdb } from './pdb.js';

/** Undefined if the text is neither. */
export function readEntry(text: string, format?: 'pdb' | 'mmcif'): Entry | undefined {
  format ??= isMmcif(text) ? 'mmcif' : isPdb(text) ? 'pdb' : undefined;
  if (!format) return void refuseOtherFormats(text);
  const entry = format === 'pdb' ? readPdb(text) : readMmcif(text);
  const warn = (message: string): void => void entry.warnings.push(message);
  entry.chains = entry.chains.map((chain) => reconciled(chain, warn));
  if (entry.chains.length > 0) return entry;
  throw new InputError('it has no protein chain; give an entry with amino acids');
}

/** The sequence of a lattice fold that Firefold, LatPack or prospr wrote; undefined for any other chain. */
export function latticeSequence(
  { title, notes }: Entry,
  { seen, deposited }: Chain,
): string | undefined {
  const titled = /Sequence: *([A-Z]+)/.exec(title)?.[1];
  if (titled?.length === seen.length) return titled;
  const { residues } = readAnnotations(notes);
  const isClasses = residues
    ? residues === 'classes'
    : !deposited && seen.every(({ name }) => /LEU|HIS/.test(name));
  if (!residues && !isClasses) return undefined;
  const letters = Object.entries(residueNames(isClasses));
  return seen.map(({ name }) => letters.find(([, known]) => known === name)?.[0] ?? 'X').join('');
}
