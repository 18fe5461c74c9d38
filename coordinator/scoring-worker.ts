// A thread that scores folds for scoring-pool.ts, and answers whether all of them are true.

import { parentPort } from 'node:worker_threads';
import { InputError } from '../shared/errors.js';
import { type ProteinSpec, toProtein } from '../shared/science/model/protein.js';
import { energyOf } from '../shared/science/model/scorer.js';

export interface FoldsToScore {
  protein: ProteinSpec;
  /** One after another. */
  conformations: Uint8Array;
  energies: Float64Array;
}

function areTrue({ protein: spec, conformations, energies }: FoldsToScore): boolean {
  const protein = toProtein(spec);
  const bonds = spec.sequence.length - 1;
  try {
    return energies.every(
      (energy, at) =>
        energy === energyOf(protein, conformations.subarray(at * bonds, (at + 1) * bonds)),
    );
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

parentPort?.on('message', (folds: FoldsToScore) => parentPort?.postMessage(areTrue(folds)));
