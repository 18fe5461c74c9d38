import { InputError } from '../../errors.js';
import { listOf, quote } from '../../text.js';
import { bcc } from './bcc.js';
import { cubic } from './cubic.js';
import { diamond } from './diamond.js';
import { fcc } from './fcc.js';
import { type Lattice, LATTICE_NAMES, type LatticeName } from './lattice.js';
import { square } from './square.js';
import { triangular } from './triangular.js';

export const LATTICES: Record<LatticeName, Lattice> = {
  cubic,
  fcc,
  square,
  triangular,
  bcc,
  diamond,
};

export function latticeNamed(name: string): Lattice {
  const known = LATTICE_NAMES.find((candidate) => candidate === name);
  if (!known) {
    throw new InputError(`no lattice is called ${quote(name)}; use ${listOf(LATTICE_NAMES)}`);
  }
  return LATTICES[known];
}
