import { InputError } from '../../errors.js';
import { listOf, quote } from '../../text.js';
import { COMMON_FIELDS, type JobSpec } from '../search/job-spec.js';
import type { ThermoSpec } from '../thermo/check.js';
import { enumeration } from './enumeration.js';
import { exact } from './exact.js';
import { fold } from './fold.js';
import type { JobKind, KindOf } from './kind.js';
import { thermo } from './thermo.js';

/** `thermo --exact` is a kind of its own, though its spec says "thermo". */
export type KindId = 'fold' | 'exact' | 'thermo' | 'enumeration';

const KINDS: Record<KindId, JobKind> = { fold, exact, thermo, enumeration };
const NAMES_IN_SPECS = ['fold', 'exact', 'thermo'] as const;

/** The key to any table that has a row for each kind. */
export function kindIdOf(spec: Pick<ThermoSpec, 'kind' | 'exact'>): KindId {
  const given = spec.kind || 'fold';
  const name = NAMES_IN_SPECS.find((known) => known === given);
  if (name) return name === 'thermo' && spec.exact ? 'enumeration' : name;
  throw new InputError(`no kind of job is called ${quote(given)}; use ${listOf(NAMES_IN_SPECS)}`);
}

export const kindOf: KindOf = (spec) => KINDS[kindIdOf(spec)];

const OPTIONS = new Set(Object.values(KINDS).flatMap(({ options }) => options));

export function isKnownField(field: string): boolean {
  return COMMON_FIELDS.has(field) || OPTIONS.has(field);
}

/** Drops the options of other kinds, for which protobuf fills in defaults. */
export function withOwnOptions(spec: JobSpec, kindOfSpec: KindOf = kindOf): JobSpec {
  const { options } = kindOfSpec(spec);
  const isForeign = (field: string): boolean => OPTIONS.has(field) && !options.includes(field);
  if (!Object.keys(spec).some(isForeign)) return spec;
  const fields = Object.entries(spec).filter(([field]) => !isForeign(field));
  return Object.fromEntries(fields) as unknown as JobSpec;
}
