// A member's annealing with guests: the chain may pass through itself, at a price, and so can still
// rearrange inside a dense globule. The moves are in kernel/assembly/guests.ts.
//
// A member anneals in cycles. Each cycle reheats the member's fold and normally ends in a new fold,
// which replaces the old one by the Metropolis rule. If a cycle finds none, the old fold stands:
//
//   reheat ─► cool, with ever fewer guests ─► drive out the rest ─► overtime if needed ─► quench
//
// `takeTurn` is the main loop. It runs a cycle in short legs, and saves the chain and the prices
// when the interval ends. guest-schedule.ts plans the cycles, guest-model.ts rounds the matrix for
// the kernel, and thermometer.ts corrects the temperatures between cycles.

import type { BoxedKernel, Kernels } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { NO_BYTES, type NumbersNamed, numbersNamed, type Section } from '../memory.js';
import type { Division } from './division.js';
import { type GuestModel, guestModel, loosened } from './guest-model.js';
import {
  conditionsAt,
  looseningAt,
  nextCycle,
  POLISHING_FROM,
  settledSteps,
} from './guest-schedule.js';
import { fitCycle } from './ladder.js';
import type { GuestTuning } from '../../lattices/tuning.js';
import { BY_FOLD, type Brightness, UNRANKED } from './selection.js';
import type { Tempering } from './tempering.js';
import { nextThermometer, isCounted, WARMTH } from './thermometer.js';
import { type Budget, START_COMPACTNESS, type Turn } from './turn.js';

export const GUEST_FIELDS = [
  'cycles',
  'longestSteps',
  'settledCycles',
  // The current cycle: its length, the steps done, and its start between hot (0) and cold (1).
  'cycleSteps',
  'doneSteps',
  'from',
  // See thermometer.ts.
  'warmth',
  'slidesTried',
  'slidesAccepted',
] as const;
type GuestState = NumbersNamed<typeof GUEST_FIELDS>;

export interface GuestsResult extends Section<typeof GUEST_FIELDS> {
  fold: Fold;
  brightness: Brightness;
  /** The cycle is in overtime: its planned steps are done, but guests remain. */
  isEnding: boolean;
}

const PRICE_BYTES = 4;
/** A leg is one call of the kernel, at a fixed temperature and share of guests. */
const LEGS_PER_CYCLE = 64;
const LONGEST_LEG_STEPS = 50_000;
/**
 * A cycle has this many evenly spaced marks, and a member is ranked for selection only when it
 * passes one. More frequent selection would make the members too alike.
 */
const MARKS_PER_CYCLE = 40;
const QUENCH = { ofCycle: 0.008, longestSteps: 1_000_000, firstStepsPerResidue: 60 };
/**
 * Prices move at least as fast as in a cycle of this many steps. Slower changes would be lost in
 * the stored precision.
 */
const SLOWEST_PRICES = 1e11;
/** A cycle gets at most the sum of these as overtime, to drive out its last guests. */
const OVERTIME = { ofCycle: 0.25, stepsPerResidue: 2000 };
/** The last cycle is to end before the run by the smaller of these, so that its overtime is not cut off. */
const RESERVE = { ofCycle: 0.25, stepsPerResidue: 1200 };
/** By this far into a cycle, the chain has left the fold that it started from. */
const MELTED = 0.1;

function markOf({ doneSteps, cycleSteps }: GuestState): number {
  return Math.floor((MARKS_PER_CYCLE * doneSteps) / cycleSteps);
}

/** Anneals for one member at a time. */
export class Guests {
  private readonly kernel: BoxedKernel;
  /** Cycles alternate between these models. The coarse model, if there is one, comes first. */
  private readonly models: GuestModel[];
  private model: GuestModel;
  /** The loosening of the matrix that is now in the kernel. */
  private loosening = 0;
  private readonly tuning: GuestTuning;
  private readonly hasThermometer: boolean;
  private readonly reroutes: boolean;
  private readonly residues: number;

