import { InputError } from '../../errors.js';
import { listOf, quote } from '../../text.js';
import type { JobSpec } from '../search/job-spec.js';
import { enumeration } from './enumeration.js';
import { exact } from './exact.js';
import { fold } from './fold.js';
import type { JobKind } from './kind.js';
import { thermo } from './thermo.js';

const KINDS = new Map<string, JobKind>([
  ['fold', fold],
  ['exact', exact],
  ['thermo', thermo],
]);

export function kindOf(spec: JobSpec): JobKind {
  const name = spec.kind || 'fold';
  const kind = KINDS.get(name);
  if (kind) return kind === thermo && spec.exact ? enumeration : kind;
  throw new InputError(`no kind of job is called ${quote(name)}; use ${listOf([...KINDS.keys()])}`);
}
