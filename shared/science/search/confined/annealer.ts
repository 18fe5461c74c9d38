// Anneals a chain inside its box in repeated cycles of several lengths, with the kernel's moves for
// a box (kernel/assembly/confined.ts). A guest is a residue that shares another's site. A cycle cools
// in stages. It then repeats its last stage, if need be, until a fold appears:
//
//                 cooling                evicting the last guests
//   temperature   hot ─────────► cold    warmer and warmer
//   guests        many ────────► a few   fewer and fewer
//   rents         change slowly          change faster and faster
//
// A member's conformation is the lowest fold of its latest cycle that found a fold.

import type { ConfinedKernel } from '../../kernel/kernel.js';
import type { ConfinedTuning } from '../../lattices/tuning.js';
import { type Box, lyingFlat, meanderIn, NO_BOX } from '../../model/box.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import {
  type MemoryReader,
  type MemoryWriter,
  type NumbersNamed,
  numbersNamed,
} from '../memory.js';
import { possibleContacts } from '../swarm/contacts.js';
import { between, energyScales } from '../swarm/temperatures.js';
import type { Turn } from '../swarm/turn.js';

/** The size of the kernel's grid, walls included. */
const MOST_CELLS = 2 ** 15;
const SHORTEST_CYCLE_PER_RESIDUE = 12_000;
/** A cycle has this many stages, each with its own temperature and wanted number of guests. */
const STAGES = 64;
/** From this stage on, a fold counts as the cycle's result. */
const LATE_STAGE = 40;
/**
 * The wanted guests, as a share of the residues, fall from `first` to `last` during the first
 * `stages` stages. A smaller share would need a price so high that the chain could hardly move. A
 * short chain ends with `fewest` guests on average instead.
 */
const GUESTS = { first: 0.1, last: 0.01, stages: 48, fewest: 0.5 };
/**
 * What a shared site's rent gains in a sweep at the first and last stage, as a multiple of the
 * temperature.
 */
const RENT_RATE = { first: 0.002, last: 0.007 };
/** Each repeat of the last stage is harsher by these shares. */
const EVICTION = { warmer: 0.005, fewerGuests: 0.01, fasterRents: 0.1 };
/** A cycle fails after as many repeats as there are residues, or after this many if that is more. */
const LEAST_REPEATS = 128;

const FIELDS = [
  'cycles',
  'stage',
  'stepsOfStage',
  // How often the last stage has been repeated in this cycle.
  'evictions',
  'price',
  // Rises with each failed cycle and falls with each other cycle. Each unit halves the guests.
  'failures',
  // Whether this cycle has found a fold in a late stage.
  'hasFold',
] as const;
type Cycle = NumbersNamed<typeof FIELDS>;

/**
 * The box to search in. A box too large for the kernel's grid is cut down, which still leaves room
 * for a long chain.
 */
function searchedBox({ lattice, kinds, box = NO_BOX }: Protein): Box {
  const sides: [number, number, number] = [...box];
  const walled = (): number =>
    sides.slice(0, lattice.dimensions).reduce((cells, side) => cells * (side + 2), 1);
  while (walled() > MOST_CELLS || sides[0] > kinds.length) {
    sides[0]--;
    sides.sort((a, b) => b - a);
  }
  return sides;
}

/**
 * The relative length of cycle number `count`: 1, 1, 2, 1, 1, 2, 4, … The best length is unknown,
 * so every length gets the same total time (Luby et al. 1993).
 */
function luby(count: number): number {
  let size = 1;
  while (size < count) size = 2 * size + 1;
  return size === count ? (size + 1) / 2 : luby(count - (size - 1) / 2);
}

/** From 0 at the first stage to 1 at the last. */
const progressOf = ({ stage }: Cycle): number => Math.min(1, stage / (STAGES - 1));

function rentRateOf(cycle: Cycle): number {
  const { first, last } = RENT_RATE;
  const progress = progressOf(cycle);
  const rate = first + (last - first) * progress * progress * progress;
  return rate * (1 + EVICTION.fasterRents * cycle.evictions);
}

export class Annealer {
  private readonly box: Box;
  private readonly contrast: number;

  constructor(
    private readonly protein: Protein,
    private readonly tuning: ConfinedTuning,
  ) {
    this.box = searchedBox(protein);
    this.contrast = energyScales(possibleContacts(protein)).fine.contrast;
  }

