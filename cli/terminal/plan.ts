// The line that says what a command is about to do.

import { threadsPerJob } from '../../coordinator/coordinator.js';
import { threadsOf } from '../../library/job-service.js';
import { hasLimit } from '../../library/kinds.js';
import { formatAddress } from '../../shared/plumbing/config/parsers.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { kindOf } from '../../shared/science/jobs/kinds.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { formatSeconds, listOf, plural } from '../../shared/text.js';

function endsOf({ kind, count, exact, limits }: JobSpec, settings: Settings): string[] {
  const { target, optimal, error, seconds, intervals, evaluations, stall } = limits;
  return [
    target === undefined ? [] : `energy ${fromMillionths(target)}`,
    count || exact ? 'a count' : optimal || kind === 'exact' ? 'a proof' : [],
    error === undefined ? [] : `errors of ${error}`,
    intervals === undefined ? [] : plural(intervals, 'interval'),
    evaluations === undefined ? [] : plural(evaluations, 'evaluation'),
    stall === undefined ? [] : `${formatSeconds(stall)} without a lower fold`,
    seconds === undefined
      ? []
      : formatSeconds(seconds) + (hasLimit(settings, kind) ? '' : ' (the default; see --time)'),
  ].flat();
}

export function describePlan(specs: readonly JobSpec[], settings: Settings): string {
  const [spec] = specs;
  const threads = threadsOf(settings);
  const sequences = plural(specs.length, 'sequence');
  const place = settings.coordinator
    ? formatAddress(settings.coordinator)
    : plural(threads, 'thread');
  const rest = `on ${place}, until ${listOf(endsOf(spec, settings))}`;
  if (spec.kind === 'exact' || spec.exact) return `solving ${sequences} ${rest}`;
  const { population } = kindOf(spec).start(spec, threadsPerJob(specs.length, threads)).spec;
  const members = settings.coordinator
    ? ''
    : `${plural(population, 'member')}${specs.length > 1 ? ' each' : ''} `;
  const work =
    spec.kind === 'thermo' ? `sampling ${sequences}:` : `folding ${sequences}: ${spec.algorithm},`;
  return `${work} seed ${spec.seed}, ${members}${rest}`;
}
