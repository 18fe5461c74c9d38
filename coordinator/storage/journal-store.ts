// Turns jobs into a journal's records and back.

import { messageOf } from '../../shared/errors.js';
import { nextTurn, Sequence } from '../../shared/pacing.js';
import type { KindOf } from '../../shared/science/jobs/kind.js';
import type { EnergyModel } from '../../shared/science/model/energy-model.js';
import { type Job, type JobEntry, type Jobs, type JobStore, noSuchJob } from '../job.js';
import { jobFromJson, type JobJson, jobToJson, standInFor, versionNeededBy } from './job-json.js';
import type { StoredModel } from './journal/contents.js';
import type { Journal } from './journal/journal.js';
import { checksum } from './journal/lines.js';
import { PART_BYTES } from './journal/page-writer.js';
import type { JobRecord } from './journal/records.js';
import { jsonInPieces } from './json-pieces.js';

const JOBS_PER_TURN = 250;

/** A larger record is converted in stages, between which the event loop has a turn. */
const LARGE = { bytes: 2 ** 20, memberResidues: 50_000 };
const DAMAGED = 'its record is damaged; submit it again, or restore a backup';

const storedModels = new WeakMap<EnergyModel, StoredModel>();
const parsedModels = new WeakMap<StoredModel, EnergyModel>();

function storedModelOf(model: EnergyModel): StoredModel {
  let stored = storedModels.get(model);
  if (!stored) {
    const json = JSON.stringify(model);
    storedModels.set(model, (stored = { key: checksum(json), json }));
  }
  return stored;
}

function modelIn(stored: StoredModel): EnergyModel {
  const model = parsedModels.get(stored) ?? (JSON.parse(stored.json) as EnergyModel);
  parsedModels.set(stored, model);
  return model;
}

export class JournalStore implements JobStore {
  /** Large records take turns, or their stages would add up within one turn of the event loop. */
  private readonly largeReads = new Sequence();

  constructor(
    readonly journal: Journal,
    private readonly kindOf: KindOf,
  ) {}

  get entries(): ReadonlyMap<string, JobEntry> {
    return this.journal.contents.jobs;
  }

  bytesOf(jobId: string): number {
    const places = this.journal.contents.jobs.get(jobId)?.places ?? [];
    return places.reduce((sum, place) => sum + (place?.length ?? 0), 0);
  }

  read(jobId: string): Promise<Job> {
    return this.bytesOf(jobId) > LARGE.bytes
      ? this.largeReads.run(() => this.readInStages(jobId, nextTurn))
      : this.readInStages(jobId);
  }

  save(jobs: Jobs): Promise<void> {
    return this.journal.write(this.recordsOf(jobs));
  }

  remove(jobIds: readonly string[]): Promise<void> {
    return this.journal.remove(jobIds);
  }

  private async readInStages(jobId: string, pause?: () => Promise<void>): Promise<Job> {
    const record = await this.journal.read(jobId);
    const entry = this.entries.get(jobId);
    if (!entry) throw noSuchJob(jobId);
    if (!record) return standInFor(entry, DAMAGED);
    let json: JobJson<unknown> | undefined;
    try {
      const text = Buffer.concat(record.json.splice(0)).toString();
      await pause?.();
      json = JSON.parse(text) as JobJson<unknown>;
      await pause?.();
      return jobFromJson(entry, json, modelIn(record.model), this.kindOf);
    } catch (error) {
      // Its checksums are right, so another version wrote it as it is.
      const failure = `this Firefold cannot read it (${messageOf(error)}); it is kept as it is, and needs ${versionNeededBy(json)}`;
      return standInFor(entry, failure, json?.spec?.name);
    }
  }

  private async *recordsOf(jobs: Jobs): AsyncGenerator<JobRecord> {
    let count = 0;
    for await (const job of jobs) {
      if (++count % JOBS_PER_TURN === 0) await nextTurn();
      const { id, batchId, order, endedAt, spec, progress } = job;
      const members = progress && this.kindOf(spec).lockstep?.members(progress).length;
      const isLarge = (members ?? 0) * spec.sequence.length > LARGE.memberResidues;
      const model = storedModelOf(spec.energyModel);
      if (isLarge) await nextTurn();
      const json = jobToJson(job, model.key, this.kindOf);
      const pieces = isLarge
        ? await jsonInPieces(json, PART_BYTES)
        : [Buffer.from(JSON.stringify(json))];
      yield { id, batchId, order, endedAt, model, json: pieces };
    }
  }
}
