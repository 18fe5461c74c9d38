// What swarm must be told about a lattice. docs/algorithms.md says how the values were chosen.

export interface Tuning {
  tempering: TemperingTuning;
  growth: GrowthTuning;
  /** Undefined where the kernel has no threading. */
  threading: ThreadingTuning | undefined;
  /** Undefined where guests do not pay. */
  guests: GuestTuning | undefined;
  /** Undefined where the lattice does not support a box. */
  confined: ConfinedTuning | undefined;
}

export interface TemperingTuning {
  /** The range of temperatures, in units of the matrix's contrast. */
  hot: number;
  cold: number;
  /** Replaces `hot` and `cold` for a fold that repulsions keep open. */
  open?: { hot: number; cold: number };
  /** Regrowth's share of the steps. Pull moves have the rest. */
  regrowthShare: number;
}

export interface GrowthTuning {
  /** The length from which growth competes with tempering. */
  leastResidues: number;
  /** The same, for a chain that could be threaded. */
  leastResiduesWithCore: number;
}

export interface ThreadingTuning {
  /**
   * The share of the steps that threading drifts to while neither it nor tempering improves Sbest.
   */
  restingShare: number;
  /** Temperatures for annealing a core, in contacts. A variation of the best core starts warm. */
  hot: number;
  warm: number;
  cold: number;
  annealStepsPerCellSquared: number;
  /** The most slack per core cell. Slack makes a new core bury fewer cells than it could. */
  slackPerCell: number;
  /** The share of the trials that vary the member's best core rather than anneal a new one. */
  variationShare: number;
  variationStepsPerCell: number;
  /**
   * How long a trial that is one defect from its goal goes on without progress. A leg is a short
   * stretch of work: see search/swarm/threading-tuning.ts.
   */
  patientLegsPerResidue: number;
  /** Scales that patience while the goal is more than one contact above the member's best. */
  patienceAboveNext: number;
  /**
   * Above this length, routes nearly always have defects. Trials are then more patient, and
   * promising routes are polished.
   */
  longChain: number;
}

/** Temperatures and prices are in units of the matrix's contrast. */
export interface GuestTuning {
  /**
   * For chains that could be threaded: guests have some of the steps from length `some`, and all of
   * them from length `all`.
   */
  coreLengths: { some: number; all: number };
  /** Growth competes with guests from this length on. Below it, guests overtake growth within a second. */
  growthFrom: number;
  /** The guests' share of the steps when they run beside threading. */
  shareBesideThreading: number;
  /**
   * Overrides the fields below for a chain like HP, with two kinds of which one is inert. Such a
   * chain's temperatures are not steered, because inert residues slide freely at any temperature.
   */
  withInertKind: Partial<Pick<GuestTuning, 'temperatures' | 'guestShares' | 'ownRates'>>;
  /**
   * This list and the next three give values at evenly spaced points of a cycle, from hot to cold.
   */
  temperatures: readonly number[];
  /** The share of the residues that are to be guests. */
  guestShares: readonly number[];
  /** Added to every contact of a long chain, which keeps its globule open while it rearranges. */
  loosenings: readonly number[];
  /** How fast each residue's own price moves. */
  ownRates: readonly number[];
  /** How fast all prices move together. */
  commonRate: number;
  /**
   * Eviction is the last `share` of a cycle, which prices the guests out. By its end, the
   * temperature is multiplied by `cooling` and the own rate by `pressure`.
   */
  eviction: { share: number; cooling: number; pressure: number };
  /** A residue's first price is `ofBurial` times what it gains from being buried, plus `fee`. */
  firstPrice: { ofBurial: number; fee: number };
  /** Temperatures are steered so that this share of the slides from shared sites is accepted. */
  acceptance: number;
  /** The length of the first cycle. */
  firstStepsPerResidue: number;
  /** Where a cycle starts once cycles have stopped growing longer: 0 is hot and 1 is cold. */
  settledFrom: number;
  /** The Metropolis temperature at which a cycle's fold may replace the member's lower fold. */
  tolerance: number;
  /** What `--without` calls the move that reroutes the chain. */
  rerouting: string;
}

/** The temperatures of annealing in a box, per unit of contrast. */
export interface ConfinedTuning {
  hot: number;
  cold: number;
}