  constructor(
    spec: SearchSpec,
    private readonly protein: Protein,
    private readonly kernels: Kernels,
    private readonly tempering: Tempering,
    { contacts, scales: { fine, coarse }, isCoreAll }: Division,
    tuning: GuestTuning,
  ) {
    const hasInertKind =
      isCoreAll && contacts.energies.some((row) => row.every((energy) => energy === 0));
    this.tuning = hasInertKind ? { ...tuning, ...tuning.withInertKind } : tuning;
    this.hasThermometer = !hasInertKind;
    this.kernel = kernels.boxed(protein);
    this.models = (coarse ? [coarse, fine] : [fine]).map((scale) =>
      guestModel(protein, contacts, scale),
    );
    this.model = this.models[0];
    this.reroutes = !spec.without.includes(tuning.rerouting);
    this.residues = protein.kinds.length;
  }

  takeTurn(
    saved: Section<typeof GUEST_FIELDS> | undefined,
    start: Fold,
    turn: Turn,
    { steps, stepsLeft }: Budget,
  ): GuestsResult {
    const { calls } = this.prepareKernel(turn);
    const resumed = saved && this.resume(saved) ? { state: saved.numbers, fold: start } : undefined;
    const { state, fold: first } = resumed ?? this.begin(start, turn);
    let fold = first;
    if (state.doneSteps <= MELTED * state.cycleSteps) this.planCycle(state, stepsLeft);
    else fitCycle(state, stepsLeft - this.reserveFor(state.cycleSteps));
    const before = { cycles: state.cycles, mark: markOf(state) };
    const scores = { sum: 0, steps: 0 };
    for (let left = steps; left > 0;) {
      const spent = Math.min(left, this.runLeg(state, left));
      state.doneSteps += spent;
      left -= spent;
      // Score only the second half of the interval. A copied member needs the first half to diverge
      // from its original.
      if (left < steps / 2) {
        scores.sum += spent * calls.guestScore();
        scores.steps += spent;
      }
      if (!this.isOver(state)) continue;
      fold = this.endCycle(state, fold, turn);
      this.planCycle(state, stepsLeft - (steps - left));
    }
    this.takeFold(turn, 0);
    turn.countEvaluations(this.kernel);

    const isEnding = state.doneSteps >= state.cycleSteps;
    let brightness = UNRANKED;
    if (state.cycles === before.cycles && markOf(state) > before.mark && !isEnding) {
      brightness = { league: 1 + state.cycles, energy: scores.sum / scores.steps };
    } else if (state.cycles > before.cycles && steps > state.cycleSteps / 2) {
      brightness = { league: BY_FOLD, energy: fold.energy };
    }
    return { numbers: state, bytes: this.save(), fold, brightness, isEnding };
  }

  /**
   * Sets the cycle's length and starting temperature. Both may be set again until the chain has
   * melted.
   */
  private planCycle(state: GuestState, stepsLeft: number): void {
    // Counted from the cycle's start, the steps left are the same for all members.
    const fromStart = stepsLeft > 0 ? stepsLeft + state.doneSteps : 0;
    const reserve = this.reserveFor(fromStart / (1 + RESERVE.ofCycle));
    const { steps, from } = nextCycle(this.tuning, this.residues, state, fromStart - reserve);
    Object.assign(state, { cycleSteps: steps, from });
  }

  private reserveFor(cycleSteps: number): number {
    return Math.floor(
      Math.min(RESERVE.ofCycle * cycleSteps, RESERVE.stepsPerResidue * this.residues),
    );
  }

  /** The contrast of the current model, in millionths. */
  private get contrast(): number {
    return this.model.contrast * this.model.unit;
  }

  /**
   * Whether the thermometer corrects this cycle's temperatures. It applies only to the fine model.
   */
  private get isSteered(): boolean {
    return this.hasThermometer && this.model === this.models.at(-1);
  }

  /** The kernel may have served another job since the last turn. */
  private prepareKernel(turn: Turn): BoxedKernel {
    const kernel = this.kernel.use(this.protein);
    const { calls } = kernel;
    kernel.write(calls.guestRowsAddress(), this.model.rows);
    turn.seed(kernel, 'guests');
    return kernel;
  }

