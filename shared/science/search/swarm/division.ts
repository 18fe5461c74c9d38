// The division of labour: which of swarm's methods a job uses. Threading wins on short chains in
// which one kind of residue forms a core. Guests win on other dense folds. Tempering is for open
// folds, and for lattices without guests. On longer chains, growth competes with guests or
// tempering.

import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { type PossibleContacts, possibleContacts } from './contacts.js';
import { corePattern } from './core-pattern.js';
import { STRONGEST_REPULSION } from './guest-model.js';
import { type EnergyScale, type EnergyScales, energyScales } from './temperatures.js';

export interface Division {
  /** Whether guests get the steps that threading leaves. If not, tempering gets them. */
  hasGuests: boolean;
  hasGrowth: boolean;
  /** Repulsions keep the fold from becoming dense. */
  isOpen: boolean;
  /**
   * The chain has at most two kinds of residue, so the core's contacts, which are all that
   * threading sees, are taken to be all that count.
   */
  isCoreAll: boolean;
  /** 1 for each residue of the core. Absent if the job does not use threading. */
  pattern?: Uint8Array;
  contacts: PossibleContacts;
  scales: EnergyScales;
}

/**
 * A fold stays open if its mean contact repels by over `mean` contrasts, or if over `strongShare`
 * of its pairs repel strongly.
 */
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
