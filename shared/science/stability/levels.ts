// Weighs compact folds by counting how many have each energy.
//
// Compact folds share few contacts, so their circuit is several times larger than the plain list of
// their contact maps (map-table.ts). Most matrices are given to two decimals, so a fold's energy is
// a small whole number of hundredths: its level. The kernel sums those for each map, and counts the
// folds at each level. All the figures follow from those counts, and none can overflow.

import type { StabilityCalls } from '../kernel/calls.js';
import { contactEnergy, type EnergyModel } from '../model/energy-model.js';
import { type Circuit, earlierIn, laterIn } from './circuit.js';
import { contactsOfMap, type MapTable } from './map-table.js';
import {
  boltzmann,
  energyOfContacts,
  LANES,
  type Request,
  scaleOf,
  type Weigher,
  type Weighing,
} from './weighing.js';

/** The kernel's levels are 16-bit. */
const LEVELS = 2 ** 16;
const LEVEL_ZERO = LEVELS / 2;
const TERM_BYTES = 2 * LANES;
const COUNTS_BYTES = 4 * LEVELS * LANES;
/** The counter's memory ends on such a boundary, so that whatever follows it is aligned. */
const CACHE_LINE_BYTES = 64;

const termCountOf = ({ sums }: MapTable, { contacts }: Circuit): number =>
  1 + contacts.length + sums.length / 2;

export function levelCounterBytes(table: MapTable, circuit: Circuit): number {
  const tables = table.sums.byteLength + table.maps.byteLength;
  const bytes = COUNTS_BYTES + TERM_BYTES * termCountOf(table, circuit) + tables;
  return CACHE_LINE_BYTES * Math.ceil(bytes / CACHE_LINE_BYTES);
}

/**
 * The sum of counts[k] × ratio^k. It starts from the highest level, so that the small weights are
 * not lost.
 */
function weightOf(counts: Uint32Array, ratio: number): number {
  let weight = 0;
  for (let level = counts.length - 1; level >= 0; level--) weight = weight * ratio + counts[level];
  return weight;
}

export class LevelCounter implements Weigher {
  private readonly addresses: Record<'counts' | 'terms' | 'sums' | 'maps', number>;

  /** It takes `levelCounterBytes` of the kernel's memory, from `start` on. */
  constructor(
    private readonly calls: StabilityCalls,
    start: number,
    private readonly circuit: Circuit,
    private readonly table: MapTable,
  ) {
    const terms = start + COUNTS_BYTES;
    const sums = terms + TERM_BYTES * termCountOf(table, circuit);
    const maps = sums + table.sums.byteLength;
    this.addresses = { counts: start, terms, sums, maps };
    const addressOf = (term: number): number => terms + TERM_BYTES * term;
    new Int32Array(calls.memory.buffer, sums).set(table.sums.map(addressOf));
    const words = new Int32Array(calls.memory.buffer, maps, table.maps.length);
    for (let at = 0; at < words.length; at++) {
      words[at] = at % table.mapWords === 0 ? table.maps[at] : addressOf(table.maps[at]);
    }
  }

  weigh(sequences: readonly Uint8Array[], request: Request): Weighing[] {
    const weighings: Weighing[] = [];
    for (let first = 0; first < sequences.length; first += LANES) {
      const some = sequences.slice(first, first + LANES);
      some.forEach((kinds, lane) => this.load(lane, kinds, request.model));
      this.count();
      some.forEach((kinds, lane) => weighings.push(this.weighLane(lane, kinds, request)));
      for (let lane = 0; lane < LANES; lane++) this.countsOf(lane).counts.fill(0);
    }
    return weighings;
  }

  /** Enters the levels of a sequence's single contacts. */
  private load(lane: number, kinds: Uint8Array, model: EnergyModel): void {
    const { contacts } = this.circuit;
    const { unit } = scaleOf(model);
    const terms = new Int16Array(this.calls.memory.buffer, this.addresses.terms + TERM_BYTES);
    for (let at = 0; at < contacts.length; at++) {
      const energy = contactEnergy(
        model,
        kinds[earlierIn(contacts[at])],
        kinds[laterIn(contacts[at])],
      );
      terms[at * LANES + lane] = energy / unit;
    }
  }

  private count(): void {
    const { counts, terms, sums, maps } = this.addresses;
    const { calls, table } = this;
    calls.addTerms(sums, maps, terms + TERM_BYTES * (1 + this.circuit.contacts.length));
    const end = maps + table.maps.byteLength;
    calls.countLevels(maps, end, 4 * table.mapWords, counts + 4 * LEVEL_ZERO);
  }

  /** A lane's counts, from its lowest level to its highest. */
  private countsOf(lane: number): { lowest: number; counts: Uint32Array } {
    const { buffer } = this.calls.memory;
    const extremes = new Int16Array(buffer, this.calls.extremesAddress(), 2 * LANES);
    const lowest = extremes[lane];
    const start = this.addresses.counts + 4 * (lane * LEVELS + LEVEL_ZERO + lowest);
    return { lowest, counts: new Uint32Array(buffer, start, extremes[LANES + lane] - lowest + 1) };
  }

  private lowestContacts(lane: number): Int32Array {
    const { calls, table } = this;
    const { contacts } = this.circuit;
    const address = new Uint32Array(calls.memory.buffer, calls.lowestMapsAddress(), LANES)[lane];
    const start = (address - this.addresses.maps) / 4;
    return Int32Array.from(contactsOfMap(table, contacts.length, start), (at) => contacts[at]);
  }

  /** Takes the native fold out of the lane's counts, so a lane can be weighed only once. */
  private weighLane(lane: number, kinds: Uint8Array, request: Request): Weighing {
    const { model, temperature, native } = request;
    const { unit } = scaleOf(model);
    const { lowest, counts } = this.countsOf(lane);
    const [lowestFolds] = counts;
    const contacts = native?.contacts ?? this.lowestContacts(lane);
    const energy = energyOfContacts(contacts, kinds, model);
    if (native?.isCompeting ?? true) counts[energy / unit - lowest]--;
    const first = counts.findIndex((count) => count > 0);
    const rivalsWeight = weightOf(counts.subarray(first), boltzmann(unit, temperature));
    return { contacts, energy, lowestRival: (lowest + first) * unit, rivalsWeight, lowestFolds };
  }
}