  /**
   * Loads the saved chain and prices, or returns false if they are invalid. The memory may come
   * from another machine, and nothing has checked it yet.
   */
  private resume({ numbers, bytes }: Section<typeof GUEST_FIELDS>): boolean {
    const { kernel, residues } = this;
    const { warmth, from, ...counts } = numbers;
    const isSound =
      Object.values(counts).every((count) => Number.isSafeInteger(count) && count >= 0) &&
      Math.min(counts.cycleSteps - 1, warmth - WARMTH.least, from, 1 - from) >= 0 &&
      bytes.length === residues - 1 + PRICE_BYTES * residues;
    if (!isSound) return false;
    this.useModelOf(counts.cycles);
    kernel.bonds.set(bytes.subarray(0, residues - 1));
    kernel.write(kernel.calls.pricesAddress(), bytes.subarray(residues - 1));
    return kernel.calls.loadGuests(this.model.kindCount) === 1;
  }

  private save(): Uint8Array {
    const { kernel, residues } = this;
    kernel.calls.storeGuests();
    const bytes = new Uint8Array(residues - 1 + PRICE_BYTES * residues);
    bytes.set(kernel.bonds);
    bytes.set(kernel.bytes(kernel.calls.pricesAddress(), PRICE_BYTES * residues), residues - 1);
    return bytes;
  }

  /**
   * Begins annealing from the member's fold, or from a new walk if that fold is missing or too
   * spread out for the kernel.
   */
  private begin(start: Fold, turn: Turn): { state: GuestState; fold: Fold } {
    const isGiven = start.conformation.length > 0 && this.kernel.load(start.conformation);
    // A member that is given a fold skips the first cycle, which would melt it wholly.
    const cycles = Number(isGiven);
    this.useModelOf(cycles);
    this.resetPrices();
    const loaded = this.loadFoldOrNewWalk(start);
    // Report a quickly quenched fold now, in case the run stops before a long chain's first cycle
    // ends.
    const fold = this.takeFold(turn, QUENCH.firstStepsPerResidue * this.residues) ?? loaded;
    const longestSteps = cycles * this.tuning.firstStepsPerResidue * this.residues;
    return { state: { ...numbersNamed(GUEST_FIELDS), cycles, longestSteps, warmth: 1 }, fold };
  }

  private useModelOf(cycles: number): void {
    this.model = this.models[cycles % this.models.length];
    this.loosening = 0;
    this.kernel.write(this.kernel.calls.guestMatrixAddress(), this.model.matrix);
  }

  private loosen(loosening: number): void {
    if (loosening === this.loosening) return;
    const { kernel, model } = this;
    this.loosening = loosening;
    kernel.calls.storeGuests();
    kernel.write(kernel.calls.guestMatrixAddress(), loosened(model, loosening));
    if (kernel.calls.loadGuests(model.kindCount) === 0) {
      this.loadFoldOrNewWalk({ conformation: NO_BYTES, energy: 0 });
    }
  }

  private resetPrices(): void {
    const { burials, bondExcesses, contrast } = this.model;
    const { ofBurial, fee } = this.tuning.firstPrice;
    const prices = burials.map(
      (burial, at) => ofBurial * burial + bondExcesses[at] + fee * contrast,
    );
    this.kernel.write(this.kernel.calls.pricesAddress(), prices);
  }

  /**
   * Loads a fold with the prices stored last, and returns it. A new walk replaces a fold that is
   * empty or too spread out.
   */
  private loadFoldOrNewWalk(fold: Fold): Fold {
    const { kernel, model } = this;
    const fits = fold.conformation.length > 0 && kernel.load(fold.conformation);
    if (fits && kernel.calls.loadGuests(model.kindCount) === 1) return fold;
    kernel.calls.growWalk(START_COMPACTNESS);
    return this.loadFoldOrNewWalk(kernel.chain());
  }

