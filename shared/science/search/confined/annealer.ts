// Anneals a chain inside its box in repeated cycles of several lengths, with the kernel's moves for
// a box (kernel/assembly/confined.ts). A guest is a residue that shares another's site. A cycle has
// three parts:
//
//                 melting and cooling    evicting the guests    final cooling
//   temperature   hot ─────────► warm    warmer and warmer      warm ───► cold
//   guests        many ────────► a few   until none is left     a few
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
const COOLING_FROM_STAGE = 48;
/** The guests wanted: `share` of the residues at the start of a cycle, falling to `few` in all. */
const GUESTS = { share: 0.12, few: 0.5 };
/**
 * Eviction repeats a stage until a fold appears, each time warmer by this share. The cycle fails
 * after as many repeats as there are residues.
 */
const WARMING = 0.01;

const FIELDS = [
  'cycles',
  'stage',
  'stepsOfStage',
  // How often the stage of eviction has been repeated in this cycle.
  'evictions',
  'price',
  // Rises with each failed cycle and falls with each other cycle. Each unit halves the guests at
  // the start.
  'failures',
  // Whether this cycle has found a fold since eviction began.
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
      );
      cycle.price = calls.confinedPrice();
      cycle.stepsOfStage += calls.spentSteps() - before;
      left -= calls.spentSteps() - before;

      const energy = calls.lowestConfined();
      const isLowest =
        energy < (cycle.hasFold || cycle.stage < COOLING_FROM_STAGE ? fold.energy : Infinity);
      if (isLowest || (energy < Infinity && fold.conformation.length === 0)) {
        calls.storeLowestConfined();
        turn.offer((fold = { conformation: kernel.bonds.slice(), energy }));
      }
      if (energy < Infinity && cycle.stage >= COOLING_FROM_STAGE) cycle.hasFold = 1;
      if (cycle.stepsOfStage >= stageSteps) this.endStage(kernel, cycle, fold);
    }
    calls.storePositions();
    writer.add(FIELDS, cycle, this.positionsIn(kernel).slice());
    return fold;
  }

  private temperatureOf({ stage, evictions }: Cycle): number {
    const { hot, warm, cold } = this.tuning;
    const evicting = warm * (1 + WARMING * evictions);
    const coolingStages = STAGES - COOLING_FROM_STAGE;
    return (
      this.contrast *
      (stage < COOLING_FROM_STAGE
        ? between({ hot, cold: warm }, stage / COOLING_FROM_STAGE)
        : between({ hot: evicting, cold }, (stage - COOLING_FROM_STAGE) / coolingStages))
    );
  }

  private guestsOf({ stage, failures }: Cycle): number {
    const first = (GUESTS.share * this.protein.kinds.length) / (1 << failures);
    if (first < GUESTS.few) return 0;
    return Math.max(GUESTS.few, first * (1 - stage / COOLING_FROM_STAGE));
  }

  private endStage(kernel: ConfinedKernel, cycle: Cycle, fold: Fold): void {
    const isEvicting = cycle.stage === COOLING_FROM_STAGE && !cycle.hasFold;
    cycle.stepsOfStage = 0;
    if (isEvicting ? ++cycle.evictions <= this.protein.kinds.length : ++cycle.stage < STAGES) {
      return;
    }
    // In a large full box the last guests may never find a free site. Later cycles then let in fewer.
    if (isEvicting) this.load(kernel, fold);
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
