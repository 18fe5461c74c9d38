// What a job has found out besides folds. It travels as JSON, and energies in it are millionths.

import type { Bound } from '../exact/bounds.js';
import type { Thermodynamics } from '../thermo/thermodynamics.js';

export interface Outlook {
  /** A guess at the share of the work that is done. */
  done: number;
  seconds: number;
  /**
   * Present if the outlook covers only the search for folds of this energy. More searches may
   * follow.
   */
  energy?: number;
}

export interface Findings {
  /** Absent if the job has not looked for one. */
  bound?: Bound;
  degeneracy?: string;
  /** Only while there is an exhaustive search. */
  outlook?: Outlook;
  /** In the units that users see. */
  thermo?: Thermodynamics;
}
