// Reads format 1, in which a job is a file `JOB.checkpoint`, with the one before in `JOB.previous`.
// Each is a line of JSON with the version and checksum, then the job as a line of JSON.

import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, EnvironmentError, InputError, messageOf } from '../../../shared/errors.js';
import { removeFile, namesIn } from '../../../shared/plumbing/files/write-file.js';
import type { Log } from '../../../shared/plumbing/log/log.js';
import { fieldsIn } from '../../../shared/science/jobs/json.js';
import type { KindOf } from '../../../shared/science/jobs/kind.js';
import { type EnergyModel, receivedModel } from '../../../shared/science/model/energy-model.js';
import { quote } from '../../../shared/text.js';
import { type Job, MIGRATED_BATCH_ID } from '../../job.js';
import { jobFromJson, type JobJson } from '../job-json.js';

const ENDINGS = ['.checkpoint', '.previous'];

interface Heading {
  format: string;
  version: number;
  searchVersion: number;
  sha256: string;
}

class NewerFormat extends InputError {}

export function format1JobIds(folder: string): string[] {
  const files = namesIn(folder).map((name) => path.parse(name));
  return [...new Set(files.filter(({ ext }) => ENDINGS.includes(ext)).map(({ name }) => name))];
}

export function removeFormat1Job(folder: string, jobId: string): void {
  for (const ending of [...ENDINGS, '.checkpoint.tmp']) {
    removeFile(path.join(folder, jobId + ending));
  }
}

function readCheckpoint(file: string, kindOf: KindOf): Job {
  const [headingLine, body = ''] = readFileSync(file, 'utf8').split(/\r?\n/);
  const { format, version, searchVersion, sha256 } = JSON.parse(headingLine) as Heading;
  if (format !== 'firefold-checkpoint') throw new Error('it is not a checkpoint');
  if (version > 1) {
    throw new NewerFormat(`${quote(file, 200)} has format version ${version}; upgrade Firefold`);
  }
  if (sha256 !== createHash('sha256').update(body).digest('hex')) {
    throw new Error('its checksum is wrong');
  }
  const json = JSON.parse(body) as JobJson<EnergyModel> & Pick<Job, 'id' | 'order'>;
  const { intervals, members } = fieldsIn(json.progress);
  const hasStarted = intervals !== 0 || (members as unknown[]).length > 0;
  const endedAt = json.stopReason ? Math.max(1, Math.round(statSync(file).mtimeMs)) : 0;
  return jobFromJson(
    { id: json.id, batchId: MIGRATED_BATCH_ID, order: json.order, endedAt },
    { ...json, searchVersion, progress: hasStarted ? json.progress : undefined },
    receivedModel(json.spec.energyModel),
    kindOf,
  );
}

/** Undefined if the job has no whole checkpoint. Damaged files are reported and left where they are. */
export function readFormat1Job(
  folder: string,
  jobId: string,
  kindOf: KindOf,
  log: Log,
): Job | undefined {
  for (const ending of ENDINGS) {
    const file = path.join(folder, jobId + ending);
    try {
      return readCheckpoint(file, kindOf);
    } catch (error) {
      if (error instanceof NewerFormat) throw error;
      if (codeOf(error) === 'ENOENT') continue;
      if (codeOf(error)) {
        throw new EnvironmentError(`cannot read ${quote(file, 200)}: ${messageOf(error)}`);
      }
      log.warn(`passed over a damaged checkpoint: ${messageOf(error)}`, { job: jobId, file });
    }
  }
  log.error('skipped a job with no whole checkpoint; restore it from a backup', { job: jobId });
  return undefined;
}
