// The stability of sequences in one ensemble, on one thread.

import type { KernelModules } from '../kernel/kernel.js';
import type { StabilityCalls } from '../kernel/calls.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice } from '../lattices/lattice.js';
import { LATTICES } from '../lattices/lattices.js';
import { type Conformation, type Fold, shapeOf } from '../model/conformation.js';
import { type EnergyModel, fromMillionths } from '../model/energy-model.js';
import { type Chain, energyOf } from '../model/scorer.js';
import { contactsOf, type Ensemble, isGroupingQuicker } from './ensemble.js';
import { Evaluator, evaluatorBytes } from './evaluator.js';
import { LevelCounter, levelCounterBytes } from './levels.js';
import { MutantGroups } from './mutant-groups.js';
import {
  type Conditions,
  energyOfContacts,
  hasFewLevels,
  type Native,
  safeEnergy,
  scaleOf,
  type Weigher,
  type Weighing,
} from './weighing.js';

/**
 * How a native fold stands against its rivals under one sequence. `energy` and `gap` are in
 * millionths.
 */
export interface Standing {
  energy: number;
  lnZ: number;
  foldedFraction: number;
  deltaG: number;
  /** The lowest rival's energy less the native fold's. */
  gap: number;
}

export interface Stability extends Standing, Fold {
  degeneracy: number;
}

export type FreeEnergy = Pick<Standing, 'deltaG' | 'foldedFraction'>;

export class StabilityOfFolds {
  private readonly calls: StabilityCalls;
  /** Where the kernel's memory for each method begins. A method is set up when it is first used. */
  private readonly starts: { evaluator: number; counter: number };
  private evaluator?: Evaluator;
  private counter?: LevelCounter;
  private groups?: MutantGroups;
  private readonly foldContacts: Int32Array;
  private readonly walk: Uint8Array;
  private readonly lattice: Lattice;
  private readonly chain: Chain;
  private listedShapes?: Set<string>;
  private listedByContacts?: Map<string, Conformation>;

  constructor(
    private readonly modules: KernelModules,
    readonly ensemble: Ensemble,
  ) {
    const { residues, box, circuit, table } = ensemble;
    this.lattice = LATTICES[ensemble.lattice];
    this.chain = { lattice: this.lattice, kinds: new Uint8Array(residues), box };
    this.calls = openStabilityKernel(modules, this.lattice, residues, box);
    const counterBytes = table ? levelCounterBytes(table, circuit) : 0;
    const start = this.calls.openTables(counterBytes + evaluatorBytes(ensemble));
    this.starts = { counter: start, evaluator: start + counterBytes };
    const { buffer } = this.calls.memory;
    this.foldContacts = new Int32Array(buffer, this.calls.foldContactsAddress());
    this.walk = new Uint8Array(buffer, this.calls.walkAddress());
  }

  /** Refuses a conformation that is invalid, or that does not fit the box. */
  native(conformation: Conformation): Native {
    const { lattice, ensemble } = this;
    const contacts = contactsOf(this.chain, conformation);
    this.listedShapes ??=
      ensemble.listed && new Set(ensemble.listed.map((fold) => shapeOf(lattice, fold)));
    const isCompeting = this.listedShapes?.has(shapeOf(lattice, conformation)) ?? true;
    return { conformation, contacts, isCompeting };
  }

  /** A cheaper `stabilities`, with only what a search among sequences needs. */
  standings(sequences: readonly Uint8Array[], conditions: Conditions, native: Native): Standing[] {
    const { model, temperature } = conditions;
    return this.weigherFor(model)
      .weigh(sequences, { model, temperature, native, countsLowest: false })
      .map((weighing) => standingOf(weighing, temperature));
  }

  /**
   * The stability of `native` under each sequence. Without `native`, each sequence takes one of its
   * lowest folds.
   */
  stabilities(
    sequences: readonly Uint8Array[],
    { model, temperature }: Conditions,
    native?: Native,
  ): Stability[] {
    const { lattice, box } = this.chain;
    const request = { model, temperature, native, countsLowest: true };
    return this.weigherFor(model)
      .weigh(sequences, request)
      .map((weighing, at) => {
        const conformation = native?.conformation ?? this.foldWith(weighing.contacts);
        const { energy, lnZ, foldedFraction, deltaG, gap } = standingOf(weighing, temperature);
        if (energyOf({ lattice, model, kinds: sequences[at], box }, conformation) !== energy) {
          throw new Error('a fold does not score what the circuit says; please report it');
        }
        const isOneMore = gap === 0 && native?.isCompeting === false;
        const degeneracy = gap > 0 ? 1 : weighing.lowestFolds + Number(isOneMore);
        return { conformation, energy, lnZ, foldedFraction, deltaG, gap, degeneracy };
      });
  }

