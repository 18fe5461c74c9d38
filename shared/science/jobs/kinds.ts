import { InputError } from '../../errors.js';
import { listOf, quote } from '../../text.js';
import type { JobSpec } from '../search/job-spec.js';
import { exact } from './exact.js';
import { fold } from './fold.js';
import type { JobKind } from './kind.js';

const KINDS = new Map<string, JobKind>([
  ['fold', fold],
  ['exact', exact],
]);

export function kindOf(spec: JobSpec): JobKind {
  const name = spec.kind || 'fold';
  const kind = KINDS.get(name);
  if (kind) return kind;
  throw new InputError(`no kind of job is called ${quote(name)}; use ${listOf([...KINDS.keys()])}`);
}
