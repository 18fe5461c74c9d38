// A member's core threading; kernel/assembly/threading.ts explains the method. The member runs a
// series of trials. Each trial takes a hydrophobic core, and tries to lay the chain through it with
// more contacts than the member's best so far. A trial goes through these phases:
//
//     Choosing --- a new core ---> AnnealingCore ---> Threading --- stalled ---> Choosing
//         `------- a variation of the best core ---------^

import type { BoxedKernel, Kernels } from '../../kernel/kernel.js';
import type { ThreadingTuning } from '../../lattices/tuning.js';
import type { Conformation } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import { isValid } from '../../model/scorer.js';
import type { SearchSpec } from '../job-spec.js';
import { coreContactsOf } from './core-pattern.js';
import {
  ANNEAL_CAP,
  ANNEALING_STAGES,
  LEG_STEPS_PER_RESIDUE,
  LONG_CHAIN,
  RESTART,
  SETTLING_STEPS_PER_CELL,
} from './threading-tuning.js';
import type { Tempering } from './tempering.js';
import { INITIAL_THREADING, Phase, type ThreadingState } from './threading-state.js';
import type { Turn } from './turn.js';

const WORD_BYTES = 4;
/** Far more than any route has. */
const MANY_DEFECTS = 1e6;

interface ThreadingResult {
  saved: Uint8Array;
  /** The lowest energy among the folds that threading made in this turn. */
  lowest: number;
}

/** Threads for one member at a time. */
export class Threading {
  private readonly kernel: BoxedKernel;
  private readonly residues: number;
  private readonly coreSize: number;
  private readonly isLong: boolean;
  private best: Conformation;
  private hasRoute = false;

  constructor(
    private readonly spec: SearchSpec,
    private readonly protein: Protein,
    private readonly kernels: Kernels,
    private readonly pattern: Uint8Array,
    private readonly tempering: Tempering,
    private readonly tuning: ThreadingTuning,
  ) {
    this.kernel = kernels.boxed(protein);
    this.residues = pattern.length;
    this.isLong = this.residues > this.tuning.longChain;
    this.coreSize = pattern.reduce((count, isCore) => count + isCore, 0);
    this.best = new Uint8Array(this.residues - 1);
  }

  /**
   * Threads for about `steps`. Updates `state`, and returns the bytes to pass as `saved` next time.
   */
  takeTurn(state: ThreadingState, saved: Uint8Array, turn: Turn, steps: number): ThreadingResult {
    // The kernel may have served another job since the last turn.
    const { calls } = this.kernel.use(this.protein);
    this.kernel.write(calls.hydrophobicAddress(), this.pattern);
    calls.surveySequence();
    turn.seed(this.kernel, 'threading');
    const end = calls.spentSteps() + steps;
    this.restore(state, saved, turn);
    let lowest = Number.MAX_VALUE;
    do {
      const before = calls.spentSteps();
      const legSteps = Math.max(1, Math.min(end - before, LEG_STEPS_PER_RESIDUE * this.residues));
      if (state.phase === Phase.AnnealingCore) this.annealCore(state, legSteps);
      else if (state.phase === Phase.Threading) {
        lowest = Math.min(lowest, this.thread(state, legSteps, turn));
      } else this.chooseCore(state, turn);
      state.age += calls.spentSteps() - before;
      state.stagnation += calls.spentSteps() - before;
    } while (calls.spentSteps() < end);
    turn.countEvaluations(this.kernel);
    return { saved: this.save(), lowest };
  }

  /** The bytes are the best route's bonds, the current route's bonds, and the kernel's snapshot. */
  private save(): Uint8Array {
    const { kernel } = this;
    if (!this.hasRoute) kernel.calls.threadAfresh();
    const words = kernel.bytes(
      kernel.calls.snapshotAddress(),
      WORD_BYTES * kernel.calls.saveThreading(),
    );
    const saved = new Uint8Array(2 * this.best.length + words.length);
    saved.set(this.best);
    saved.set(kernel.bonds, this.best.length);
    saved.set(words, 2 * this.best.length);
    return saved;
  }

