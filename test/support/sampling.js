// Jobs of any kind with no coordinator, and how an estimate compares with the truth.

import { kindOf } from '../../dist/shared/science/jobs/kinds.js';
import { kernels, specOf } from './science.js';

/** Runs its units one by one, to its end. Each takes `seconds` by its own clock. */
export function runJob(fields, seconds = 0) {
  const given = specOf(fields);
  const kind = kindOf(given);
  kind.check(given);
  let { spec, progress } = kind.start(given, 1);
  while (!kind.stopReason(spec, progress)) {
    const [{ key, input }] = kind.pending(spec, progress);
    const { answer } = kind.run(spec, JSON.parse(JSON.stringify(input)), {
      kernels,
      seconds: () => seconds,
    });
    progress = kind.take(spec, progress, key, JSON.parse(JSON.stringify(answer)));
  }
  return { progress, ...kind.findings(spec, progress) };
}

export const enumerated = (fields) => runJob({ kind: 'thermo', exact: true, ...fields }).thermo;
export const sampled = (fields, intervals) =>
  runJob({ kind: 'thermo', population: 16, limits: { intervals }, ...fields }).thermo;

/** For each level of the estimate, by how many of its errors it misses. */
export const missesOf = (estimate, truth) =>
  estimate.levels.map(
    ({ energy, lnG, error }) =>
      Math.abs(lnG - truth.levels.find((level) => level.energy === energy).lnG) / error,
  );

export const shareWithinTwo = (misses) => misses.filter((miss) => miss <= 2).length / misses.length;
