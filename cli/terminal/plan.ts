// The line that says what a command is about to do.

import { threadsPerJob } from '../../coordinator/coordinator.js';
import { threadsOf } from '../../library/threads.js';
import { hasLimit } from '../../library/kinds.js';
import { formatAddresses } from '../../shared/plumbing/config/parsers.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { kindOf } from '../../shared/science/jobs/kinds.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { formatSeconds, listOf, plural } from '../../shared/text.js';
import { wordsFor } from './kind-words.js';

function endsOf(spec: JobSpec, settings: Settings): string[] {
  const { target, error, seconds, intervals, evaluations, stall } = spec.limits;
  return [
    target === undefined ? [] : `energy ${fromMillionths(target)}`,
    wordsFor(spec).goal?.(spec) ?? [],
    error === undefined ? [] : `errors of ${error}`,
    intervals === undefined ? [] : plural(intervals, 'interval'),
    evaluations === undefined ? [] : plural(evaluations, 'evaluation'),
    stall === undefined ? [] : `${formatSeconds(stall)} without a lower fold`,
    seconds === undefined
      ? []
      : formatSeconds(seconds) + (hasLimit(settings, spec) ? '' : ' (the default; see --time)'),
  ].flat();
}

export function describePlan(specs: readonly JobSpec[], settings: Settings): string {
  const [spec] = specs;
  const threads = threadsOf(settings);
  const sequences = plural(specs.length, 'sequence');
  const cluster =
    settings.clusterDir === undefined
      ? settings.coordinator && formatAddresses(settings.coordinator)
      : 'every process of the --cluster-dir';
  const place = cluster ?? plural(threads, 'thread');
  const rest = `on ${place}, until ${listOf(endsOf(spec, settings))}`;
  const words = wordsFor(spec);
  const method = words.method?.(spec);
  if (!method) return `${words.verb} ${sequences} ${rest}`;
  const { population } = kindOf(spec).start(spec, threadsPerJob(specs.length, threads)).spec;
  const members = cluster
    ? ''
    : `${plural(population, 'member')}${specs.length > 1 ? ' each' : ''} `;
  return `${words.verb} ${sequences}: ${[...method, `seed ${spec.seed}`].join(', ')}, ${members}${rest}`;
}
