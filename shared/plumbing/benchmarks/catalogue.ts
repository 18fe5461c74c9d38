// The benchmarks of the literature. No algorithm may import this; the linter sees to it.

import { readFileSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { LatticeName } from '../../science/lattices/lattice.js';
import { closestWord, quote } from '../../text.js';

/**
 * proven: no fold is lower. best-known: the lowest found in the literature.
 * known, published: reached by someone, though lower values may be in print.
 */
export type ReferenceStatus = 'proven' | 'best-known' | 'known' | 'published' | '';

export interface Benchmark {
  id: string;
  set: string;
  lattice: LatticeName;
  energyModel: string;
  reference?: number;
  status: ReferenceStatus;
  source: string;
  sequence: string;
}

export function catalogue(): Benchmark[] {
  const table = readFileSync(new URL('./catalogue.tsv', import.meta.url), 'utf8');
  return table
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => {
      const [id, set, lattice, energyModel, reference, status, source, sequence] = line.split('\t');
      return {
        ...{ id, set, energyModel, source, sequence },
        lattice: lattice as LatticeName,
        reference: reference ? Number(reference) : undefined,
        status: status as ReferenceStatus,
      };
    });
}

/** "HP1" stands for "HP1-cubic", or for "HP1-fcc" on that lattice. */
function lookUp(name: string, lattice = 'cubic'): Benchmark | undefined {
  const all = catalogue();
  const spellings = [name, `${name}-${lattice}`, `${name}-cubic`].map((id) => id.toLowerCase());
  return spellings
    .flatMap((spelling) => all.filter(({ id }) => id.toLowerCase() === spelling))
    .at(0);
}

export function isBenchmarkId(name: string): boolean {
  return lookUp(name) !== undefined;
}

export function benchmarkNamed(name: string, lattice?: string): Benchmark {
  const found = lookUp(name, lattice);
  if (found) return found;
  const closest = closestWord(
    name,
    catalogue().flatMap(({ id, set }) => [id, set]),
  );
  const guess = closest && closest !== name ? `did you mean ${closest}? ` : '';
  throw new InputError(`there is no benchmark ${quote(name)}; ${guess}"firefold bench" lists them`);
}
