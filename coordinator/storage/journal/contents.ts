// A journal's table of contents: which jobs it holds, and where the parts of each one lie.

import { nextTurn } from '../../../shared/pacing.js';
import type { JobEntry } from '../../job.js';
import type { PartHead } from './lines.js';
import type { Place } from './volume.js';

const CHANGES_PER_TURN = 4000;

/** One saved state of a job. */
export interface Revision extends JobEntry {
  model: string;
  revision: number;
  /** By part. A part that is damaged has none. */
  places: (Place | undefined)[];
  /** While the job is unfinished, the revision before stays, in case this one is damaged. */
  earlier: Revision | undefined;
}

export interface StoredModel {
  key: string;
  json: string;
}

export type Change =
  | { head: PartHead; place: Place }
  | { model: StoredModel; segment: number }
  | { removed: readonly string[] };

function isWhole({ places }: Revision): boolean {
  return !places.includes(undefined);
}

function bytesOf(revision: Revision | undefined): number {
  if (!revision) return 0;
  return revision.places.reduce(
    (sum, place) => sum + (place?.length ?? 0),
    bytesOf(revision.earlier),
  );
}

/** A model's line is written twice, because every job of a batch depends on it. */
function modelBytes({ json }: StoredModel): number {
  return 2 * json.length;
}

export class Contents {
  /** The latest revision of each job. A new revision is a new object. */
  readonly jobs = new Map<string, Revision>();
  readonly models = new Map<string, { model: StoredModel; segment: number }>();
  /** Of all the lines that are still of use. */
  bytes = 0;
  /** The jobs of a batch share one copy of these strings, which saves memory in a large batch. */
  private shared = { batchId: '', model: '' };

  /** Takes in the changes of one commit. No job is ever seen with only some of its new parts. */
  async apply(changes: readonly Change[]): Promise<void> {
    let count = 0;
    for (const change of changes) {
      if (count >= CHANGES_PER_TURN && !('head' in change && change.head.index > 0)) {
        count = 0;
        await nextTurn();
      }
      if ('head' in change) this.addPart(change.head, change.place);
      else if ('model' in change) this.addModel(change.model, change.segment);
      else for (const jobId of change.removed) this.replace(jobId, undefined);
      count += 'removed' in change ? change.removed.length : 1;
    }
  }

  /** Call when all has been read. A job with a part missing goes back to its earlier revision. */
  dropIncomplete(): void {
    for (const [jobId, latest] of this.jobs) {
      if (isWhole(latest) && (!latest.earlier || isWhole(latest.earlier))) continue;
      const whole = [latest, latest.earlier].find((revision) => revision && isWhole(revision));
      this.replace(jobId, whole && { ...whole, earlier: undefined });
    }
  }

  /** For a part that has been found damaged. */
  losePart(revision: Revision, index: number): void {
    this.bytes -= revision.places[index]?.length ?? 0;
    revision.places[index] = undefined;
  }

  forgetModel(model: StoredModel): void {
    if (this.models.delete(model.key)) this.bytes -= modelBytes(model);
  }

  private addModel(model: StoredModel, segment: number): void {
    const known = this.models.get(model.key)?.model;
    if (!known) this.bytes += modelBytes(model);
    this.models.set(model.key, { model: known ?? model, segment });
  }

  /** Cleaning moves old parts to the journal's end, so parts and revisions may come in any order. */
  private addPart(head: PartHead, place: Place): void {
    const before = this.jobs.get(head.id);
    const number = head.revision || (before?.revision ?? 0) + 1;
    this.bytes -= bytesOf(before);
    const known = [before, before?.earlier].filter((revision) => revision !== undefined);
    const own =
      known.find(
        ({ revision, places, endedAt }) =>
          revision === number && places.length === head.count && endedAt === head.endedAt,
      ) ?? this.newRevision(head, number);
    own.places[head.index] = place;

    const others = known.filter(({ revision }) => revision !== number);
    const [latest, earlier] = [own, ...others].sort((a, b) => b.revision - a.revision);
    if (earlier) earlier.earlier = undefined;
    latest.earlier = latest.endedAt > 0 && isWhole(latest) ? undefined : earlier;
    this.jobs.set(latest.id, latest);
    this.bytes += bytesOf(latest);
  }

  private newRevision(
    { id, order, endedAt, count, ...head }: PartHead,
    revision: number,
  ): Revision {
    if (head.batchId !== this.shared.batchId || head.model !== this.shared.model) {
      this.shared = head;
    }
    const { batchId, model } = this.shared;
    const places = new Array<Place | undefined>(count).fill(undefined);
    return { id, batchId, order, endedAt, model, revision, places, earlier: undefined };
  }

  private replace(jobId: string, revision: Revision | undefined): void {
    this.bytes += bytesOf(revision) - bytesOf(this.jobs.get(jobId));
    if (revision) this.jobs.set(jobId, revision);
    else this.jobs.delete(jobId);
  }
}
