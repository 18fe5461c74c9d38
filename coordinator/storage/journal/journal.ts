// Jobs as a log that is written at its end and cleaned from its start. Both stores are this journal,
// each on a volume of its own.
//
//   oldest segment                                           newest
//   [ A1 B1 ] [ A2 C1 ] [ A3 removed C ] ──cleaning──►   [ A2 C1 ] [ A3 removed C ] [ B1 ]
//
// Cleaning copies what is still of use in the oldest segments to the end, and drops those segments.
// So it never needs more free room than one step takes, and a removal outlives the lines that it cancels.
//
// lines.ts has the format, contents.ts the index in memory, and replay.ts builds that at a start.

import { EnvironmentError, messageOf, UnavailableError } from '../../../shared/errors.js';
import { forEachPaced, Sequence } from '../../../shared/pacing.js';
import type { Log } from '../../../shared/plumbing/log/log.js';
import type { Contents, Revision } from './contents.js';
import { PageWriter, PART_BYTES } from './page-writer.js';
import { type JobRecord, readPart, readRecord } from './records.js';
import type { Replay } from './replay.js';
import type { Volume } from './volume.js';

/** The most that one step of cleaning drops, give or take a segment. */
export const CLEANING_STEP_BYTES = 2 ** 21;
/** Outdated lines are cleaned away once they are this much, and this share of those that are of use. */
const WASTE = { leastBytes: 2 ** 18, share: 1 / 2 };
/** Of a limit on the size, the share for jobs. The rest is for outdated lines, and for jobs that end. */
const USABLE_SHARE = 0.7;

export interface JournalOptions {
  log: Log;
  maxBytes?: number;
}

export class Journal {
  readonly contents: Contents;
  private readonly writes = new Sequence();
  private isTorn: boolean;
  private isTidying = false;
  private isClosed = false;
  /** The latest write failed, as it does on a full disk. */
  private hasFailed = false;
  private hasUncleanedRemovals = false;

  constructor(
    private readonly volume: Volume,
    replay: Replay,
    private readonly options: JournalOptions,
  ) {
    this.contents = replay.contents;
    this.contents.dropIncomplete();
    // A standby still knows the models that the last leader has cleaned away.
    for (const { model, segment } of this.contents.models.values()) {
      if (segment < volume.segments.oldest) this.contents.forgetModel(model);
    }
    this.isTorn = replay.isTorn;
  }

  /** The job's latest whole revision. Undefined if it has none. */
  async read(jobId: string): Promise<JobRecord | undefined> {
    const { volume, contents } = this;
    const latest = contents.jobs.get(jobId);
    const record = latest && (await readRecord(volume, contents, latest));
    if (record || !latest) return record;
    if (latest !== contents.jobs.get(jobId)) return this.read(jobId);
    if (contents.models.has(latest.model)) volume.doubt?.();
    const earlier = latest.earlier && (await readRecord(volume, contents, latest.earlier));
    if (earlier) {
      this.options.log.warn('passed over a damaged checkpoint for the one before', { job: jobId });
    }
    return earlier;
  }

  /** Removes `replaced` and writes the records, all durably or none. */
  write(
    records: AsyncIterable<JobRecord> | Iterable<JobRecord>,
    replaced: readonly string[] = [],
  ): Promise<void> {
    return this.change(async () => {
      await this.catchUpOnCleaning();
      await this.commit(async (writer) => {
        await writer.addRemoval(replaced);
        const newModels = new Set<string>();
        for await (const record of records) {
          const { model } = record;
          if (!this.contents.models.has(model.key) && !newModels.has(model.key)) {
            newModels.add(model.key);
            await writer.addModel(model);
          }
          await this.addRecord(writer, record);
        }
      });
    });
  }

  /** Works on a full disk too, and then frees the room at once. */
  remove(jobIds: readonly string[]): Promise<void> {
    const remove = async (): Promise<void> => {
      await this.commit((writer) => writer.addRemoval(jobIds));
      this.hasUncleanedRemovals = true;
    };
    return this.change(async () => {
      if (!this.hasFailed) {
        try {
          return await remove();
        } catch (error) {
          if (!this.hasFailed) throw error;
        }
      }
      await this.makeRoom(remove);
    });
  }

  /** Writes all that is of use anew, which leaves any damaged line behind. */
  rewrite(): Promise<void> {
    return this.writes.run(() => this.cleanDownTo(-Infinity));
  }

  /** Starts to clean if that is due. Writes go on between its steps. */
  tidy(): void {
    if (this.isTidying || this.hasFailed || this.waste <= this.allowedWaste) return;
    this.isTidying = true;
    const { newest } = this.volume.segments;
    const step = async (): Promise<void> => {
      const isDue = !this.isClosed && this.needsCleaning(this.allowedWaste / 2, newest);
      if (isDue && (await this.tryToClean(() => this.cleanOldest(this.allowedWaste / 2)))) {
        void this.writes.run(step);
      } else this.isTidying = false;
    };
    void this.writes.run(step);
  }

  /** Resolves once no write is under way. */
  close(): Promise<void> {
    this.isClosed = true;
    return this.writes.run(() => undefined);
  }

  private get waste(): number {
    return this.volume.segments.bytes - this.contents.bytes;
  }

  private get allowedWaste(): number {
    const spare = (1 - USABLE_SHARE) * (this.options.maxBytes ?? Infinity);
    return Math.max(WASTE.leastBytes, Math.min(WASTE.share * this.contents.bytes, spare / 3));
  }

