// The stability of sequences in one ensemble, on one thread.

import type { KernelModules } from '../kernel/kernel.js';
import type { StabilityCalls } from '../kernel/calls.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice } from '../lattices/lattice.js';
import { LATTICES } from '../lattices/lattices.js';
import { type Conformation, type Fold, shapeOf } from '../model/conformation.js';
import { contactEnergy, type EnergyModel, fromMillionths } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { type Chain, energyOf } from '../model/scorer.js';
import { earlierIn, laterIn } from './circuit.js';
import { contactsOf, type Ensemble } from './ensemble.js';
import { Evaluator, evaluatorBytes } from './evaluator.js';
import { hasFewLevels, LevelCounter, levelCounterBytes } from './levels.js';
import { pathOf } from './rivals.js';
import type { Conditions, Native, Rivals, Weigher, Weighing } from './weighing.js';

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

interface FoldAndRivals extends Fold {
  rivals: Rivals;
}

export class StabilityOfFolds {
  private readonly calls: StabilityCalls;
  /** Where the kernel's memory for each method begins. A method is set up when it is first used. */
  private readonly starts: { evaluator: number; counter: number };
  private evaluator?: Evaluator;
  private counter?: LevelCounter;
  private readonly lattice: Lattice;
  private readonly chain: Chain;
  private listedShapes?: Set<string>;
  private listedByContacts?: Map<string, Conformation>;

  constructor(
    modules: KernelModules,
    readonly ensemble: Ensemble,
  ) {
    const { residues, box, circuit, program, table } = ensemble;
    this.lattice = LATTICES[ensemble.lattice];
    this.chain = { lattice: this.lattice, kinds: new Uint8Array(residues), box };
    this.calls = openStabilityKernel(modules, this.lattice, residues, box);
    const counterBytes = table ? levelCounterBytes(table, circuit) : 0;
    const start = this.calls.openSlots(evaluatorBytes(program) + counterBytes);
    this.starts = { evaluator: start, counter: start + evaluatorBytes(program) };
  }

  /** Refuses a conformation that is invalid, or that does not fit the box. */
  native(conformation: Conformation): Native {
    const { lattice, ensemble } = this;
    const contacts = contactsOf(this.chain, conformation);
    this.listedShapes ??=
      ensemble.listed && new Set(ensemble.listed.map((fold) => shapeOf(lattice, fold)));
    const isCompeting = this.listedShapes?.has(shapeOf(lattice, conformation)) ?? true;
    return {
      conformation,
      contacts,
      path: isCompeting ? pathOf(ensemble.circuit, contacts) : undefined,
    };
  }

  /** A cheaper `stabilities`, with only what a search among sequences needs. */
  standings(sequences: readonly Uint8Array[], conditions: Conditions, native: Native): Standing[] {
    return this.weigh(sequences, conditions, native, false);
  }

  /** Cheaper still, with only what a table of mutants needs. */
  freeEnergies(
    sequences: readonly Uint8Array[],
    conditions: Conditions,
    native: Native,
  ): Pick<Standing, 'deltaG' | 'foldedFraction'>[] {
    return this.weigh(sequences, conditions, native, true);
  }

  /**
   * The stability of `native` under each sequence. Without `native`, each sequence takes one of its
   * lowest folds.
   */
  stabilities(
    sequences: readonly Uint8Array[],
    conditions: Conditions,
    native?: Native,
  ): Stability[] {
    const { lattice, box } = this.chain;
    const { model, temperature } = conditions;
    const isCompeting = !native || native.path !== undefined;
    return this.weigherFor(model).map(sequences, conditions, (weighing, at) => {
      const protein = { lattice, model, kinds: sequences[at], box };
      const { conformation, energy, rivals } = native
        ? givenFold(protein, weighing, native)
        : this.lowestFold(protein, weighing);
      const { lnZ, foldedFraction, deltaG, gap } = standingOf(energy, rivals, temperature);
      const degeneracy = gap > 0 ? 1 : weighing.countLowest() + Number(!isCompeting && gap === 0);
      return { conformation, energy, lnZ, foldedFraction, deltaG, gap, degeneracy };
    });
  }

