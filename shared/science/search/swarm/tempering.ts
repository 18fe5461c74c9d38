// A member's tempering: a self-avoiding chain is annealed in cycles, by pull moves and regrowth.
// Long cycles start hot, and each is longer than the last. Between them come short cycles that
// start warm from Sbest, the best fold of the run. That is the attraction of the firefly method.
//
//   cycle   0     1     2     3     4      5      6     7      8      9
//           long  long  long  long  short  short  long  short  short  long
//
// `takeTurn` is the main loop, and temperatures.ts gives the range. The other methods finish their
// folds with `polish`, `settle` and `quench`.

import type { CommonCalls } from '../../kernel/calls.js';
import type { Kernel, Kernels } from '../../kernel/kernel.js';
import type { Conformation, Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import type { NumbersNamed } from '../memory.js';
import type { Division } from './division.js';
import { fitCycle } from './ladder.js';
import { between, type TemperatureRange, temperingRanges } from './temperatures.js';
import { type Budget, START_COMPACTNESS, type Turn } from './turn.js';

/** A leg is a run of this many steps at one temperature. */
const LEG_STEPS = 8000;
/**
 * The last `fraction` of a cycle runs at `factor` times the cold end, to reach the bottom of the
 * basin.
 */
const QUENCH = { fraction: 0.03, factor: 0.35 };

/**
 * If the matrix has a coarse range, a cycle spends this first part in that range. The last short
 * cycle of each group skips it.
 */
const PRELUDE = 0.8;

const FIRST_CYCLE_STEPS_PER_RESIDUE = 5000;
const CYCLE_GROWTH = 1.6;
/** About half an hour. */
const LONGEST_CYCLE_STEPS = 1e11;
/**
 * `count` short cycles follow a long cycle, each `length` times as long. They begin at cycle
 * `from`, because an early Sbest is not worth returning to.
 */
const SHORT_CYCLES = { count: 2, length: 0.5, from: 4 };
/** How far from hot to cold a short cycle starts. */
const WARM = { earliest: 0.2, latest: 0.6 };
/**
 * How the cold end adapts. It is multiplied by `fall` if a cycle still improved after the fraction
 * `late`, and otherwise by `rise`. It stays above `lowest` times its first value, and at least
 * `earliest` of the way from hot to cold.
 */
const COLD_END = { late: 0.9, fall: 0.9, rise: 1.03, lowest: 0.25, earliest: 0.7 };

/** How far from hot to cold each stage of a polish is; beyond 1 is colder than the cold end. */
const POLISH = { fractions: [0.6, 0.85, 1.1, 1.4], stepsPerResidue: 900 };

/**
 * The temperatures that polish a grown fold, as multiples of the cold end. More warmth would only
 * spoil the fold.
 */
const SETTLING = [0.7, 0.55, 0.42, 0.3];

export const TEMPERING_FIELDS = [
  'cycles',
  // The length of the latest long cycle.
  'longSteps',
  'cycleSteps',
  'doneSteps',
  'hot',
  'cold',
  'cycleLowest',
  // The fraction of the cycle at which `cycleLowest` was reached.
  'cycleLowestAt',
] as const;
export type TemperingState = NumbersNamed<typeof TEMPERING_FIELDS>;

export class Tempering {
  private readonly range: TemperatureRange;
  private readonly regrowthShare: number;
  /**
   * Whether long cycles start from a new walk. A long chain needs that, because it keeps much of
   * Sbest's shape even when hot.
   */
  private readonly startsAfresh: boolean;
  private readonly coarseRange?: TemperatureRange;

  constructor(
    private readonly spec: SearchSpec,
    private readonly protein: Protein,
    private readonly kernels: Kernels,
    { scales, isOpen, hasGrowth }: Division,
  ) {
    this.startsAfresh = hasGrowth;
    const { tempering: tuning } = protein.lattice.tuning;
    const perContrast = isOpen ? (tuning.open ?? tuning) : tuning;
    ({ fine: this.range, coarse: this.coarseRange } = temperingRanges(perContrast, scales));
    this.regrowthShare = spec.without.includes('regrowth') ? 0 : tuning.regrowthShare;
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

  /** Tempers for one interval. Updates `state`, and returns the member's final conformation. */
  takeTurn(
    state: TemperingState,
    start: Conformation,
    turn: Turn,
    { steps, stepsLeft }: Budget,
  ): Fold {
    let kernel =
      start.length > 0
        ? this.kernels.holding(this.protein, start)
        : this.kernels.boxed(this.protein);
    turn.seed(kernel, 'tempering');
    if (start.length === 0) kernel.calls.growWalk(START_COMPACTNESS);
    for (let left = steps; left > 0; left -= LEG_STEPS) {
      if (state.doneSteps >= state.cycleSteps) kernel = this.beginCycle(state, kernel, turn);
      fitCycle(state, stepsLeft - (steps - left));
      this.runLeg(state, kernel, Math.min(left, LEG_STEPS));
      const hasMelted = state.hot === this.range.hot && state.doneSteps > state.cycleSteps / 2;
      if (hasMelted) turn.noteAnnealed(kernel.calls.lowestEnergy());
      turn.offerLowest(kernel);
      turn.countEvaluations(kernel);
    }
    return kernel.chain();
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

  /** Polishes a grown fold, which is the loaded chain. The kernel keeps the lowest fold. */
  settle({ calls }: Kernel, steps: number): void {
    for (const factor of SETTLING) {
      this.temper(calls, Math.ceil(steps / SETTLING.length), factor * this.range.cold);
    }
  }

  /** Takes the loaded chain to the bottom of its basin. The kernel keeps the lowest fold. */
  quench({ calls }: Kernel, steps: number, temperature: number): void {
    for (const factor of [0.6, 0.3]) this.temper(calls, steps / 2, factor * temperature);
  }

  private temper(calls: CommonCalls, steps: number, temperature: number): void {
    const regrowth = Math.floor(steps * this.regrowthShare);
    calls.temperByPulls(steps - regrowth, temperature);
    calls.temperByRegrowth(regrowth, temperature);
  }

  private temperatureAt(state: TemperingState, fraction: number): number {
    if (fraction > 1 - QUENCH.fraction) return state.cold * QUENCH.factor;
    const isLastShort =
      state.hot < this.range.hot && state.cycles % (SHORT_CYCLES.count + 1) === SHORT_CYCLES.count;
    if (!this.coarseRange || isLastShort) return between(state, fraction);
    if (fraction > PRELUDE) return between(state, (fraction - PRELUDE) / (1 - PRELUDE));
    return between(this.coarseRange, fraction / PRELUDE);
  }

  private runLeg(state: TemperingState, { calls }: Kernel, steps: number): void {
    const fraction = state.doneSteps / state.cycleSteps;
    const isQuench = fraction > 1 - QUENCH.fraction;
    calls.forgetLowest();
    this.temper(calls, steps, this.temperatureAt(state, fraction));
    state.doneSteps += steps;
    if (isQuench || calls.lowestEnergy() >= state.cycleLowest) return;
    state.cycleLowest = calls.lowestEnergy();
    state.cycleLowestAt = fraction;
  }

  /**
   * Lowers the cold end if the chain was still improving as the cycle ended, and raises it if the
   * chain had frozen.
   */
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
      if (this.startsAfresh) kernel.calls.growWalk(START_COMPACTNESS);
      return kernel;
    }
    const draw = kernel.calls.randomFraction();
    state.cycleSteps = Math.round(state.longSteps * SHORT_CYCLES.length);
    state.hot = between(
      { hot: this.range.hot, cold: state.cold },
      WARM.earliest + (WARM.latest - WARM.earliest) * draw,
    );
    const holder = this.kernels.holding(this.protein, turn.guidance.sbest.conformation);
    // Each kernel has its own random stream. A different kernel's stream is left over from some
    // other member, so seed it.
    if (holder !== kernel) holder.calls.seedStream(Math.floor(draw * 2 ** 53), 0, 0);
    return holder;
  }
}
