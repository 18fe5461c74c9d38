// A job as JSON, which is the same in both formats of the state directory but for its energy model.

import { specFromJson, type SpecJson, specToJson } from '../../shared/science/jobs/json.js';
import type { KindOf } from '../../shared/science/jobs/kind.js';
import { defaultModel, type EnergyModel } from '../../shared/science/model/energy-model.js';
import { SEARCH_VERSION } from '../../shared/science/search/algorithm.js';
import { PAPER_CONSTANTS } from '../../shared/science/search/job-spec.js';
import type { Job, JobEntry } from '../job.js';

export interface JobJson<Model> extends Pick<Job, 'submittedAt' | 'stopReason' | 'failure'> {
  searchVersion: number;
  spec: SpecJson<Model>;
  progress?: unknown;
}

export function jobToJson<Model>(job: Job, model: Model, kindOf: KindOf): JobJson<Model> {
  const { submittedAt, stopReason, failure, spec, progress } = job;
  return {
    searchVersion: SEARCH_VERSION,
    submittedAt,
    stopReason,
    failure,
    spec: specToJson(spec, model),
    progress: progress && kindOf(spec).toJson(progress),
  };
}

/** Throws if the job could not be run, or its result is false. */
export function jobFromJson(
  { id, batchId, order, endedAt }: JobEntry,
  json: JobJson<unknown>,
  model: EnergyModel,
  kindOf: KindOf,
): Job {
  const { submittedAt, stopReason, failure, searchVersion } = json;
  const spec = specFromJson(json.spec, model);
  const kind = kindOf(spec);
  kind.check(spec);
  const progress = json.progress ? kind.fromJson(spec, json.progress, searchVersion) : undefined;
  return { id, batchId, order, endedAt, submittedAt, spec, progress, stopReason, failure };
}

/** For a job that cannot be read. Its spec is the least that is valid. */
export function standInFor({ id, batchId, order, endedAt }: JobEntry, failure: string): Job {
  const spec = {
    ...{ name: id, description: '', sequence: 'PP', lattice: 'cubic', hydrophobic: '' },
    ...{ algorithm: 'swarm', seed: 0, population: 0, interval: 0, top: 1, limits: {}, without: [] },
    energyModel: defaultModel('PP'),
    start: new Uint8Array(0),
    firefly: PAPER_CONSTANTS,
  };
  return { id, batchId, order, endedAt, submittedAt: 0, spec, stopReason: 'failed', failure };
}
