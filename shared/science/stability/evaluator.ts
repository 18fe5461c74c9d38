// Gives every node of a circuit its values under a sequence: by the kernel, eight sequences at a time,
// or else by a slower pass that cannot overflow.

import type { StabilityCalls } from '../kernel/calls.js';
import { type EnergyModel, fromMillionths } from '../model/energy-model.js';
import {
  type Circuit,
  contactAt,
  earlierIn,
  foldsAt,
  laterIn,
  LEAF,
  NO_FOLDS,
  withAt,
  withoutAt,
} from './circuit.js';
import type { Ensemble } from './ensemble.js';
import { type Program, UNKEPT } from './program.js';
import { type Values, weighingOf } from './rivals.js';
import { boltzmann, type Conditions, LANES, type Weigher, type Weighing } from './weighing.js';

/** A slot has LANES weights of 8 bytes, and then LANES energies of 4. */
const SLOT_BYTES = 12 * LANES;
/** The lowest energy of an empty set of folds. The kernel's energies are 32-bit. */
const NO_ENERGY = 2 ** 31 - 1;
/** Leaves room below the largest double, e^709, for the sum over billions of folds. */
const LARGEST_EXPONENT = 640;

/**
 * The slower pass, which cannot overflow. It keeps each node's weight relative to the node's own
 * lowest fold, at the cost of one exponential for each node.
 */
class CarefulValues implements Values {
  private readonly lowest: Float64Array;
  private readonly multiples: Float64Array;
  energies: Int32Array = new Int32Array(0);
  temperature = 1;

  constructor(private readonly nodes: Int32Array) {
    this.lowest = new Float64Array(nodes.length / 3);
    this.multiples = new Float64Array(nodes.length / 3);
  }

  under(energies: Int32Array, temperature: number): this {
    const { nodes, lowest, multiples } = this;
    this.energies = energies;
    this.temperature = temperature;
    lowest[NO_FOLDS] = Infinity;
    for (let node = NO_FOLDS + 1; node < lowest.length; node++) {
      const contact = contactAt(nodes, node);
      if (contact === LEAF) {
        multiples[node] = foldsAt(nodes, node);
        continue;
      }
      const without = withoutAt(nodes, node);
      const withIt = withAt(nodes, node);
      const rise = energies[contact] + lowest[withIt] - lowest[without];
      const factor = without === NO_FOLDS ? 0 : boltzmann(Math.abs(rise), temperature);
      lowest[node] = rise < 0 ? energies[contact] + lowest[withIt] : lowest[without];
      multiples[node] =
        rise < 0
          ? multiples[withIt] + factor * multiples[without]
          : multiples[without] + factor * multiples[withIt];
    }
    return this;
  }

  lowestAt(node: number): number {
    return this.lowest[node];
  }

  weightAt(node: number, contact: number, above: number, base: number): number {
    const lowest = above + (contact === LEAF ? 0 : this.energies[contact]) + this.lowest[node];
    return this.multiples[node] * boltzmann(lowest - base, this.temperature);
  }
}

/**
 * Reads one sequence's values from the kernel's slots. A value that the pass did not keep is
 * computed again.
 */
class LaneValues implements Values {
  readonly energies: Int32Array;
  /** The slots, seen from this lane's first weight and from its first energy. */
  readonly weights: Float64Array;
  readonly lowest: Int32Array;
  temperature = 1;
  /** Caches the last exponential, since the next branch along a path mostly needs the same. */
  private readonly latest = { exponent: 0, value: 1 };

  constructor(
    private readonly nodes: Int32Array,
    private readonly slots: Int32Array,
    contacts: number,
    buffer: ArrayBuffer,
    start: number,
    lane: number,
  ) {
    this.energies = new Int32Array(contacts);
    this.weights = new Float64Array(buffer, start + 8 * lane);
    this.lowest = new Int32Array(buffer, start + 8 * LANES + 4 * lane);
  }

  fill(slot: number, weight: number, lowest: number): void {
    this.weights[slot * (SLOT_BYTES / 8)] = weight;
    this.lowest[slot * (SLOT_BYTES / 4)] = lowest;
  }

  lowestAt(node: number): number {
    const { nodes } = this;
    const slot = this.slots[node];
    if (slot !== UNKEPT) return this.lowest[slot * (SLOT_BYTES / 4)];
    return Math.min(
      this.lowestAt(withoutAt(nodes, node)),
      this.energies[contactAt(nodes, node)] + this.lowestAt(withAt(nodes, node)),
    );
  }

