// Which of swarm's methods a job uses. Threading wins where one kind of residue forms a core and the
// chain is short, and guests wherever else the fold is dense. Tempering is for open folds, and for
// the plane.

import type { GuestTuning } from '../../lattices/tuning.js';
import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { type PossibleContacts, possibleContacts } from './contacts.js';
import { corePattern } from './core-pattern.js';
import { STRONGEST_REPULSION } from './guest-model.js';
import { type EnergyScale, type EnergyScales, energyScales } from './temperatures.js';

export interface Division {
  /** Without guests, tempering has the steps that threading leaves. */
  hasGuests: boolean;
  /** Repulsions keep the fold from becoming dense. */
  isOpen: boolean;
  /** The core's contacts are the only ones that threading sees, and all that count. */
  isCoreAll: boolean;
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
  const mayThread = protein.lattice.tuning.threading && !without.includes('threading');
  const pattern = mayThread ? corePattern(protein) : undefined;
  const lengths = without.includes('guests')
    ? undefined
    : protein.lattice.tuning.guests?.coreLengths;
  const residues = protein.kinds.length;
  const isOpen = staysOpen(contacts, scales.coarse ?? scales.fine);
  const common = { isOpen, isCoreAll: contacts.present.length <= 2, contacts, scales };
  if (!lengths || isOpen) {
    return { ...common, hasGuests: false, pattern };
  }
  if (!pattern || residues >= lengths.all) return { ...common, hasGuests: true };
  return { ...common, hasGuests: !common.isCoreAll || residues >= lengths.some, pattern };
}

const HALFWAY_INTERVAL = 10;

/** Of a member's steps, where it has guests and threading. */
export function guestShareAt(
  { isCoreAll }: Division,
  { coreShares }: GuestTuning,
  interval: number,
): number {
  const { first, last } = coreShares;
  return isCoreAll ? last + (first - last) / (1 + interval / HALFWAY_INTERVAL) : 0.5;
}
