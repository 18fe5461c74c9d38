// The stability of sequences in one ensemble, on one thread.

import type { KernelModules } from '../kernel/kernel.js';
import type { StabilityCalls } from '../kernel/calls.js';
import { openStabilityKernel } from '../kernel/stability-kernel.js';
import type { Lattice } from '../lattices/lattice.js';
import { LATTICES } from '../lattices/lattices.js';
import { type Conformation, type Fold, shapeOf } from '../model/conformation.js';
import { contactEnergy, type EnergyModel } from '../model/energy-model.js';
import { type Chain, toFold } from '../model/scorer.js';
import { earlierIn, laterIn, rootOf } from './circuit.js';
import { contactsOf, type Ensemble } from './ensemble.js';
import { Evaluator, type Values } from './evaluator.js';
import {
  contactsOn,
  countLowest,
  type Folding,
  foldingOf,
  lowestPath,
  type Path,
  pathOf,
  rivalsOf,
} from './rivals.js';

export interface Conditions {
  model: EnergyModel;
  temperature: number;
}

/** A fold whose stability is asked for. */
export interface Native {
  conformation: Conformation;
  contacts: readonly number[];
  /** Absent if the fold is not among those of a list. */
  path?: Path;
}

/**
 * How a native fold stands against its rivals under one sequence. `energy` and `gap` are in
 * millionths.
 */
export interface Standing extends Folding {
  energy: number;
  /** The lowest rival's energy less the native fold's. */
  gap: number;
}

export interface Stability extends Standing, Fold {
  degeneracy: number;
}

export class StabilityOfFolds {
  private readonly calls: StabilityCalls;
  private readonly evaluator: Evaluator;
  private readonly lattice: Lattice;
  private readonly chain: Chain;
  private listedShapes?: Set<string>;
  private listedByContacts?: Map<string, Conformation>;

  constructor(
    modules: KernelModules,
    readonly ensemble: Ensemble,
  ) {
    const { residues, box } = ensemble;
    this.lattice = LATTICES[ensemble.lattice];
    this.chain = { lattice: this.lattice, kinds: new Uint8Array(residues), box };
    this.calls = openStabilityKernel(modules, this.lattice, residues, box);
    this.evaluator = new Evaluator(this.calls, ensemble);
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

  /** A cheaper `stabilities`, with only what a search among sequences or a table of mutants needs. */
  standings(sequences: readonly Uint8Array[], conditions: Conditions, native: Native): Standing[] {
    const { model, temperature } = conditions;
    return this.evaluator.map(sequences, model, temperature, (values, at) =>
      this.standingOf(values, energyOfContacts(native.contacts, sequences[at], model), native.path),
    );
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
    const { circuit, box } = this.ensemble;
    const { model, temperature } = conditions;
    return this.evaluator.map(sequences, model, temperature, (values, at) => {
      const { path, lowestBeside } = native
        ? { path: native.path, lowestBeside: undefined }
        : lowestPath(circuit, values);
      const conformation = native?.conformation ?? this.foldWith(contactsOn(circuit, path ?? []));
      const { energy } = toFold(
        { lattice: this.lattice, model, kinds: sequences[at], box },
        conformation,
      );
      if (!native && energy !== values.lowestAt(rootOf(circuit))) {
        throw new Error('the lowest fold does not score what the circuit says; please report it');
      }
      const { lnZ, foldedFraction, deltaG, gap } = this.standingOf(
        values,
        energy,
        path,
        lowestBeside,
      );
      const degeneracy = gap > 0 ? 1 : countLowest(circuit, values) + Number(!path && gap === 0);
      return { conformation, energy, lnZ, foldedFraction, deltaG, gap, degeneracy };
    });
  }

  private standingOf(values: Values, energy: number, path?: Path, lowestBeside?: number): Standing {
    const rivals = rivalsOf(this.ensemble.circuit, values, path, lowestBeside);
    const { lnZ, foldedFraction, deltaG } = foldingOf(energy, rivals, values.temperature);
    return { energy, lnZ, foldedFraction, deltaG, gap: rivals.lowest - energy };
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
