// What swarm must be told about a lattice. docs/algorithms.md says how the values were chosen.

export interface Tuning {
  tempering: TemperingTuning;
  growth: GrowthTuning;
  /** Undefined where the kernel has no threading. */
  threading: ThreadingTuning | undefined;
  /** Undefined where guests do not pay. */
  guests: GuestTuning | undefined;
  /** A lattice without it takes no box. */
  confined: ConfinedTuning | undefined;
}

export interface TemperingTuning {
  /** In units of the matrix's contrast. */
  hot: number;
  cold: number;
  /** In their place, for a fold that repulsions keep open. */
  open?: { hot: number; cold: number };
  /** Of the steps. Pull moves have the rest. */
  regrowthShare: number;
}

export interface GrowthTuning {
  /** Beside tempering, a shorter chain does without growth. The second is for one that could be threaded. */
  leastResidues: number;
  leastResiduesWithCore: number;
}

export interface ThreadingTuning {
  /** Of a member's steps beside tempering, while neither improves Sbest. */
  restingShare: number;
  /** Temperatures for annealing a core, in contacts. A variation of the best core starts warm. */
  hot: number;
  warm: number;
  cold: number;
  annealStepsPerCellSquared: number;
  /** The most by which a new core buries fewer cells than the sequence could fill. */
  slackPerCell: number;
  /** How many of the trials vary the member's best core rather than anneal a new one. */
  variationShare: number;
  variationStepsPerCell: number;
  /** How long a trial that is one defect from its goal goes on without progress. */
  patientLegsPerResidue: number;
  /** The part of that which a goal gets if it is more than one contact above the member's best. */
  patienceAboveNext: number;
  /** A longer chain always has some defects, so its trials get more patience and its routes a polish. */
  longChain: number;
}

/** Temperatures and prices are in units of the matrix's contrast. */
export interface GuestTuning {
  /** For chains with a core: the lengths from which guests have some of the steps, and all. */
  coreLengths: { some: number; all: number };
  /** Growth competes with guests from this length on. Below it, guests overtake growth within a second. */
  growthFrom: number;
  /** Between those lengths, the share of the steps that guests have. */
  coreShare: number;
  /**
   * In place of the fields below, for a chain like HP, with two kinds of which one is inert. Its
   * temperatures are not steered, because inert residues slide freely at any temperature.
   */
  withInertKind: Partial<Pick<GuestTuning, 'temperatures' | 'guestShares' | 'ownRates'>>;
  /** Evenly spaced from hot to cold. */
  temperatures: readonly number[];
  guestShares: readonly number[];
  /** Added to every contact of a long chain, which keeps its globule open while it rearranges. */
  loosenings: readonly number[];
  ownRates: readonly number[];
  commonRate: number;
  /** The last part of a cycle, and the factors that it brings on the temperature and the own rate. */
  eviction: { share: number; cooling: number; pressure: number };
  /** A first price is a part of what the residue gains from being buried, plus a fee. */
  firstPrice: { ofBurial: number; fee: number };
  /** The share of slides from shared sites that the temperatures are steered to have accepted. */
  acceptance: number;
  firstStepsPerResidue: number;
  /** How far from hot to cold the shortest settled cycles start. */
  settledFrom: number;
  /** The temperature at which a cycle's fold may replace a lower one. */
  tolerance: number;
  /** What `--without` calls the move that reroutes the chain. */
  rerouting: string;
}

/** The temperatures of annealing in a box, per unit of contrast. The last guests leave while it is warm. */
export interface ConfinedTuning {
  hot: number;
  warm: number;
  cold: number;
}