  private sumBelow(node: number): number {
    const { nodes, weights } = this;
    const slot = this.slots[node];
    if (slot !== UNKEPT) return weights[slot * (SLOT_BYTES / 8)];
    const factor = weights[contactAt(nodes, node) * (SLOT_BYTES / 8)];
    return this.sumBelow(withoutAt(nodes, node)) + factor * this.sumBelow(withAt(nodes, node));
  }

  weightAt(node: number, contact: number, above: number, base: number): number {
    const { latest } = this;
    const exponent = fromMillionths(base - above) / this.temperature;
    if (exponent !== latest.exponent) latest.value = Math.exp((latest.exponent = exponent));
    const factor = contact === LEAF ? 1 : this.weights[contact * (SLOT_BYTES / 8)];
    return this.sumBelow(node) * factor * latest.value;
  }
}

export function evaluatorBytes({ slotCount, instructions }: Program): number {
  return slotCount * SLOT_BYTES + instructions.byteLength;
}

export class Evaluator implements Weigher {
  private readonly circuit: Circuit;
  private readonly lanes: LaneValues[];
  private readonly programStart: number;
  private readonly programEnd: number;
  private careful?: CarefulValues;
  private factors?: { model: EnergyModel; temperature: number; byPair: Float64Array };

  /** It takes `evaluatorBytes` of the kernel's memory, from `start` on. */
  constructor(
    private readonly calls: StabilityCalls,
    start: number,
    { circuit, program }: Ensemble,
  ) {
    const { instructions, slots, slotCount } = program;
    const { nodes, contacts } = (this.circuit = circuit);
    const { buffer } = calls.memory;
    this.programStart = start + slotCount * SLOT_BYTES;
    this.programEnd = this.programStart + instructions.byteLength;
    const addresses = new Int32Array(buffer, this.programStart, instructions.length);
    for (let at = 0; at < addresses.length; at++) {
      addresses[at] = start + instructions[at] * SLOT_BYTES;
    }
    this.lanes = Array.from(
      { length: LANES },
      (_, lane) => new LaneValues(nodes, slots, contacts.length, buffer, start, lane),
    );
    for (let node = 0; node < slots.length; node++) {
      if (contactAt(nodes, node) !== LEAF) continue;
      for (const lane of this.lanes) {
        lane.fill(slots[node], foldsAt(nodes, node), node === NO_FOLDS ? NO_ENERGY : 0);
      }
    }
  }

  private factorsFor(model: EnergyModel, temperature: number): Float64Array {
    if (this.factors?.model !== model || this.factors.temperature !== temperature) {
      const byPair = Float64Array.from(model.contacts, (energy) => boltzmann(energy, temperature));
      this.factors = { model, temperature, byPair };
    }
    return this.factors.byPair;
  }

  /** Enters a sequence's contacts. False if the kernel's numbers could overflow. */
  private load(
    lane: LaneValues,
    kinds: Uint8Array,
    model: EnergyModel,
    temperature: number,
  ): boolean {
    const { contacts, mostContacts } = this.circuit;
    const factors = this.factorsFor(model, temperature);
    let strongest = 0;
    for (let at = 0; at < contacts.length; at++) {
      const pair =
        kinds[earlierIn(contacts[at])] * model.alphabet.length + kinds[laterIn(contacts[at])];
      lane.fill(at, factors[pair], (lane.energies[at] = model.contacts[pair]));
      strongest = Math.max(strongest, Math.abs(model.contacts[pair]));
    }
    lane.temperature = temperature;
    const furthest = strongest * mostContacts;
    return furthest < NO_ENERGY && fromMillionths(furthest) < LARGEST_EXPONENT * temperature;
  }

  map<T>(
    sequences: readonly Uint8Array[],
    { model, temperature }: Conditions,
    read: (weighing: Weighing, index: number) => T,
    onlyWeights?: boolean,
  ): T[] {
    const results: T[] = [];
    const pass = onlyWeights ? 'runWeights' : 'runProgram';
    for (let first = 0; first < sequences.length; first += LANES) {
      const areSafe = sequences
        .slice(first, first + LANES)
        .map((kinds, lane) => this.load(this.lanes[lane], kinds, model, temperature));
      if (areSafe.includes(true)) this.calls[pass](this.programStart, this.programEnd);
      areSafe.forEach((isSafe, at) => {
        const lane = this.lanes[at];
        const values = isSafe
          ? lane
          : (this.careful ??= new CarefulValues(this.circuit.nodes)).under(
              lane.energies,
              temperature,
            );
        // A safe sequence's weights cannot overflow, so they need not be relative to its lowest fold.
        const reference = onlyWeights && isSafe ? 0 : undefined;
        results.push(read(weighingOf(this.circuit, values, reference), first + at));
      });
    }
    return results;
  }
}
