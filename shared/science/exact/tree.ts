// Prepares the kernel for branch and bound over all conformations, which works for any model.

import type { ExactKernel } from '../kernel/kernel.js';
import { NO_BOX } from '../model/box.js';
import { contactEnergy } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { canTouch, commonUnit, conformationsOf, contactEnergiesIn } from '../model/spectrum.js';

// These two must match the kernel's exact/tree.ts.
export const MOST_TREE_RESIDUES = 48;
const LARGEST_CONTACT = 500;

/**
 * The steps allowed for solving one tail of the chain, whose optimum serves as a bound. They are
 * few, because every unit of work solves the tails anew.
 */
const TAIL_STEPS = { ofConformations: 0.002, most: 400_000 };

export function prepareTree(kernel: ExactKernel, protein: Protein): void {
  const { model, kinds } = protein;
  const energies = contactEnergiesIn(protein);
  const exactUnit = commonUnit(energies);
  const unit = exactUnit * Math.max(1, Math.ceil(-energies[0] / exactUnit / LARGEST_CONTACT));
  const last = kinds.length - 1;
  const rows = new Int16Array(MOST_TREE_RESIDUES * MOST_TREE_RESIDUES);
  for (let a = 0; a < last; a++) {
    for (let b = a + 1; b <= last; b++) {
      const rounded = Math.min(
        LARGEST_CONTACT,
        Math.floor(contactEnergy(model, kinds[a], kinds[b]) / unit),
      );
      rows[(last - a) * MOST_TREE_RESIDUES + last - b] = canTouch(protein, a, b) ? rounded : 0;
    }
  }
  kernel.calls.confine(...(protein.box ?? NO_BOX));
  kernel.write(kernel.calls.treeRowsAddress(), rows);
  const rounds = unit !== exactUnit || energies.some((energy) => energy > LARGEST_CONTACT * unit);
  kernel.calls.prepareTree(
    unit,
    rounds,
    Math.min(TAIL_STEPS.most, TAIL_STEPS.ofConformations * conformationsOf(protein)),
  );
}
