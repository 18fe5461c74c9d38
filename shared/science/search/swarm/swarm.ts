// The default search. A member divides each interval among annealing with guests, threading and
// tempering. The barrier copies bright members over dim ones, and sets threading's share.

import type { Kernels } from '../../kernel/kernel.js';
import { latticeNamed } from '../../lattices/lattices.js';
import type { Fold } from '../../model/conformation.js';
import { type Protein, toProtein } from '../../model/protein.js';
import type { Advance, Algorithm, Guidance, Outcome, Regrouping } from '../algorithm.js';
import type { SearchSpec } from '../job-spec.js';
import { MemoryReader, MemoryWriter, NO_BYTES } from '../memory.js';
import { type Division, divisionOf, guestShareAt } from './division.js';
import { GUEST_FIELDS, Guests } from './guests.js';
import { stepsOfInterval } from './intervals.js';
import { chooseCopies, UNRANKED } from './selection.js';
import { Tempering, TEMPERING_FIELDS } from './tempering.js';
import { INITIAL_THREADING, THREADING_FIELDS } from './threading-state.js';
import { Threading } from './threading.js';
import { Turn } from './turn.js';

/**
 * Beside tempering, threading's share of the steps jumps to the most when it improves Sbest, decays
 * each time tempering does, and drifts to its resting value while neither does. Neither starves.
 */
const SHARE = { first: 0.85, most: 0.94, least: 0.3, decay: 0.9, drift: 0.03 };

/** Where each figure is in an outcome's feedback. */
const FEEDBACK = { threadedEnergy: 0, league: 1, energy: 2 };

const divisions = new WeakMap<SearchSpec, Division>();

/** Remembered, because the coordinator asks at every barrier. */
function divisionFor(spec: SearchSpec): Division {
  const division = divisions.get(spec) ?? divisionOf(spec, toProtein(spec));
  divisions.set(spec, division);
  return division;
}

function prepare(spec: SearchSpec, protein: Protein, kernels: Kernels): Advance {
  const division = divisionFor(spec);
  const { hasGuests, pattern, contacts, scales } = division;
  const tempering = new Tempering(spec, protein, kernels, division);
  const trials = protein.lattice.tuning.threading;
  const threading =
    pattern && trials && new Threading(spec, protein, kernels, pattern, tempering, trials);
  const tuning = hasGuests ? protein.lattice.tuning.guests : undefined;
  const guests = tuning && new Guests(spec, protein, kernels, tempering, contacts, scales, tuning);
  return (member, guidance) => {
    const turn = new Turn(spec, protein, guidance, member.index);
    const reader = new MemoryReader(member.memory);
    const writer = new MemoryWriter();
    let steps = guidance.steps;
    let threadedEnergy = Number.MAX_VALUE;
    if (threading) {
      const saved = reader.next(THREADING_FIELDS);
      const state = saved?.numbers ?? { ...INITIAL_THREADING };
      const share = tuning
        ? 1 - guestShareAt(division, tuning, guidance.interval)
        : (guidance.advice.at(0) ?? SHARE.first);
      const own = Math.floor(steps * share);
      const threaded = threading.takeTurn(state, saved?.bytes ?? NO_BYTES, turn, own);
      writer.add(THREADING_FIELDS, state, threaded.saved);
      threadedEnergy = threaded.lowest;
      steps -= own;
    }

    let fold: Fold;
    let brightness = UNRANKED;
    if (guests) {
      const annealed = guests.takeTurn(reader.next(GUEST_FIELDS), member, turn, steps);
      writer.add(GUEST_FIELDS, annealed.numbers, annealed.bytes);
      ({ fold, brightness } = annealed);
    } else {
      const state =
        reader.next(TEMPERING_FIELDS)?.numbers ??
        tempering.initialState(member.conformation.length > 0);
      fold = tempering.takeTurn(state, member.conformation, turn, steps);
      writer.add(TEMPERING_FIELDS, state);
    }
    const { conformation, energy } = fold;
    return {
      member: { index: member.index, conformation, energy, memory: writer.finish() },
      evaluations: turn.evaluations,
      finds: turn.takeFinds(),
      feedback: [threadedEnergy, brightness.league, brightness.energy],
    };
  };
}

function nextThreadingShare(
  spec: SearchSpec,
  guidance: Guidance,
  outcomes: readonly Outcome[],
  best: Fold,
): number {
  const share = guidance.advice.at(0) ?? SHARE.first;
  if (best.energy >= guidance.sbest.energy) {
    const resting = latticeNamed(spec.lattice).tuning.threading?.restingShare ?? share;
    return share + SHARE.drift * (resting - share);
  }
  const wasThreaded = outcomes.some(
    ({ feedback }) => feedback[FEEDBACK.threadedEnergy] === best.energy,
  );
  return wasThreaded ? SHARE.most : Math.max(SHARE.least, share * SHARE.decay);
}

function regroup(
  spec: SearchSpec,
  guidance: Guidance,
  outcomes: readonly Outcome[],
  best: Fold,
): Regrouping {
  const brightness = outcomes.map(({ feedback }) => ({
    league: feedback.at(FEEDBACK.league) ?? UNRANKED.league,
    energy: feedback.at(FEEDBACK.energy) ?? 0,
  }));
  return {
    sbest: best,
    advice: [nextThreadingShare(spec, guidance, outcomes, best)],
    isFrozen: false,
    copies: spec.without.includes('attraction') ? [] : chooseCopies(brightness),
  };
}

export const swarm: Algorithm = {
  // Threading needs members that follow Sbest and members that do not.
  defaultPopulation: (spec, threads) => {
    const { hasGuests, pattern } = divisionFor(spec);
    return (hasGuests && !pattern ? 1 : 2) * threads;
  },
  defaultSteps: (spec, interval) =>
    stepsOfInterval(interval, {
      residues: spec.sequence.length,
      population: spec.population,
      hasGuests: () => divisionFor(spec).hasGuests,
    }),
  prepare,
  regroup,
};