  private restore(state: ThreadingState, saved: Uint8Array, turn: Turn): void {
    const { kernel } = this;
    const bonds = this.residues - 1;
    const words = saved.subarray(2 * bonds, 2 * bonds + 4 * WORD_BYTES * this.residues);
    kernel.bonds.set(saved.subarray(bonds, 2 * bonds));
    kernel.bytes(kernel.calls.snapshotAddress(), words.length).set(words);
    // The coordinator cannot check a member's memory, and the kernel trusts what it loads.
    const isSound = saved.length > 0 && isValid(this.protein, saved.subarray(0, bonds));
    this.hasRoute =
      isSound && kernel.calls.restoreThreading(Math.floor(words.length / WORD_BYTES)) === 1;
    this.best = this.hasRoute ? saved.subarray(0, bonds) : new Uint8Array(bonds);
    if (this.hasRoute) return;
    Object.assign(state, INITIAL_THREADING);
    this.chooseCore(state, turn);
  }

  /** Makes a conformation's H residues the core. False if it does not fit in the kernel's grid. */
  private adopt(conformation: Conformation): boolean {
    const fits = this.kernel.load(conformation);
    if (fits) this.kernel.calls.adoptChain();
    return fits;
  }

  /**
   * Even members adopt Sbest, the job's best fold, if it has more contacts than their own best. Odd
   * members keep their own, and start again when it stagnates, so that one basin cannot capture all members.
   */
  private reconsiderBest(state: ThreadingState, { guidance: { sbest }, memberIndex }: Turn): void {
    const follows = memberIndex % 2 === 0 && !this.spec.without.includes('attraction');
    if (follows && sbest.energy < state.sbestEnergy && this.adopt(sbest.conformation)) {
      state.sbestEnergy = sbest.energy;
      const contacts = this.kernel.calls.contactsOfCore();
      if (contacts > state.bestContacts) this.recordBest(state, sbest.conformation, contacts);
    }
    const patience =
      RESTART.stepsPerResidue * this.residues + RESTART.ofAge * (state.age - state.stagnation);
    if (!follows && state.stagnation > patience) {
      state.bestContacts = state.age = state.stagnation = 0;
    }
  }

  private recordBest(state: ThreadingState, conformation: Conformation, contacts: number): void {
    if (contacts > state.bestContacts) state.stagnation = 0;
    state.bestContacts = contacts;
    this.best = conformation;
  }

  /** A random factor between 1/spread and spread, about uniform on a logarithmic scale. */
  private randomFactor(spread: number): number {
    const draw = 2 * this.kernel.calls.randomFraction() - 1;
    const root = 1 + (Math.sqrt(spread) - 1) * Math.abs(draw);
    return draw < 0 ? 1 / (root * root) : root * root;
  }

  /** Starts a trial, with either a variation of the best core or a new core. */
  private chooseCore(state: ThreadingState, turn: Turn): void {
    const { calls } = this.kernel;
    const { coreSize, tuning } = this;
    this.reconsiderBest(state, turn);
    this.hasRoute = false;
    const varies = state.bestContacts > 0 && calls.randomFraction() < tuning.variationShare;
    if (varies && this.adopt(this.best)) {
      calls.annealCore(
        coreSize * tuning.variationStepsPerCell * this.randomFactor(10),
        tuning.warm,
        0,
      );
      calls.annealCore(coreSize * SETTLING_STEPS_PER_CELL, tuning.cold, 0);
      this.beginThreading(state, state.bestContacts, 'from the route');
      return;
    }
    calls.accreteCore();
    const affordable = Math.max(ANNEAL_CAP.stepsPerCell * coreSize, ANNEAL_CAP.ofAge * state.age);
    state.annealSteps = Math.min(
      affordable,
      tuning.annealStepsPerCellSquared * coreSize * coreSize * this.randomFactor(5),
    );
    state.annealedSteps = 0;
    state.slack = Math.floor(
      tuning.slackPerCell * coreSize * calls.randomFraction() * calls.randomFraction(),
    );
    state.phase = Phase.AnnealingCore;
  }

