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
  MOST_LISTED_RESIDUES,
  type Native,
  type Request,
  safeEnergy,
  scaleOf,
  type Weigher,
  type Weighing,
} from './weighing.js';

/** A slot has LANES weights of 8 bytes, and then room for LANES levels of 4. */
const SLOT_BYTES = 12 * LANES;
/** What the kernel keeps for each node: its careful value, and its count of lowest folds. */
const NODE_BYTES = { careful: 16, counts: 8 };
/** The kernel's memory ends at 1.5 GB, and the level counter may need some of it. */
const MOST_BYTES = 1.4e9;
/** The pass holds a level in at most 32 bits. */
const HIGHEST_LEVEL = 2 ** 31 - 1;
/** What the kernel takes in place of a native fold's number of contacts. */
const NATIVE = { aLowest: -1, notCompeting: -2 };
/** What the kernel reports for each lane, in this order. */
const FIGURES = { lowestRival: 0, rivalsWeight: 1, lowestFolds: 2, contacts: 3, count: 4 };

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
  private readonly figures: Float64Array;
  private readonly nativeContacts: Int32Array;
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
    calls.defineCounts(at.counts);
    this.kinds = new Uint8Array(buffer, calls.kindsAddress());
    this.foldContacts = new Int32Array(buffer, calls.foldContactsAddress());
    this.figures = new Float64Array(buffer, calls.figuresAddress(), LANES * FIGURES.count);
    this.nativeContacts = new Int32Array(buffer, calls.nativeContactsAddress());
  }

  weigh(sequences: readonly Uint8Array[], request: Request): Weighing[] {
    const { model, temperature, native, countsLowest } = request;
    this.enterConditions(request);
    const { unit } = scaleOf(model);
    const safeLevel =
      Math.min(HIGHEST_LEVEL, safeEnergy(temperature) / unit) / this.circuit.mostContacts;
    const given = this.enterNative(native);
    const weighings: Weighing[] = [];
    for (let first = 0; first < sequences.length; first += LANES) {
      const inLanes = sequences.slice(first, first + LANES);
      inLanes.forEach((sequence, lane) => this.kinds.set(sequence, lane * MOST_LISTED_RESIDUES));
      this.calls.weighLanes(inLanes.length, given, safeLevel, countsLowest);
      weighings.push(...this.readLanes(inLanes, request));
    }
    return weighings;
  }

  private readLanes(sequences: readonly Uint8Array[], { model, native }: Request): Weighing[] {
    const { figures, nativeContacts } = this;
    const { unit } = scaleOf(model);
    let contactsEnd = 0;
    return sequences.map((sequence, lane) => {
      const row = lane * FIGURES.count;
      const contacts =
        native?.contacts ??
        nativeContacts.slice(contactsEnd, (contactsEnd += figures[row + FIGURES.contacts]));
      return {
        contacts,
        energy: energyOfContacts(contacts, sequence, model),
        lowestRival: figures[row + FIGURES.lowestRival] * unit,
        rivalsWeight: figures[row + FIGURES.rivalsWeight],
        lowestFolds: figures[row + FIGURES.lowestFolds],
      };
    });
  }

  /** Returns what `weighLanes` is to be told of the native fold. */
  private enterNative(native?: Native): number {
    if (!native) return NATIVE.aLowest;
    if (!native.isCompeting) return NATIVE.notCompeting;
    this.foldContacts.set(native.contacts);
    return native.contacts.length;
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
}
