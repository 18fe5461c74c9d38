// A member's core threading: a series of trials, each of which takes a core and tries to thread the
// chain through it with more contacts than the member's best so far.

import type { BoxedKernel, Kernels } from '../../kernel/kernel.js';
import type { ThreadingTuning } from '../../lattices/tuning.js';
import type { Conformation } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import { isValid } from '../../model/scorer.js';
import type { SearchSpec } from '../job-spec.js';
import { coreContactsOf } from './core-pattern.js';
import {
  AFFORDABLE,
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
  /** The lowest energy of a fold that was threaded. */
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

  /** Updates `state`, and returns the bytes that go with it. */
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

  /** Makes a conformation's H residues the core. False if it is too spread out. */
  private adopt(conformation: Conformation): boolean {
    const fits = this.kernel.load(conformation);
    if (fits) this.kernel.calls.adoptChain();
    return fits;
  }

  /**
   * Half of the members follow Sbest. The others keep to their own best and start again when it
   * stagnates, so that one basin cannot capture them all.
   */
  private reconsiderBest(state: ThreadingState, { guidance: { sbest }, memberIndex }: Turn): void {
    const follows = memberIndex % 2 === 0 && !this.spec.without.includes('attraction');
    if (follows && sbest.energy < state.sbestEnergy && this.adopt(sbest.conformation)) {
      state.sbestEnergy = sbest.energy;
      const contacts = this.kernel.calls.contactsOfCore();
      if (contacts > state.bestContacts) this.improve(state, sbest.conformation, contacts);
    }
    const patience =
      RESTART.stepsPerResidue * this.residues + RESTART.ofAge * (state.age - state.stagnation);
    if (!follows && state.stagnation > patience) {
      state.bestContacts = state.age = state.stagnation = 0;
    }
  }

  private improve(state: ThreadingState, conformation: Conformation, contacts: number): void {
    if (contacts > state.bestContacts) state.stagnation = 0;
    state.bestContacts = contacts;
    this.best = conformation;
  }

  /** A factor between 1/spread and spread, spread about evenly on a logarithmic scale. */
  private scatter(spread: number): number {
    const draw = 2 * this.kernel.calls.randomFraction() - 1;
    const root = 1 + (Math.sqrt(spread) - 1) * Math.abs(draw);
    return draw < 0 ? 1 / (root * root) : root * root;
  }

  private chooseCore(state: ThreadingState, turn: Turn): void {
    const { calls } = this.kernel;
    const { coreSize, tuning } = this;
    this.reconsiderBest(state, turn);
    this.hasRoute = false;
    const varies = state.bestContacts > 0 && calls.randomFraction() < tuning.variationShare;
    if (varies && this.adopt(this.best)) {
      calls.annealCore(coreSize * tuning.variationStepsPerCell * this.scatter(10), tuning.warm, 0);
      calls.annealCore(coreSize * SETTLING_STEPS_PER_CELL, tuning.cold, 0);
      this.beginThreading(state, state.bestContacts, 'from the route');
      return;
    }
    calls.accreteCore();
    const affordable = Math.max(AFFORDABLE.stepsPerCell * coreSize, AFFORDABLE.ofAge * state.age);
    state.annealSteps = Math.min(
      affordable,
      tuning.annealStepsPerCellSquared * coreSize * coreSize * this.scatter(5),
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

  /** Returns the energy of the best fold that the leg made. */
  private thread(state: ThreadingState, steps: number, turn: Turn): number {
    const { calls } = this.kernel;
    const contacts = calls.thread(steps, state.goal);
    const energy = contacts < 0 ? Number.MAX_VALUE : this.keep(state, contacts, turn);
    const defects = Math.max(1, calls.closestMiss());
    const legs = steps / (LEG_STEPS_PER_RESIDUE * this.residues);
    state.legsWithoutProgress =
      defects < state.fewestDefects ? 0 : state.legsWithoutProgress + legs;
    state.fewestDefects = Math.min(state.fewestDefects, defects);

    if (contacts >= state.goal) this.aimAt(state, state.bestContacts + 1);
    else this.giveWayIfStalled(state);
    return energy;
  }

  /** Halves the way to the least goal worth having, or ends the trial if it is there already. */
  private giveWayIfStalled(state: ThreadingState): void {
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

  /** Takes the valid route that the kernel has left in its bonds. */
  private keep(state: ThreadingState, contacts: number, turn: Turn): number {
    const conformation = this.kernel.bonds.slice();
    // An equal one too: the best route drifts, so that variations of it do not repeat.
    if (contacts >= state.bestContacts) this.improve(state, conformation, contacts);
    const holder = this.kernels.holding(this.protein, conformation);
    holder.calls.forgetLowest();
    // A route short of its goal has H residues astray, which tempering is quick to bring in.
    const isPromising =
      contacts < state.goal && contacts > LONG_CHAIN.nearness * state.bestContacts;
    if (this.isLong && isPromising && holder === this.kernel) {
      this.tempering.polish(holder);
      const polished = holder.lowest().conformation;
      const gained = coreContactsOf(this.protein, this.pattern, polished);
      if (gained >= state.bestContacts) this.improve(state, polished, gained);
    }
    turn.offerLowest(holder);
    return holder.calls.lowestEnergy();
  }
}