  /** Runs one leg, and returns the steps spent. */
  private runLeg(state: GuestState, mostSteps: number): number {
    const { calls } = this.kernel;
    const { contrast, priceScale } = this.model;
    const fraction = state.doneSteps / state.cycleSteps;
    const conditions = conditionsAt(this.tuning, state.from, fraction);
    const perStep = priceScale / Math.min(state.cycleSteps, SLOWEST_PRICES);
    const before = calls.spentSteps();
    this.loosen(looseningAt(this.tuning, this.residues, state.from, fraction));
    calls.sweepGuests(
      Math.ceil(Math.min(mostSteps, LONGEST_LEG_STEPS, state.cycleSteps / LEGS_PER_CYCLE)),
      conditions.temperature *
        (this.isSteered ? Math.min(state.warmth, WARMTH.most) : 1) *
        contrast,
      conditions.guestShare,
      conditions.ownRate * perStep,
      conditions.commonRate * perStep,
      this.reroutes,
    );
    // Forget early folds, so that the starting fold does not count as the cycle's result.
    if (fraction < MELTED) calls.forgetFolds();
    const isMeasured = this.isSteered && state.from < POLISHING_FROM;
    if (isMeasured && isCounted(fraction)) {
      state.slidesTried += calls.guestSlidesTried();
      state.slidesAccepted += calls.guestSlidesAccepted();
    }
    return calls.spentSteps() - before;
  }

  private isOver({ doneSteps, cycleSteps: steps }: GuestState): boolean {
    if (doneSteps < steps) return false;
    const overtime = OVERTIME.ofCycle * steps + OVERTIME.stepsPerResidue * this.residues;
    return this.kernel.calls.guestsLeft() === 0 || doneSteps > steps + overtime;
  }

  /**
   * Takes the kernel's lowest new fold, if there is one. Scores it under the true matrix, quenches
   * it, and reports it.
   */
  private takeFold(turn: Turn, quenchSteps: number): Fold | undefined {
    const { kernel, tuning } = this;
    if (kernel.calls.takeNewFold() === 0) return undefined;
    const holder = this.kernels.holding(this.protein, kernel.bonds.slice());
    holder.calls.forgetLowest();
    // Quench only in our own kernel, because no other kernel's random stream has been seeded.
    if (holder === kernel) {
      const coldest = Math.min(...tuning.temperatures) * this.contrast;
      this.tempering.quench(kernel, quenchSteps, coldest);
    }
    turn.offerLowest(holder);
    return holder.lowest();
  }

  /**
   * Ends a cycle, and returns the fold that the member keeps and that the next cycle starts from.
   */
  private endCycle(state: GuestState, held: Fold, turn: Turn): Fold {
    const { calls } = this.kernel;
    const { tuning } = this;
    const found = this.takeFold(
      turn,
      Math.min(QUENCH.longestSteps, QUENCH.ofCycle * state.cycleSteps),
    );
    if (found) turn.noteAnnealed(found.energy);
    const allowance = tuning.tolerance * this.contrast * calls.drawAllowance();
    const fold = found && found.energy <= held.energy + allowance ? found : held;

    Object.assign(state, nextThermometer(state, tuning.acceptance, this.residues));
    // Overtime comes out of the next cycle, which keeps the members in step.
    state.doneSteps = Math.min(
      state.doneSteps - state.cycleSteps,
      Math.floor(OVERTIME.ofCycle * state.cycleSteps),
    );
    if (2 * state.longestSteps >= settledSteps(this.residues)) state.settledCycles++;
    state.longestSteps = Math.max(state.longestSteps, state.cycleSteps);
    state.cycles++;

    calls.storeGuests();
    if (this.models.length > 1) {
      this.useModelOf(state.cycles);
      this.resetPrices();
    }
    // If the cycle found no fold, the chain goes on with its guests, so that its annealing is not
    // lost.
    if (found || calls.loadGuests(this.model.kindCount) === 0) this.loadFoldOrNewWalk(fold);
    return fold;
  }
}
