// The search for a chain that must fit a box. Each member anneals again and again, in cycles of
// several lengths, with the kernel's moves for a box (kernel/assembly/confined/anneal.ts).
// A member's conformation is the lowest fold of its latest cycle that found one.

import type { ConfinedKernel, Kernels } from '../kernel/kernel.js';
import { type Box, lyingFlat, meanderIn, volumeOf } from '../model/box.js';
import type { Fold } from '../model/conformation.js';
import type { Protein } from '../model/protein.js';
import type { Advance, Algorithm, Member } from './algorithm.js';
import type { SearchSpec } from './job-spec.js';
import { MemoryReader, MemoryWriter, type NumbersNamed, plainMemoryLimit } from './memory.js';
import { possibleContacts } from './swarm/contacts.js';
import { stepsOfInterval } from './swarm/intervals.js';
import { fitCycle } from './swarm/ladder.js';
import { between, energyScales } from './swarm/temperatures.js';
import { Turn } from './swarm/turn.js';

const E = (name: string, value: number): number => Number(process.env[name] ?? value);
/** The kernel's grid, walls included. */
const MOST_CELLS = 2 ** 15;
const SHORTEST_CYCLE_PER_RESIDUE = E('CYC', 4000);
/** The temperature and the guests change so many times in a cycle. */
const STAGES = 64;
/** The guests wanted at the start of a cycle, for each residue, and how far into the cycle they fall to a few. */
const GUESTS = { share: E('GS', 0.1), goneAt: E('GA', 0.8), few: E('GF', 0.5) };

const FIELDS = ['cycles', 'cycleSteps', 'doneSteps', 'price', 'failures', 'hasFold'] as const;
type Cycle = NumbersNamed<typeof FIELDS>;

/** A larger box is cut down to what the grid can hold, which still leaves a long chain room. */
function searchedBox([...sides]: Box, { lattice, kinds }: Protein): Box {
  const walled = (): number =>
    sides.slice(0, lattice.dimensions).reduce((cells, side) => cells * (side + 2), 1);
  while (walled() > MOST_CELLS || sides[0] > kinds.length) {
    sides[0]--;
    sides.sort((a, b) => b - a);
  }
  return sides;
}

/** 1, 1, 2, 1, 1, 2, 4, …: each length gets the same total time, since the best is not known (Luby et al. 1993). */
function luby(count: number): number {
  let size = 1;
  while (size < count) size = 2 * size + 1;
  return size === count ? (size + 1) / 2 : luby(count - (size - 1) / 2);
}

function prepare(spec: SearchSpec, protein: Protein, kernels: Kernels): Advance {
  const { lattice, kinds } = protein;
  const box = searchedBox(protein.box ?? [0, 0, 0], protein);
  const { contrast } = energyScales(possibleContacts(protein)).fine;
  const range = { hot: E('HOT', 0.7) * contrast, cold: E('COLD', 0.3) * contrast };
  const positionsIn = (kernel: ConfinedKernel): Uint8Array =>
    kernel.bytes(kernel.calls.positionsAddress(), 2 * kinds.length);

  const loadFold = (kernel: ConfinedKernel, { conformation }: Fold): void => {
    if (conformation.length > 0) kernel.bonds.set(lyingFlat(lattice, conformation));
    if (conformation.length > 0 && kernel.calls.loadConfined()) return;
    kernel.bonds.set(meanderIn(box, lattice, kinds.length));
    kernel.calls.loadConfined();
  };

  const resume = (kernel: ConfinedKernel, member: Member): Cycle => {
    const stored = new MemoryReader(member.memory).next(FIELDS);
    if (stored?.bytes.length === 2 * kinds.length) {
      positionsIn(kernel).set(stored.bytes);
      if (kernel.calls.loadPositions()) return stored.numbers;
    }
    loadFold(kernel, member);
    return { cycles: 0, cycleSteps: 0, doneSteps: 0, price: contrast, failures: 0, hasFold: 0 };
  };

  return (member, guidance) => {
    const kernel = kernels.confined(protein);
    const { calls } = kernel;
    const turn = new Turn(spec, protein, guidance, member.index);
    calls.defineCells(...box);
    turn.seed(kernel, 'tempering');
    const cycle = resume(kernel, member);
    let fold: Fold = member;
    const keepLowest = (): void => {
      const energy = calls.lowestConfined();
      if (energy >= (cycle.hasFold ? fold.energy : Infinity)) return;
      calls.storeLowestConfined();
      turn.offer((fold = { conformation: kernel.bonds.slice(), energy }));
      cycle.hasFold = 1;
    };
    const beginCycle = (): void => {
      // In a large full box the last guests may never find a free site. Fewer are then let in.
      if (cycle.cycles > 0)
        cycle.failures = Math.max(0, cycle.failures + (cycle.hasFold ? -E('REC', 0.25) : 1));
      if (cycle.cycles > 0 && !cycle.hasFold) loadFold(kernel, fold);
      cycle.cycleSteps = SHORTEST_CYCLE_PER_RESIDUE * kinds.length * luby(++cycle.cycles);
      cycle.doneSteps = cycle.hasFold = 0;
      cycle.price = contrast;
    };

    calls.watchConfined();
    keepLowest();
    for (let left = guidance.steps; left > 0;) {
      if (cycle.doneSteps >= cycle.cycleSteps) beginCycle();
      const progress = cycle.doneSteps / cycle.cycleSteps;
      const first = (GUESTS.share * kinds.length) / 2 ** Math.floor(cycle.failures);
      const wanted =
        first < GUESTS.few ? 0 : Math.max(GUESTS.few, first * (1 - progress / GUESTS.goneAt));
      const before = calls.spentSteps();
      calls.watchConfined();
      calls.annealConfined(
        Math.min(left, Math.ceil(cycle.cycleSteps / STAGES)),
        between(range, progress),
        cycle.price,
        wanted,
      );
      cycle.price = calls.confinedPrice();
      cycle.doneSteps += calls.spentSteps() - before;
      left -= calls.spentSteps() - before;
      if (progress > 0.1) keepLowest();
    }
    calls.storePositions();
    turn.countEvaluations(kernel);
    const memory = new MemoryWriter().add(FIELDS, cycle, positionsIn(kernel)).finish();
    return {
      member: { index: member.index, conformation: fold.conformation, energy: fold.energy, memory },
      evaluations: turn.evaluations,
      finds: turn.takeFinds(),
      feedback: [],
    };
  };
}
void fitCycle;
void volumeOf;

export const confined: Algorithm = {
  defaultPopulation: (_, threads) => threads,
  defaultSteps: ({ sequence }, interval, population) =>
    stepsOfInterval(interval, {
      residues: sequence.length,
      population,
      hasGuests: false,
      hasGrowth: false,
    }),
  fitsToLimit: () => false,
  memoryLimit: ({ sequence }) => plainMemoryLimit(sequence.length),
  // A copy would repeat the cycle that its original is in.
  inherited: () => new Uint8Array(0),
  prepare,
  regroup: (_spec, _guidance, _outcomes, best) => ({
    sbest: best,
    advice: [],
    isFrozen: false,
    replacements: [],
  }),
};
