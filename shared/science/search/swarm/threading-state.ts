// What a member remembers of its threading from one interval to the next, besides the kernel's bytes.

import type { NumbersNamed } from '../memory.js';

export const Phase = { Choosing: 0, AnnealingCore: 1, Threading: 2 } as const;

export const THREADING_FIELDS = [
  'phase',
  // Steps since the member last started from nothing, and since its best last improved.
  'age',
  'stagnation',
  // H–H contacts of the member's best route, bonded pairs included; 0 if it has none.
  'bestContacts',
  // The energy of Sbest when the member last looked at it.
  'sbestEnergy',
  // While a core is annealed: the planned steps, the steps done, and how many fewer cells the core
  // is to bury than the sequence could fill.
  'annealSteps',
  'annealedSteps',
  'slack',
  // While a core is threaded: the contacts aimed for, the closest miss so far, and the legs since
  // that miss last improved.
  'goal',
  'fewestDefects',
  'legsWithoutProgress',
] as const;
export type ThreadingState = NumbersNamed<typeof THREADING_FIELDS>;

export const INITIAL_THREADING: ThreadingState = {
  phase: Phase.Choosing,
  age: 0,
  stagnation: 0,
  bestContacts: 0,
  sbestEnergy: Number.MAX_VALUE,
  annealSteps: 0,
  annealedSteps: 0,
  slack: 0,
  goal: 0,
  fewestDefects: 0,
  legsWithoutProgress: 0,
};
