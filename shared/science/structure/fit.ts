// Fits a lattice walk to a real structure. A pose of the structure in the lattice gives a nearest
// walk (nearest-walk.ts), and a walk gives a best pose (superpose.ts). The fit alternates the two,
// from many random poses. Later stages spend more effort on fewer of the best fits. The same
// structure always gives the same walk.

import type { Lattice } from '../lattices/lattice.js';
import { type Conformation, straightChain } from '../model/conformation.js';
import { inLatticeUnits, seenIn, sitesOf } from './compare.js';
import type { Native } from './native.js';
import { WalkFinder } from './nearest-walk.js';
import { moved, rotationOf, superpose } from './superpose.js';

/** `width` is the width of the beam that finds a walk. */
const RANDOM_STARTS = { tries: 1000, width: 4 };
/**
 * Each stage keeps the best fits so far, and tries each again after nudging its pose. A nudge moves
 * the structure's surface by about `nudge` bonds.
 */
const STAGES = [
  { kept: 100, tries: 6, nudge: 0.25, width: 5 },
  { kept: 20, tries: 12, nudge: 0.15, width: 10 },
  { kept: 6, tries: 3, nudge: 0.05, width: 60 },
];
/** A longer chain gets fewer tries, so that the time stays the same. */
const FULL_EFFORT_RESIDUES = 500;
const ROUNDS_OF_A_TRY = 3;
/**
 * A residue that was not seen is only steered weakly, towards the line between the seen residues on
 * either side.
 */
const UNSEEN_WEIGHT = 0.02;

interface Fit {
  conformation: Conformation;
  /** The structure in the lattice, superposed on the walk. */
  targets: Float64Array;
  rmsd: number;
}

/** Uniform in [−1, 1), by Marsaglia's xorshift. */
function randomStream(): () => number {
  let state = 20140107;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

/** The points to fit, centred on the origin. The residues of a gap lie on a straight line across it. */
function targetsOf(lattice: Lattice, native: Native, seen: readonly number[]): Float64Array {
  const points = inLatticeUnits(lattice, native);
  for (let axis = 0; axis < 3; axis++) {
    seen.slice(1).forEach((to, at) => {
      const from = seen[at];
      const slope = (points[3 * to + axis] - points[3 * from + axis]) / (to - from);
      for (let k = from + 1; k < to; k++) points[3 * k + axis] = points[3 * k - 3 + axis] + slope;
    });
  }
  const centre = centreOf(points);
  return points.map((value, at) => value - centre[at % 3]);
}

function centreOf(points: Float64Array): number[] {
  const centre = [0, 0, 0];
  points.forEach((value, at) => (centre[at % 3] += (3 * value) / points.length));
  return centre;
}

/** The first and the last residue must have been seen. */
export function fitToLattice(lattice: Lattice, native: Native): Conformation {
  const seen = seenIn(native);
  const weights = native.map((point) => (point ? 1 : UNSEEN_WEIGHT));
  const centred = targetsOf(lattice, native, seen);
  const radius = Math.sqrt(centred.reduce((sum, value) => sum + value * value, 0) / native.length);
  const effort = Math.min(1, FULL_EFFORT_RESIDUES / native.length);
  const random = randomStream();
  // Nearly normal, with a deviation of 1.
  const normal = (): number => random() + random() + random();

  const fitOf = (conformation: Conformation, sites: Float64Array): Fit => {
    const pose = superpose(centred, sites, seen);
    return { conformation, targets: moved(pose, centred), rmsd: pose.rmsd };
  };
  const settle = (finder: WalkFinder, targets: Float64Array, best: Fit): Fit => {
    for (let round = 0, last = Infinity; round < ROUNDS_OF_A_TRY; round++) {
      const walk = finder.find(targets);
      const fit = walk && fitOf(walk.conformation, walk.sites);
      if (!fit || fit.rmsd >= last) break;
      if (fit.rmsd < best.rmsd) best = fit;
      ({ targets, rmsd: last } = fit);
    }
    return best;
  };
  const nudged = ({ targets }: Fit, bonds: number): Float64Array => {
    const size = bonds * lattice.bondLength;
    const centre = centreOf(targets);
    const rotation = rotationOf([
      2 * (radius + size),
      size * normal(),
      size * normal(),
      size * normal(),
    ]);
    const shift = centre.map((value) => value + size * normal());
    return moved(
      { rotation, shift },
      targets.map((value, at) => value - centre[at % 3]),
    );
  };
  const bestOf = (fits: Fit[], count: number): Fit[] =>
    fits
      .sort((a, b) => a.rmsd - b.rmsd)
      .filter((fit, at) => at === 0 || fit.rmsd - fits[at - 1].rmsd > 1e-9)
      .slice(0, Math.ceil(count * effort));

  const straight = straightChain(lattice, native.length);
  const fallback = fitOf(straight, sitesOf(lattice, straight));
  const starter = new WalkFinder(lattice, weights, RANDOM_STARTS.width);
  let fits = Array.from({ length: Math.ceil(RANDOM_STARTS.tries * effort) }, () => {
    const pose = {
      rotation: rotationOf([normal(), normal(), normal(), normal()]),
      shift: [random(), random(), random()],
    };
    return settle(starter, moved(pose, centred), fallback);
  });
  for (const { kept, tries, nudge, width } of STAGES) {
    const finder = new WalkFinder(lattice, weights, width);
    fits = bestOf(fits, kept).map((fit) => {
      for (let tried = 0; tried < tries; tried++) {
        fit = settle(finder, tried === 0 ? fit.targets : nudged(fit, nudge), fit);
      }
      return fit;
    });
  }
  return bestOf(fits, 1)[0].conformation;
}