  private weigh(
    sequences: readonly Uint8Array[],
    conditions: Conditions,
    native: Native,
    onlyWeights: boolean,
  ): Standing[] {
    const { model, temperature } = conditions;
    const read = (weighing: Weighing, at: number): Standing => {
      const energy = energyOfContacts(native.contacts, sequences[at], model);
      return standingOf(energy, weighing.rivalsOf(native, energy), temperature);
    };
    return this.weigherFor(model).map(sequences, conditions, read, onlyWeights);
  }

  private weigherFor(model: EnergyModel): Weigher {
    const { calls, ensemble, starts } = this;
    const { circuit, table } = ensemble;
    return table && hasFewLevels(model, circuit)
      ? (this.counter ??= new LevelCounter(calls, starts.counter, circuit, table))
      : (this.evaluator ??= new Evaluator(calls, starts.evaluator, ensemble));
  }

  private lowestFold(protein: Protein, weighing: Weighing): FoldAndRivals {
    const { contacts, energy, rivals } = weighing.lowestFold();
    const conformation = this.foldWith(contacts);
    if (energyOf(protein, conformation) !== energy) {
      throw new Error('the lowest fold does not score what the circuit says; please report it');
    }
    return { conformation, energy, rivals };
  }

  /** The circuit keeps no folds, so one with these contacts is looked up or searched for. */
  private foldWith(contacts: readonly number[]): Conformation {
    const { listed, residues } = this.ensemble;
    this.listedByContacts ??=
      listed && new Map(listed.map((fold) => [contactsOf(this.chain, fold).join(), fold]));
    const known = this.listedByContacts?.get(contacts.join());
    if (known) return known;
    const { calls } = this;
    // For each residue, a set of 64 bits.
    const wanted = new Int32Array(calls.memory.buffer, calls.wantedAddress(), 2 * residues).fill(0);
    for (const contact of contacts) {
      wanted[2 * laterIn(contact) + (earlierIn(contact) >> 5)] |= 1 << (earlierIn(contact) & 31);
    }
    calls.findWalk();
    return new Uint8Array(calls.memory.buffer, calls.walkAddress(), residues - 1).slice();
  }
}

function energyOfContacts(
  contacts: readonly number[],
  kinds: Uint8Array,
  model: EnergyModel,
): number {
  let energy = 0;
  for (const contact of contacts) {
    energy += contactEnergy(model, kinds[earlierIn(contact)], kinds[laterIn(contact)]);
  }
  return energy;
}

function givenFold(protein: Protein, weighing: Weighing, native: Native): FoldAndRivals {
  const { conformation } = native;
  const energy = energyOf(protein, conformation);
  return { conformation, energy, rivals: weighing.rivalsOf(native, energy) };
}

/**
 * The native fold's stability, given its `energy` in millionths. Nothing here can overflow, however
 * low the temperature.
 */
function standingOf(energy: number, rivals: Rivals, temperature: number): Standing {
  const gap = fromMillionths(rivals.lowest - energy);
  const lnWeight = Math.log(rivals.weight);
  // The logarithm of the rivals' weight over the native fold's.
  const odds = lnWeight - gap / temperature;
  const lesserShare = Math.exp(-Math.abs(odds));
  const lnLarger =
    odds > 0
      ? lnWeight - fromMillionths(rivals.lowest) / temperature
      : -fromMillionths(energy) / temperature;
  return {
    energy,
    lnZ: lnLarger + Math.log1p(lesserShare),
    foldedFraction: (odds > 0 ? lesserShare : 1) / (1 + lesserShare),
    deltaG: temperature * lnWeight - gap,
    gap: rivals.lowest - energy,
  };
}
