// Which of swarm's methods a job uses. Threading wins where one kind of residue forms a core and the
// chain is short, and guests wherever else the fold is dense. Tempering is for open folds, and for
// lattices without guests. Growth competes with either of those two on chains that are not short.

import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { type PossibleContacts, possibleContacts } from './contacts.js';
import { corePattern } from './core-pattern.js';
import { STRONGEST_REPULSION } from './guest-model.js';
import { type EnergyScale, type EnergyScales, energyScales } from './temperatures.js';

export interface Division {
  /** Without guests, tempering has the steps that threading leaves. */
  hasGuests: boolean;
  hasGrowth: boolean;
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
  const { threading, guests, growth } = protein.lattice.tuning;
  const contacts = possibleContacts(protein);
  const scales = energyScales(contacts);
  const residues = protein.kinds.length;
  const isOpen = staysOpen(contacts, scales.coarse ?? scales.fine);
  const isCoreAll = contacts.present.length <= 2;
  const core = threading && !without.includes('threading') ? corePattern(protein) : undefined;
  const usable = without.includes('guests') || isOpen ? undefined : guests;
  const lengths = usable?.coreLengths;
  const growsFrom =
    usable?.growthFrom ?? (core ? growth.leastResiduesWithCore : growth.leastResidues);
  const hasGrowth = !without.includes('growth') && residues >= growsFrom;
  const pattern = hasGrowth || (lengths && residues >= lengths.all) ? undefined : core;
  const hasGuests = lengths !== undefined && (!pattern || !isCoreAll || residues >= lengths.some);
  return { hasGuests, hasGrowth, isOpen, isCoreAll, pattern, contacts, scales };
}