  /** For each residue, and each other kind in its place, the free energy of `native`. */
  mutants(
    kinds: Uint8Array,
    conditions: Conditions,
    native: Native,
  ): (residue: number, kind: number) => FreeEnergy {
    const { model, temperature } = conditions;
    const groups = this.groupsFor(conditions);
    if (groups) {
      const weights = groups.rivalsWeights(kinds, conditions, native);
      return (residue, kind) => {
        const energy = energyOfContacts(native.contacts, kinds.with(residue, kind), model);
        // These weights are plain sums, as if the lowest rival had no energy.
        const rivals = { lowestRival: 0, rivalsWeight: weights[residue][kind] };
        return standingOf({ energy, ...rivals }, temperature);
      };
    }
    const others = model.alphabet.length - 1;
    const variants = Array.from({ length: kinds.length * others }, (_, at) => {
      const [residue, other] = [Math.floor(at / others), at % others];
      return kinds.with(residue, other + Number(other >= kinds[residue]));
    });
    const standings = this.standings(variants, conditions, native);
    return (residue, kind) => standings[residue * others + kind - Number(kind > kinds[residue])];
  }

  /** Undefined if the groups' sums could overflow, or if it is quicker to weigh each mutant. */
  private groupsFor({ model, temperature }: Conditions): MutantGroups | undefined {
    const { modules, lattice, ensemble } = this;
    const furthest = scaleOf(model).strongest * ensemble.circuit.mostContacts;
    if (furthest >= safeEnergy(temperature)) return undefined;
    if (!isGroupingQuicker(ensemble, model.alphabet.length)) return undefined;
    this.groups ??= new MutantGroups(
      openStabilityKernel(modules, lattice, ensemble.residues),
      ensemble,
    );
    return this.groups.areTooMany ? undefined : this.groups;
  }

  private weigherFor(model: EnergyModel): Weigher {
    const { calls, ensemble, starts } = this;
    const { circuit, table } = ensemble;
    return table && hasFewLevels(model, circuit)
      ? (this.counter ??= new LevelCounter(calls, starts.counter, circuit, table))
      : (this.evaluator ??= new Evaluator(calls, starts.evaluator, ensemble));
  }

  /** The circuit keeps no folds, so one with these contacts is looked up or searched for. */
  private foldWith(contacts: Int32Array): Conformation {
    const { listed, residues } = this.ensemble;
    this.listedByContacts ??=
      listed && new Map(listed.map((fold) => [contactsOf(this.chain, fold).join(), fold]));
    const known = this.listedByContacts?.get(contacts.join());
    if (known) return known;
    this.foldContacts.set(contacts);
    this.calls.findWalk(contacts.length);
    return this.walk.slice(0, residues - 1);
  }
}

/** Nothing here can overflow, however low the temperature. */
function standingOf(
  { energy, lowestRival, rivalsWeight }: Pick<Weighing, 'energy' | 'lowestRival' | 'rivalsWeight'>,
  temperature: number,
): Standing {
  const gap = fromMillionths(lowestRival - energy);
  const lnWeight = Math.log(rivalsWeight);
  // The logarithm of the rivals' weight over the native fold's.
  const odds = lnWeight - gap / temperature;
  const lesserShare = Math.exp(-Math.abs(odds));
  const lnLarger =
    odds > 0
      ? lnWeight - fromMillionths(lowestRival) / temperature
      : -fromMillionths(energy) / temperature;
  return {
    energy,
    lnZ: lnLarger + Math.log1p(lesserShare),
    foldedFraction: (odds > 0 ? lesserShare : 1) / (1 + lesserShare),
    deltaG: temperature * lnWeight - gap,
    gap: lowestRival - energy,
  };
}
