// What a member remembers of its threading from one interval to the next, besides the kernel's bytes.

export const enum Phase {
  Choosing,
  AnnealingCore,
  Threading,
}

export interface ThreadingState {
  phase: Phase;
  /** Steps since the member last started from nothing, and since its best last improved. */
  age: number;
  stagnation: number;
  /** H–H contacts of the member's best route, bonded pairs included; 0 if it has none. */
  bestContacts: number;
  /** The energy of Sbest when the member last looked at it. */
  sbestEnergy: number;
  annealSteps: number;
  annealedSteps: number;
  slack: number;
  goal: number;
  fewestDefects: number;
  legsWithoutProgress: number;
}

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
