import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { toProtein } from '../model/protein.js';
import { conformationsOf } from '../model/spectrum.js';
import { checkSpec, givenPopulations } from '../search/check-spec.js';
import type { JobSpec } from '../search/job-spec.js';
import { areTemperatures } from './temperature-range.js';

export interface ThermoSpec extends JobSpec {
  exact?: boolean;
  /** The first, the last and how many; or empty. */
  temperatures?: number[];
}

export const THERMO_OPTIONS: (keyof ThermoSpec)[] = ['exact', 'temperatures'];

/** With fewer members, their scatter could not give errors. */
export const LEAST_MEMBERS = 8;
/** A cautious estimate for one thread. */
const CONFORMATIONS_PER_SECOND = 4e7;
/** No cluster would finish more. It also keeps the chain within the kernel's box. */
const MOST_CONFORMATIONS = 1e17;

/** Roughly how long one thread would take to enumerate the chain. */
export function enumerationSeconds(spec: JobSpec): number {
  return conformationsOf(toProtein(spec)) / CONFORMATIONS_PER_SECOND;
}

export function checkThermo(spec: ThermoSpec): void {
  if (spec.box) throw new InputError('thermo takes no box; for the folds in one, use stability');
  checkSpec(spec);
  if (spec.temperatures?.length && !areTemperatures(spec.temperatures)) {
    throw new InputError(
      `the temperatures must be the first, the last and up to ${LIMITS.maxTemperatures} as their count`,
    );
  }
  if (spec.algorithm !== 'swarm' || spec.top !== 1) {
    throw new InputError('thermo needs the algorithm swarm, and keeps one fold');
  }
  if (spec.exact && conformationsOf(toProtein(spec)) > MOST_CONFORMATIONS) {
    throw new InputError(
      'the chain has far too many conformations to enumerate; leave out --exact',
    );
  }
  if (!spec.exact && spec.population > 0 && Math.min(...givenPopulations(spec)) < LEAST_MEMBERS) {
    throw new InputError(
      `errors come from the scatter of the members; give a --population of ${LEAST_MEMBERS} or more`,
    );
  }
}
