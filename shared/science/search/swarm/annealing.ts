// A member's interval of annealing, as opposed to growth. If the job uses threading, that runs
// first. The remaining steps go either to annealing with guests or to tempering.

import type { Kernels } from '../../kernel/kernel.js';
import type { Fold } from '../../model/conformation.js';
import type { Protein } from '../../model/protein.js';
import type { SearchSpec } from '../job-spec.js';
import { type MemoryReader, type MemoryWriter, NO_BYTES } from '../memory.js';
import type { Division } from './division.js';
import { GUEST_FIELDS, Guests } from './guests.js';
import { type Brightness, UNRANKED } from './selection.js';
import { type Tempering, TEMPERING_FIELDS } from './tempering.js';
import { threadingShareIn } from './threading-share.js';
import { INITIAL_THREADING, THREADING_FIELDS } from './threading-state.js';
import { Threading } from './threading.js';
import type { Turn } from './turn.js';

const NO_FOLD: Fold = { conformation: NO_BYTES, energy: 0 };

export interface Annealed {
  fold: Fold;
  brightness: Brightness;
  /** The lowest energy of a fold that was threaded. */
  threadedEnergy: number;
  /** The member is about to end an anneal. */
  isEnding: boolean;
}

/**
 * Advances a member by one interval. `stepsLeft` is the steps until the anneal should end, or 0 if
 * no end is set.
 */
export type Anneal = (
  start: Fold,
  memory: { reader: MemoryReader; writer: MemoryWriter },
  turn: Turn,
  stepsLeft: number,
) => Annealed;

export function prepareAnnealing(
  spec: SearchSpec,
  protein: Protein,
  kernels: Kernels,
  tempering: Tempering,
  division: Division,
): Anneal {
  const { hasGuests, hasGrowth, pattern } = division;
  const trials = protein.lattice.tuning.threading;
  const threading =
    pattern && trials && new Threading(spec, protein, kernels, pattern, tempering, trials);
  const tuning = hasGuests ? protein.lattice.tuning.guests : undefined;
  const guests = tuning && new Guests(spec, protein, kernels, tempering, division, tuning);
  return (held, { reader, writer }, turn, stepsLeft) => {
    const { guidance } = turn;
    let steps = guidance.steps;
    let threadedEnergy = Number.MAX_VALUE;
    if (threading) {
      const saved = reader.next(THREADING_FIELDS);
      const state = saved?.numbers ?? { ...INITIAL_THREADING };
      const share = tuning ? 1 - tuning.shareBesideThreading : threadingShareIn(guidance);
      const own = Math.floor(steps * share);
      const threaded = threading.takeTurn(state, saved?.bytes ?? NO_BYTES, turn, own);
      writer.add(THREADING_FIELDS, state, threaded.saved);
      threadedEnergy = threaded.lowest;
      steps -= own;
    }

    const budget = { steps, stepsLeft: Math.ceil((stepsLeft * steps) / guidance.steps) };
    // Growth runs in the first interval, and gives its fold to a member that had none. Discard that
    // fold, because annealing a new walk ends lower.
    const isGrown = hasGrowth && guidance.interval === 1 && spec.start.length === 0;
    const start = isGrown ? NO_FOLD : held;
    if (guests) {
      const saved = reader.next(GUEST_FIELDS);
      const { numbers, bytes, ...annealed } = guests.takeTurn(saved, start, turn, budget);
      writer.add(GUEST_FIELDS, numbers, bytes);
      return { ...annealed, threadedEnergy };
    }
    const saved = reader.next(TEMPERING_FIELDS)?.numbers;
    const state = saved ?? tempering.initialState(start.conformation.length > 0);
    const fold = tempering.takeTurn(state, start.conformation, turn, budget);
    writer.add(TEMPERING_FIELDS, state);
    return { fold, brightness: UNRANKED, threadedEnergy, isEnding: false };
  };
}