  private change(step: () => Promise<void>): Promise<void> {
    return this.writes.run(step).finally(() => this.tidy());
  }

  private async addRecord(writer: PageWriter, record: JobRecord): Promise<void> {
    const { id, batchId, order, endedAt, model, json } = record;
    const parts = json.flatMap((piece) =>
      Array.from({ length: Math.ceil(piece.length / PART_BYTES) }, (_, at) =>
        piece.subarray(at * PART_BYTES, (at + 1) * PART_BYTES),
      ),
    );
    const latest = this.contents.jobs.get(id);
    // A job's end is never refused, so that it can be told, and the job deleted.
    if (endedAt === 0) this.checkRoomFor(writer, parts, latest?.earlier);
    const revision = (latest?.revision ?? 0) + 1;
    const head = { id, batchId, order, endedAt, model: model.key, revision, count: parts.length };
    for (const [index, bytes] of parts.entries()) await writer.addPart({ ...head, index }, bytes);
  }

  private checkRoomFor(writer: PageWriter, parts: Buffer[], displaced?: Revision): void {
    const { maxBytes } = this.options;
    if (maxBytes === undefined) return;
    const added = parts.reduce((sum, { length }) => sum + length, writer.bytes);
    const freed = displaced?.places.reduce((sum, place) => sum + (place?.length ?? 0), 0) ?? 0;
    if (this.contents.bytes + added - freed <= USABLE_SHARE * maxBytes) return;
    throw new StoreLimitError(
      'the store is full; use "firefold delete" on jobs that have ended, or raise --max-store',
    );
  }

  private async commit(addLines: (writer: PageWriter) => Promise<void>): Promise<void> {
    const writer = new PageWriter(this.volume, this.isTorn);
    try {
      await addLines(writer);
      await writer.commit();
    } catch (error) {
      this.isTorn = true;
      this.hasFailed ||= isRefusedByVolume(error);
      // What was refused must not come to light after a restart.
      await this.volume.rollBack?.();
      throw error;
    }
    if (writer.bytes > 0) this.isTorn = this.hasFailed = false;
    await this.contents.apply(writer.changes);
  }

  /** For when writes outrun `tidy`, or have found the disk full. */
  private async catchUpOnCleaning(): Promise<void> {
    const isWorthAPass =
      this.hasUncleanedRemovals ||
      this.waste > Math.max(WASTE.leastBytes, this.contents.bytes / 16);
    if (this.hasFailed && isWorthAPass) await this.tryToClean(() => this.makeRoom());
    else if (!this.hasFailed && this.waste > 2 * this.allowedWaste) {
      await this.tryToClean(() => this.cleanDownTo(this.allowedWaste));
    }
  }

  private makeRoom(first?: () => Promise<void>): Promise<void> {
    const work = async (): Promise<void> => {
      await first?.();
      this.hasUncleanedRemovals = false;
      await this.tryToClean(() => this.cleanDownTo(WASTE.leastBytes / 8));
    };
    return this.volume.withReserve?.(work) ?? work();
  }

  /** What has been written is safe whether or not cleaning succeeds. */
  private async tryToClean(clean: () => Promise<void>): Promise<boolean> {
    try {
      await clean();
      return true;
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      this.options.log.debug(`could not drop outdated checkpoints: ${messageOf(error)}`);
      return false;
    }
  }

  /** One pass over the journal, up to `lastSegment`, drops all the waste that there is to drop. */
  private needsCleaning(waste: number, lastSegment: number): boolean {
    return this.waste > waste && this.volume.segments.oldest <= lastSegment;
  }

  private async cleanDownTo(waste: number): Promise<void> {
    const { newest } = this.volume.segments;
    while (this.needsCleaning(waste, newest)) await this.cleanOldest(waste);
  }

  private async cleanOldest(waste: number): Promise<void> {
    const { volume, contents } = this;
    const first = volume.segments.firstAfter(Math.min(CLEANING_STEP_BYTES, this.waste - waste));
    volume.sealBefore?.(first);
    const usedModels = new Set<string>();
    const parts: { revision: Revision; index: number; segment: number; offset: number }[] = [];
    const note = (revision: Revision): void => {
      usedModels.add(revision.model);
      revision.places.forEach((place, index) => {
        if (place && place.segment < first) parts.push({ revision, index, ...place });
      });
      if (revision.earlier) note(revision.earlier);
    };
    await forEachPaced(contents.jobs.values(), note);
    parts.sort((a, b) => a.segment - b.segment || a.offset - b.offset);

    await this.commit(async (writer) => {
      for (const { model, segment } of contents.models.values()) {
        if (segment >= first) continue;
        if (usedModels.has(model.key)) await writer.addModel(model);
        else contents.forgetModel(model);
      }
      for (const { revision, index } of parts) {
        const part = await readPart(volume, revision, index);
        if (part) await writer.addPart({ ...part.head, revision: revision.revision }, part.bytes);
        else {
          volume.doubt?.();
          this.options.log.warn('dropped a damaged checkpoint', { job: revision.id });
          contents.losePart(revision, index);
        }
      }
    });
    await volume.dropBefore(first);
  }
}

class StoreLimitError extends EnvironmentError {}

function isRefusedByVolume(error: unknown): boolean {
  return (
    error instanceof EnvironmentError &&
    !(error instanceof StoreLimitError || error instanceof UnavailableError)
  );
}
