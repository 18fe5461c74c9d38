// What a job has found out besides folds. It travels as JSON, and energies in it are millionths.

import type { Bound } from '../exact/bounds.js';
import type { Thermodynamics } from '../thermo/thermodynamics.js';

export interface Outlook {
  /** A guess at the part of the work that is done. */
  done: number;
  seconds: number;
  /** If the work is only the search for folds of this energy, after which more may follow. */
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
