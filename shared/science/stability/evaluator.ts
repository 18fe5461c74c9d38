// Weighs sequences by the kernel's pass over the circuit, eight at a time. This is the host's side:
// it lays out the kernel's memory, enters the sequences, and collects the figures.

import type { StabilityCalls } from '../kernel/calls.js';
import { fromMillionths } from '../model/energy-model.js';
import type { Circuit, Program } from './circuit.js';
import {
  boltzmann,
  type Conditions,
  energyOfContacts,
  hasFewLevels,
  LANES,
  type Request,
  scaleOf,
  type Weigher,
  type Weighing,
  weightsFit,
} from './weighing.js';

/** A slot has LANES weights of 8 bytes, and then room for LANES levels of 4. */
const SLOT_BYTES = 12 * LANES;
/** What the kernel keeps for each node: its careful value, and its count of lowest folds. */
const NODE_BYTES = { careful: 16, counts: 8 };
/** The kernel's memory ends at 1.5 GB, and the level counter may need some of it. */
const MOST_BYTES = 1.4e9;
/** The pass holds a level in at most 32 bits. */
const HIGHEST_LEVEL = 2 ** 31 - 1;
/** Asks the kernel for a lowest fold, in place of a given one. */
const A_LOWEST = -1;

interface Compiled {
  circuit: Circuit;
  program: Program;
}

type ByTable = Record<
  'slots' | 'careful' | 'counts' | 'instructions' | 'nodeSlots' | 'nodes' | 'contacts',
  number
>;

/** The size of each of the kernel's tables, in the order of their addresses. */
function sizesOf({ circuit, program }: Compiled): ByTable {
  return {
    slots: program.slotCount * SLOT_BYTES,
    careful: program.slots.length * NODE_BYTES.careful,
    counts: program.slots.length * NODE_BYTES.counts,
    instructions: program.instructions.byteLength,
    nodeSlots: program.slots.byteLength,
    nodes: circuit.nodes.byteLength,
    contacts: circuit.contacts.byteLength,
  };
}

export function evaluatorBytes(compiled: Compiled): number {
  return Object.values(sizesOf(compiled)).reduce((sum, bytes) => sum + bytes);
}

export function fitsInKernel(compiled: Compiled): boolean {
  return evaluatorBytes(compiled) <= MOST_BYTES;
}

function addressesFrom(start: number, compiled: Compiled): ByTable {
  let end = start;
  const entries = Object.entries(sizesOf(compiled)).map(([name, bytes]) => {
    end += bytes;
    return [name, end - bytes];
  });
  return Object.fromEntries(entries) as ByTable;
}

export class Evaluator implements Weigher {
  private readonly circuit: Circuit;
  private readonly addresses: ByTable;
  private readonly kinds: Uint8Array;
  private readonly foldContacts: Int32Array;
  /** What the kernel has been set up for. */
  private entered?: Conditions;

  /** It takes `evaluatorBytes` of the kernel's memory, from `start` on. */
  constructor(
    private readonly calls: StabilityCalls,
    start: number,
    compiled: Compiled,
  ) {
    const { instructions, slots } = compiled.program;
    const { nodes, contacts } = (this.circuit = compiled.circuit);
    const { buffer } = calls.memory;
    const at = (this.addresses = addressesFrom(start, compiled));
    new Int32Array(buffer, at.instructions).set(instructions);
    new Int32Array(buffer, at.nodeSlots).set(slots);
    new Int32Array(buffer, at.nodes).set(nodes);
    new Int32Array(buffer, at.contacts).set(contacts);
    calls.defineCircuit(at.nodes, slots.length, at.contacts, contacts.length);
    const end = at.instructions + instructions.byteLength;
    calls.defineProgram(at.slots, at.nodeSlots, at.instructions, end);
    this.kinds = new Uint8Array(buffer, calls.kindsAddress());
    this.foldContacts = new Int32Array(buffer, calls.foldContactsAddress());
  }

  weigh(sequences: readonly Uint8Array[], request: Request): Weighing[] {
    this.enterConditions(request);
    const weighings: Weighing[] = [];
    for (let first = 0; first < sequences.length; first += LANES) {
      const some = sequences.slice(first, first + LANES);
      const areSafe = some.map((kinds, lane) => this.enterSequence(kinds, lane, request));
      if (areSafe.includes(true)) this.calls.runProgram();
      some.forEach((kinds, lane) => {
        this.calls.chooseLane(lane, !areSafe[lane]);
        weighings.push(this.weighChosen(kinds, request));
      });
    }
    return weighings;
  }

  private enterConditions({ model, temperature }: Conditions): void {
    if (this.entered?.model === model && this.entered.temperature === temperature) return;
    this.entered = { model, temperature };
    const { calls } = this;
    const { buffer } = calls.memory;
    const { unit } = scaleOf(model);
    const levels = model.contacts.map((energy) => energy / unit);
    const factors = model.contacts.map((energy) => boltzmann(energy, temperature));
    new Int32Array(buffer, calls.pairLevelsAddress()).set(levels);
    new Float64Array(buffer, calls.pairFactorsAddress(), factors.length).set(factors);
    calls.defineKinds(model.alphabet.length);
    calls.defineLevels(hasFewLevels(model, this.circuit));
    calls.defineValues(this.addresses.careful, fromMillionths(unit), temperature);
  }

  /** False if the pass could overflow under this sequence. */
  private enterSequence(kinds: Uint8Array, lane: number, conditions: Conditions): boolean {
    this.kinds.set(kinds);
    const furthest = this.calls.enterSequence(lane) * this.circuit.mostContacts;
    const { unit } = scaleOf(conditions.model);
    return furthest < HIGHEST_LEVEL && weightsFit(furthest * unit, conditions.temperature);
  }

  private weighChosen(kinds: Uint8Array, { model, native, countsLowest }: Request): Weighing {
    const { calls } = this;
    if (native?.isCompeting) {
      this.foldContacts.set(native.contacts);
      calls.weighFold(native.contacts.length);
    } else if (native) calls.weighAll();
    const contacts = native?.contacts ?? this.lowestContacts();
    const energy = energyOfContacts(contacts, kinds, model);
    const lowestRival = calls.rivalsLowest() * scaleOf(model).unit;
    // A competing fold below all its rivals is the only lowest, so no count is needed.
    const isOnlyLowest = energy < lowestRival && native?.isCompeting !== false;
    const lowestFolds =
      countsLowest && !isOnlyLowest
        ? calls.countLowest(this.addresses.counts)
        : Number(isOnlyLowest);
    return { contacts, energy, lowestRival, rivalsWeight: calls.rivalsWeight(), lowestFolds };
  }

  private lowestContacts(): number[] {
    const count = this.calls.weighFold(A_LOWEST);
    const contacts: number[] = [];
    for (let at = 0; at < count; at++) contacts.push(this.foldContacts[at]);
    return contacts;
  }
}
