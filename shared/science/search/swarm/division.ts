// Which of swarm's methods a job uses. Threading wins where one kind of residue forms a core and the
// chain is short, and guests wherever else the fold is dense. Tempering is for open folds, and for
// the plane.

import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { type PossibleContacts, possibleContacts } from './contacts.js';
import { corePattern } from './core-pattern.js';
import { STRONGEST_REPULSION } from './guest-model.js';
import { type EnergyScale, type EnergyScales, energyScales } from './temperatures.js';

export interface Division {
  /** Of a member's steps. Without guests, tempering has what threading leaves. */
  guestShare: number;
  /** The residues that threading takes for the core; absent if it is not used. */
  pattern?: Uint8Array;
  contacts: PossibleContacts;
  scales: EnergyScales;
}

/** A fold stays open if its mean contact repels by this many contrasts, or so many pairs do strongly. */
const OPEN = { mean: 0.3, strongShare: 0.04 };

function staysOpen(
  { energies, weights }: PossibleContacts,
  { mean, contrast }: EnergyScale,
): boolean {
  const strong = weights.flatMap((row, a) =>
    row.filter((_, b) => energies[a][b] > STRONGEST_REPULSION * contrast),
  );
  const strongShare = strong.reduce((sum, weight) => sum + weight, 0);
  return mean > OPEN.mean * contrast || strongShare > OPEN.strongShare;
}

export function divisionOf({ without }: SearchSpec, protein: Protein): Division {
  const contacts = possibleContacts(protein);
  const scales = energyScales(contacts);
  const pattern = without.includes('threading') ? undefined : corePattern(protein);
  const lengths = without.includes('guests')
    ? undefined
    : protein.lattice.tuning.guests?.coreLengths;
  const residues = protein.kinds.length;
  if (!lengths || staysOpen(contacts, scales.coarse ?? scales.fine)) {
    return { guestShare: 0, pattern, contacts, scales };
  }
  if (!pattern || residues >= lengths.all) return { guestShare: 1, contacts, scales };
  // Threading sees only the core, so contacts of a third kind need guests.
  const isCoreAll = contacts.present.length <= 2;
  return { guestShare: isCoreAll && residues < lengths.half ? 0 : 0.5, pattern, contacts, scales };
}
