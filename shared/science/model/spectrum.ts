// What a chain's sequence alone says of its energies.

import { volumeOf } from './box.js';
import { contactEnergy } from './energy-model.js';
import type { Protein } from './protein.js';

/** The kinds in the chain, in the order of the alphabet. */
export function kindsIn({ kinds }: Protein): number[] {
  return [...new Set(kinds)].sort((a, b) => a - b);
}

/** The distinct contact energies between the kinds in the chain, lowest first. */
export function contactEnergiesIn(protein: Protein): number[] {
  const present = kindsIn(protein);
  const energies = new Set<number>();
  for (const a of present) {
    for (const b of present) energies.add(contactEnergy(protein.model, a, b));
  }
  return [...energies].sort((a, b) => a - b);
}

/**
 * The greatest common divisor of the energies, or 1 if all are 0. Any sum of them is a multiple of
 * it.
 */
export function commonUnit(energies: readonly number[]): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return energies.reduce((unit, energy) => divisor(unit, Math.abs(energy)), 0) || 1;
}

export function canTouch({ lattice }: Protein, a: number, b: number): boolean {
  return Math.abs(a - b) >= lattice.shortestLoop && !(lattice.isBipartite && (a - b) % 2 === 0);
}

/** Roughly how many conformations the chain has, with rotations and reflections counted once. */
export function conformationsOf({ lattice, kinds, box }: Protein): number {
  const sites = box ? volumeOf(box) : Infinity;
  let count = 2 / lattice.symmetries.length;
  for (let bond = 1; bond < kinds.length && count < 1e200; bond++) {
    // In a box, a step also needs a site that is still free.
    count *= lattice.connectiveConstant * (1 - (bond - 1) / sites);
  }
  return count;
}
