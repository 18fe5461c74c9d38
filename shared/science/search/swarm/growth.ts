// A member's beam growth; kernel/assembly/growth.ts explains the method. A pass grows the whole
// chain, over one interval or many, and then polishes the best fold in the beam. Passes start from
// the two ends of the chain alternately.
//
// beam-plan.ts chooses the width, growth-model.ts prepares the energies, and beam-sharing.ts
// divides the best beams among the members at each barrier.

import type { GrowthCalls } from '../../kernel/calls.js';
import type { Kernel, Kernels } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import { isValid } from '../../model/scorer.js';
import { NO_BYTES, type Section } from '../memory.js';
import { beamBytes, type BeamPlan, beamPlan, POLISHING_SHARE, roomFor } from './beam-plan.js';
import type { Contest } from './contest.js';
import type { Division } from './division.js';
import { type GrowthModel, growthModel, UNITS_PER_CONTRAST } from './growth-model.js';
import type { Tempering } from './tempering.js';
import type { Turn } from './turn.js';

/** The scale of the Gumbel noise in the ranks, which breaks ties and makes each pass a new one. */
const NOISE = Math.round(0.1 * UNITS_PER_CONTRAST);

export const BEAM_FIELDS = [
  'lowestScore',
  // The stored beam is divided into `parts`, and the member goes on with the one at index `part`.
  'part',
  'parts',
] as const;
export type StoredBeam = Section<typeof BEAM_FIELDS>;

export const NO_BEAM: StoredBeam = {
  numbers: { lowestScore: 0, part: 0, parts: 1 },
  bytes: NO_BYTES,
};

export interface GrowthResult {
  beam: StoredBeam;
  /** The rank of the beam's worst prefix, in contrasts. Undefined if the member has no beam. */
  cutoff?: number;
  /** The polished fold, present only at the end of a pass. */
  fold?: Fold;
}

/** Grows for one member at a time. */
export class Growth {
  private readonly model: GrowthModel;

  constructor(
    private readonly protein: Protein,
    private readonly kernels: Kernels,
    private readonly tempering: Tempering,
    division: Division,
  ) {
    this.model = growthModel(protein, division);
  }

  /** Grows a member's stored beam for one interval. */
  takeTurn(stored: StoredBeam, contest: Contest, turn: Turn): GrowthResult {
    const { guidance } = turn;
    const plan = beamPlan(this.protein, contest, guidance);
    const isReversed = contest.rounds % 2 === 1;
    const kernel = this.prepareKernel(isReversed, turn);
    const { calls } = kernel;
    const room = roomFor(plan, guidance);
    calls.openBeam(contest.depth > 0 ? room : plan.width);
    // A member without a beam waits for a part of another's, which the barrier gives it.
    if (contest.depth > 0 && !this.load(kernel, stored, contest.depth, room)) {
      return { beam: NO_BEAM };
    }
    calls.growBeam(plan.goal, plan.width, plan.storedWidth, NOISE);
    turn.countEvaluations(kernel);
    if (plan.goal < this.protein.kinds.length - 1) {
      return this.store(kernel, plan, guidance.population);
    }

    calls.storeGrown(isReversed);
    const steps = POLISHING_SHARE * (contest.doneSteps + guidance.steps);
    return {
      beam: NO_BEAM,
      fold: this.polish(kernel.bonds.slice(), Math.min(steps, guidance.steps), turn),
    };
  }

  /** Loads the model at every turn, because the kernel may have served another job in between. */
  private prepareKernel(isReversed: boolean, turn: Turn): Kernel<GrowthCalls> {
    const kernel = this.kernels.growing(this.protein);
    const { calls } = kernel;
    const { matrix, rows, faceValues } = this.model;
    kernel.write(calls.growthMatrixAddress(), matrix);
    kernel.write(calls.growthRowsAddress(), isReversed ? rows.toReversed() : rows);
    kernel.write(calls.faceValuesAddress(), faceValues);
    turn.seed(kernel, 'growth');
    return kernel;
  }

  /** Returns false if the stored beam is malformed. It may come unchecked from another machine. */
  private load(
    kernel: Kernel<GrowthCalls>,
    { numbers, bytes }: StoredBeam,
    depth: number,
    room: number,
  ): boolean {
    const { lowestScore, part, parts } = numbers;
    if (!(part >= 0 && part + 1 <= parts && parts < 2 ** 13 && Math.abs(lowestScore) < 2 ** 30)) {
      return false;
    }
    // A beam that was stored when the population was smaller may exceed the room, and loses its last prefixes.
    const fitting = bytes.subarray(0, depth + 16 * room);
    kernel.write(kernel.calls.beamAddress(), fitting);
    return kernel.calls.loadBeam(fitting.length, depth, lowestScore, part, parts) === 1;
  }

  private store(
    kernel: Kernel<GrowthCalls>,
    { goal, width }: BeamPlan,
    population: number,
  ): GrowthResult {
    const { calls } = kernel;
    const length = calls.storeBeam(goal + Math.min(beamBytes(population), 16 * width));
    return {
      beam: {
        numbers: { ...NO_BEAM.numbers, lowestScore: calls.beamScore() },
        bytes: kernel.bytes(calls.beamAddress(), length).slice(),
      },
      cutoff: calls.beamCutoff() / UNITS_PER_CONTRAST,
    };
  }

  private polish(grown: Uint8Array, steps: number, turn: Turn): Fold | undefined {
    // Only a beam that was corrupt when it was loaded can overlap itself.
    if (!isValid(this.protein, grown)) return undefined;
    const holder = this.kernels.holding(this.protein, grown);
    turn.seed(holder, 'tempering');
    holder.calls.forgetLowest();
    this.tempering.settle(holder, steps);
    turn.offerLowest(holder);
    turn.countEvaluations(holder);
    return holder.lowest();
  }
}