  private annealCore(state: ThreadingState, legSteps: number): void {
    const { hot, cold } = this.tuning;
    const steps = Math.max(1, Math.ceil(Math.min(legSteps, state.annealSteps / ANNEALING_STAGES)));
    const fraction = Math.min(1, (state.annealedSteps + steps) / state.annealSteps);
    this.kernel.calls.annealCore(steps, hot + (cold - hot) * fraction, state.slack);
    this.hasRoute = false;
    state.annealedSteps += steps;
    if (fraction === 1) this.beginThreading(state, state.bestContacts + 1, 'afresh');
  }

  /** Starts to thread the core, or ends the trial if the core has fewer than `leastContacts`. */
  private beginThreading(
    state: ThreadingState,
    leastContacts: number,
    how: 'afresh' | 'from the route',
  ): void {
    const { calls } = this.kernel;
    const contacts = calls.contactsOfCore();
    state.phase = Phase.Choosing;
    if (contacts < leastContacts) return;
    if (how === 'afresh') calls.threadAfresh();
    else calls.threadFromRoute();
    this.hasRoute = true;
    this.aimAt(state, Math.max(contacts, state.bestContacts + 1));
  }

  private aimAt(state: ThreadingState, goal: number): void {
    Object.assign(state, {
      phase: Phase.Threading,
      goal,
      fewestDefects: MANY_DEFECTS,
      legsWithoutProgress: 0,
    });
  }

  /**
   * Threads for one leg. Returns the energy of its best fold, or Number.MAX_VALUE if it made none.
   */
  private thread(state: ThreadingState, steps: number, turn: Turn): number {
    const { calls } = this.kernel;
    const contacts = calls.thread(steps, state.goal);
    const energy = contacts < 0 ? Number.MAX_VALUE : this.keepRoute(state, contacts, turn);
    const defects = Math.max(1, calls.closestMiss());
    const legs = steps / (LEG_STEPS_PER_RESIDUE * this.residues);
    state.legsWithoutProgress =
      defects < state.fewestDefects ? 0 : state.legsWithoutProgress + legs;
    state.fewestDefects = Math.min(state.fewestDefects, defects);

    if (contacts >= state.goal) this.aimAt(state, state.bestContacts + 1);
    else this.lowerGoalIfStalled(state);
    return energy;
  }

  /**
   * If the trial has stalled, lowers its goal halfway to one contact above the member's best. If
   * the goal is that low already, ends the trial.
   */
  private lowerGoalIfStalled(state: ThreadingState): void {
    const { patientLegsPerResidue, patienceAboveNext } = this.tuning;
    const { goal, fewestDefects, legsWithoutProgress } = state;
    const mostLegs =
      patientLegsPerResidue * this.residues * (this.isLong ? LONG_CHAIN.patience : 1);
    // The nearer the miss, the longer it is worth going on.
    const patience = mostLegs / (fewestDefects * Math.sqrt(fewestDefects));
    const next = state.bestContacts + 1;
    if (goal > next && legsWithoutProgress > patience * patienceAboveNext) {
      this.aimAt(state, Math.floor((goal + next) / 2));
    } else if (legsWithoutProgress > patience) {
      state.phase = Phase.Choosing;
    }
  }

  /**
   * Records the valid route that the kernel has left in its bonds, and returns the fold's energy.
   */
  private keepRoute(state: ThreadingState, contacts: number, turn: Turn): number {
    const conformation = this.kernel.bonds.slice();
    // An equally good route also replaces the best, so that variations of the best do not repeat.
    if (contacts >= state.bestContacts) this.recordBest(state, conformation, contacts);
    const holder = this.kernels.holding(this.protein, conformation);
    holder.calls.forgetLowest();
    // A route short of its goal has H residues astray, which tempering is quick to bring in.
    const isPromising =
      contacts < state.goal && contacts > LONG_CHAIN.nearness * state.bestContacts;
    if (this.isLong && isPromising && holder === this.kernel) {
      this.tempering.polish(holder);
      const polished = holder.lowest().conformation;
      const gained = coreContactsOf(this.protein, this.pattern, polished);
      if (gained >= state.bestContacts) this.recordBest(state, polished, gained);
    }
    turn.offerLowest(holder);
    return holder.calls.lowestEnergy();
  }
}