  /** Anneals for `allSteps` steps, and returns the member's fold. */
  advance(
    kernel: ConfinedKernel,
    member: Fold,
    { reader, writer }: { reader: MemoryReader; writer: MemoryWriter },
    turn: Turn,
    allSteps: number,
  ): Fold {
    const { calls } = kernel;
    calls.defineCells(...this.box);
    const cycle = this.resume(kernel, member, reader);
    const rents = this.resumeRents(kernel, reader);
    let fold: Fold = member;
    for (let left = allSteps; left > 0;) {
      const stageSteps =
        (SHORTEST_CYCLE_PER_RESIDUE * this.protein.kinds.length * luby(cycle.cycles + 1)) / STAGES;
      const steps = Math.min(left, Math.ceil(stageSteps - cycle.stepsOfStage));
      const before = calls.spentSteps();
      calls.annealConfined(
        Math.max(1, steps),
        this.temperatureOf(cycle),
        cycle.price,
        this.guestsOf(cycle),
        rentRateOf(cycle),
      );
      cycle.price = calls.confinedPrice();
      cycle.stepsOfStage += calls.spentSteps() - before;
      left -= calls.spentSteps() - before;

      const energy = calls.lowestConfined();
      const isLowest =
        energy < (cycle.hasFold || cycle.stage < LATE_STAGE ? fold.energy : Infinity);
      if (isLowest || (energy < Infinity && fold.conformation.length === 0)) {
        calls.storeLowestConfined();
        turn.offer((fold = { conformation: kernel.bonds.slice(), energy }));
      }
      if (energy < Infinity && cycle.stage >= LATE_STAGE) cycle.hasFold = 1;
      if (cycle.stepsOfStage >= stageSteps) this.endStage(kernel, cycle, fold);
    }
    calls.storePositions();
    calls.storeRents();
    writer.add(FIELDS, cycle, this.positionsIn(kernel).slice()).add([], {}, rents.slice());
    return fold;
  }

  private temperatureOf(cycle: Cycle): number {
    const warming = 1 + EVICTION.warmer * cycle.evictions;
    return this.contrast * between(this.tuning, progressOf(cycle)) * warming;
  }

  private guestsOf(cycle: Cycle): number {
    const { length } = this.protein.kinds;
    const first = (GUESTS.first * length) / (1 << cycle.failures);
    // The first cycle has no guests, so that even a short run on a long chain gives a fair fold.
    if (cycle.cycles === 0 || first < GUESTS.fewest) return 0;
    const last = Math.min(first, Math.max(GUESTS.fewest, GUESTS.last * length));
    const guests = first + (last - first) * Math.min(1, cycle.stage / GUESTS.stages);
    return guests / (1 + EVICTION.fewerGuests * cycle.evictions);
  }

  private endStage(kernel: ConfinedKernel, cycle: Cycle, fold: Fold): void {
    const isEvicting = cycle.stage === STAGES - 1 && !cycle.hasFold;
    const mostRepeats = Math.max(LEAST_REPEATS, this.protein.kinds.length);
    cycle.stepsOfStage = 0;
    if (isEvicting ? ++cycle.evictions <= mostRepeats : ++cycle.stage < STAGES) return;
    // In a large full box the last guests may never find a free site. Later cycles then let in fewer.
    if (isEvicting) this.load(kernel, fold);
    kernel.calls.resetRents();
    const failures = Math.max(0, cycle.failures + (isEvicting ? 1 : -1));
    Object.assign(cycle, this.newCycle(), { cycles: cycle.cycles + 1, failures });
  }

  private newCycle(): Cycle {
    return { ...numbersNamed(FIELDS), price: this.contrast };
  }

  private positionsIn(kernel: ConfinedKernel): Uint8Array {
    return kernel.bytes(kernel.calls.positionsAddress(), 2 * this.protein.kinds.length);
  }

  private load(kernel: ConfinedKernel, { conformation }: Fold): void {
    const { lattice, kinds } = this.protein;
    if (conformation.length > 0) {
      kernel.bonds.set(lyingFlat(lattice, conformation));
      if (kernel.calls.loadConfined()) return;
    }
    kernel.bonds.set(meanderIn(this.box, lattice, kinds.length));
    kernel.calls.loadConfined();
  }

  /** Returns the kernel's bytes through which the rents are saved. */
  private resumeRents(kernel: ConfinedKernel, reader: MemoryReader): Uint8Array {
    const { calls } = kernel;
    const rents = kernel.bytes(
      calls.rentsAddress(),
      Float32Array.BYTES_PER_ELEMENT * calls.resetRents(),
    );
    const stored = reader.next([])?.bytes;
    if (stored?.length === rents.length) {
      rents.set(stored);
      calls.loadRents();
    }
    return rents;
  }

  private resume(kernel: ConfinedKernel, member: Fold, reader: MemoryReader): Cycle {
    const stored = reader.next(FIELDS);
    const isSound =
      stored &&
      Object.values({ ...stored.numbers, price: 0 }).every(
        (value) => Number.isSafeInteger(value) && value >= 0,
      );
    if (isSound && stored.bytes.length === 2 * this.protein.kinds.length) {
      this.positionsIn(kernel).set(stored.bytes);
      if (kernel.calls.loadPositions()) return stored.numbers;
    }
    this.load(kernel, member);
    return this.newCycle();
  }
}
