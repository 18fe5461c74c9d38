// A job as JSON, which is the same in every format of the state directory but for its energy model.

import { specFromJson, type SpecJson, specToJson } from '../../shared/science/jobs/json.js';
import type { KindOf } from '../../shared/science/jobs/kind.js';
import { isKnownField, withOwnOptions } from '../../shared/science/jobs/kinds.js';
import { defaultModel, type EnergyModel } from '../../shared/science/model/energy-model.js';
import { SEARCH_VERSION } from '../../shared/science/search/algorithm.js';
import { PAPER_CONSTANTS } from '../../shared/science/search/job-spec.js';
import { quote } from '../../shared/text.js';
import { VERSION } from '../../shared/version.js';
import type { Job, JobEntry } from '../job.js';

export interface JobJson<Model> extends Pick<Job, 'submittedAt' | 'stopReason' | 'failure'> {
  /** The version of the package. */
  writtenBy?: string;
  searchVersion: number;
  spec: SpecJson<Model>;
  progress?: unknown;
}

export function jobToJson<Model>(job: Job, model: Model, kindOf: KindOf): JobJson<Model> {
  const { submittedAt, stopReason, failure, spec, progress } = job;
  return {
    writtenBy: VERSION,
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
  const given = specFromJson(json.spec, model);
  const unknown = Object.keys(given).find((field) => !isKnownField(field));
  // Running the job without an option that a later version gave it would give a wrong result.
  if (unknown) throw new Error(`it has the unknown option ${quote(unknown)}`);
  const spec = withOwnOptions(given, kindOf);
  const kind = kindOf(spec);
  kind.check(spec);
  const progress = json.progress ? kind.fromJson(spec, json.progress, searchVersion) : undefined;
  return { id, batchId, order, endedAt, submittedAt, spec, progress, stopReason, failure };
}

export function versionNeededBy(json: JobJson<unknown> | undefined): string {
  const version = json?.writtenBy;
  return typeof version === 'string' && version !== VERSION
    ? `Firefold ${quote(version, 20)}`
    : 'the build of Firefold that wrote it';
}

/** For a job that cannot be read. Its spec is the least that is valid. */
export function standInFor(
  { id, batchId, order, endedAt }: JobEntry,
  failure: string,
  name?: unknown,
): Job {
  const spec = {
    ...{
      name: typeof name === 'string' ? name : id,
      description: '',
      sequence: 'PP',
      lattice: 'cubic',
      hydrophobic: '',
    },
    ...{ algorithm: 'swarm', seed: 0, population: 0, interval: 0, top: 1, limits: {}, without: [] },
    energyModel: defaultModel('PP'),
    start: new Uint8Array(0),
    firefly: PAPER_CONSTANTS,
  };
  return { id, batchId, order, endedAt, submittedAt: 0, spec, stopReason: 'failed', failure };
}
