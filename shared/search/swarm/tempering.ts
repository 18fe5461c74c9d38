// A member's tempering: cycles of annealing, each long one longer than the last. Between them come
// short cycles that start, warm, from Sbest: the attraction that the firefly method is named for.

import type { CommonCalls } from '../../kernel/calls.js';
import type { Kernel, Kernels } from '../../kernel/kernel.js';
import type { Conformation, Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { JobSpec } from '../job-spec.js';
import { between, foldingRange, type TemperatureRange } from './temperatures.js';
import type { Turn } from './turn.js';

/** A leg is run at one temperature. */
const LEG_STEPS = 8000;
/** Each cycle ends this far below its cold end, to reach the bottom of its basin. */
const QUENCH = { fraction: 0.03, factor: 0.35 };

/** Of a leg's steps. Pull moves have the rest. */
const SHARES = {
  cubic: { regrowth: 0.62, rebridging: 0 },
  fcc: { regrowth: 0.55, rebridging: 0.2 },
  square: { regrowth: 0.8, rebridging: 0 },
};
/** A long chain that starts as a loose coil collapses into separate drops, which seldom merge. */
const START_COMPACTNESS = 2;

const FIRST_CYCLE_STEPS_PER_RESIDUE = 5000;
const CYCLE_GROWTH = 1.6;
/** About half an hour. */
const LONGEST_CYCLE_STEPS = 1e11;
/** After each long cycle, and relative to it; but an early Sbest is not yet worth returning to. */
const SHORT_CYCLES = { count: 2, length: 0.5, from: 4 };
/** How far from hot to cold a short cycle starts. */
const WARM = { earliest: 0.2, latest: 0.6 };
/** What counts as improving late, the factors by which the cold end then moves, and its bounds. */
const COLD_END = { late: 0.9, fall: 0.9, rise: 1.03, lowest: 0.25, earliest: 0.7 };

/** How far from hot to cold each stage of a polish is; beyond 1 is colder than the cold end. */
const POLISH = { fractions: [0.6, 0.85, 1.1, 1.4], stepsPerResidue: 900 };

export interface TemperingState {
  cycles: number;
  /** The length of the latest long cycle. */
  longSteps: number;
  cycleSteps: number;
  doneSteps: number;
  hot: number;
  cold: number;
  cycleLowest: number;
  /** How far into the cycle that was. */
  cycleLowestAt: number;
}

export class Tempering {
  private readonly range: TemperatureRange;
  private readonly regrowthShare: number;
  private readonly rebridgingShare: number;

  constructor(
    private readonly spec: JobSpec,
    private readonly protein: Protein,
    private readonly kernels: Kernels,
  ) {
    const shares = SHARES[protein.lattice.name];
    this.range = foldingRange(protein);
    this.regrowthShare = spec.without.includes('regrowth') ? 0 : shares.regrowth;
    this.rebridgingShare = spec.without.includes('rebridging') ? 0 : shares.rebridging;
  }

  /** A member that is given a conformation starts warm, so as not to melt it. */
  initialState(hasConformation: boolean): TemperingState {
    const steps = FIRST_CYCLE_STEPS_PER_RESIDUE * this.protein.kinds.length;
    const hot = hasConformation ? between(this.range, WARM.latest) : this.range.hot;
    const cycle = {
      cycleSteps: steps,
      doneSteps: 0,
      cycleLowest: Number.MAX_VALUE,
      cycleLowestAt: 0,
    };
    return { cycles: 0, longSteps: steps, hot, cold: this.range.cold, ...cycle };
  }

  /** Updates `state`, and returns where the member ends. */
  takeTurn(
    state: TemperingState,
    start: Conformation,
    turn: Turn,
  ): { fold: Fold; evaluations: number } {
    let kernel =
      start.length > 0
        ? this.kernels.holding(this.protein, start)
        : this.kernels.boxed(this.protein);
    kernel.calls.seedStream(this.spec.seed, turn.memberIndex, turn.guidance.interval);
    if (start.length === 0) kernel.calls.growWalk(START_COMPACTNESS);
    let evaluations = 0;
    for (let left = turn.steps; left > 0; left -= LEG_STEPS) {
      if (state.doneSteps >= state.cycleSteps) kernel = this.beginCycle(state, kernel, turn);
      this.runLeg(state, kernel, Math.min(left, LEG_STEPS));
      turn.finds.offerLowest(kernel);
      evaluations += kernel.calls.takeEvaluations();
    }
    return { fold: kernel.chain(), evaluations };
  }

  /** Anneals the loaded chain briefly, too cold to lose its shape. The kernel keeps the lowest fold. */
  polish({ calls }: Kernel): void {
    for (const fraction of POLISH.fractions) {
      this.temper(
        calls,
        POLISH.stepsPerResidue * this.protein.kinds.length,
        between(this.range, fraction),
      );
    }
  }

  private temper(calls: CommonCalls, steps: number, temperature: number): void {
    const regrowth = Math.floor(steps * this.regrowthShare);
    const rebridging = Math.floor(steps * this.rebridgingShare);
    calls.temperByPulls(steps - regrowth - rebridging, temperature);
    calls.temperByRegrowth(regrowth, temperature);
    calls.temperByRebridging(rebridging, temperature);
  }

  private runLeg(state: TemperingState, { calls }: Kernel, steps: number): void {
    const fraction = state.doneSteps / state.cycleSteps;
    const isQuench = fraction > 1 - QUENCH.fraction;
    const temperature = isQuench ? state.cold * QUENCH.factor : between(state, fraction);
    calls.forgetLowest();
    this.temper(calls, steps, temperature);
    state.doneSteps += steps;
    if (isQuench || calls.lowestEnergy() >= state.cycleLowest) return;
    state.cycleLowest = calls.lowestEnergy();
    state.cycleLowestAt = fraction;
  }

  /** A chain that was still improving at the end needs more cold; one that had frozen, less. */
  private adaptCold(state: TemperingState): void {
    const cold = state.cold * (state.cycleLowestAt > COLD_END.late ? COLD_END.fall : COLD_END.rise);
    const warmest = between(this.range, COLD_END.earliest);
    state.cold = Math.max(this.range.cold * COLD_END.lowest, Math.min(cold, warmest));
  }

  private beginCycle(state: TemperingState, kernel: Kernel, turn: Turn): Kernel {
    const isLong = (cycle: number): boolean =>
      this.spec.without.includes('attraction') ||
      cycle < SHORT_CYCLES.from ||
      cycle % (SHORT_CYCLES.count + 1) === 0;
    if (isLong(state.cycles)) this.adaptCold(state);
    state.cycles++;
    state.doneSteps = 0;
    state.cycleLowest = Number.MAX_VALUE;
    if (isLong(state.cycles)) {
      state.cycleSteps = state.longSteps = Math.min(
        LONGEST_CYCLE_STEPS,
        Math.round(state.longSteps * CYCLE_GROWTH),
      );
      state.hot = this.range.hot;
      return kernel;
    }
    const draw = kernel.calls.randomFraction();
    state.cycleSteps = Math.round(state.longSteps * SHORT_CYCLES.length);
    state.hot = between(
      { hot: this.range.hot, cold: state.cold },
      WARM.earliest + (WARM.latest - WARM.earliest) * draw,
    );
    const holder = this.kernels.holding(this.protein, turn.guidance.sbest.conformation);
    // Each kernel has its own stream, and this one's is left over from some other member.
    if (holder !== kernel) holder.calls.seedStream(Math.floor(draw * 2 ** 53), 0, 0);
    return holder;
  }
}
