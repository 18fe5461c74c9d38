// The constants of annealing with guests. docs/algorithms.md says how they were chosen.
// Temperatures and prices are in units of the matrix's contrast.

import type { LatticeName } from '../../model/lattice.js';

export interface GuestTuning {
  /** Evenly spaced from hot to cold. */
  temperatures: readonly number[];
  guestShares: readonly number[];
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

export const GUEST_TUNING: Record<LatticeName, GuestTuning | undefined> = {
  cubic: {
    temperatures: [0.6, 0.45, 0.3],
    guestShares: [0.33, 0.045, 0.015, 0.009],
    ownRates: [70, 25],
    commonRate: 2500,
    eviction: { share: 0.06, cooling: 0.65, pressure: 110 },
    firstPrice: { ofBurial: 0.55, fee: 0.2 },
    acceptance: 0.09,
    firstStepsPerResidue: 1200,
    settledFrom: 0.27,
    tolerance: 1.2,
    rerouting: 'regrowth',
  },
  fcc: {
    temperatures: [0.43, 0.33, 0.26],
    guestShares: [0.35, 0.036, 0.018, 0.01],
    ownRates: [120, 50],
    commonRate: 900,
    eviction: { share: 0.05, cooling: 0.9, pressure: 8 },
    firstPrice: { ofBurial: 0.52, fee: 0.7 },
    acceptance: 0.17,
    firstStepsPerResidue: 1200,
    settledFrom: 0.4,
    tolerance: 0.6,
    rerouting: 'rebridging',
  },
  square: undefined,
};
