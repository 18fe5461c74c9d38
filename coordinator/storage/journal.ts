// Jobs in one journal file. Only where each one lies is kept in memory. The lines are
//
//   model KEY JSON                      an energy model, once for all the jobs that have it
//   job ID BATCH ORDER ENDED_AT JSON    a whole job, in place of any earlier line for it
//   removed ID

import type { KindOf } from '../../shared/science/jobs/kind.js';
import type { EnergyModel } from '../../shared/science/model/energy-model.js';
import type { Job, JobEntry, JobStore } from '../job.js';
import { jobFromJson, type JobJson, jobToJson } from './job-json.js';
import { checksum, JournalFile, type Place, type Writer } from './journal-file.js';

/** Outdated lines are dropped once they are half of the file, and this much. */
const LEAST_WASTE_BYTES = 2 ** 18;
const LONGEST_HEAD = 128;

interface Slot extends JobEntry, Place {
  /** While the job is unfinished, the line before stays, in case the latest is damaged. */
  earlier?: Place;
}

const modelKeys = new WeakMap<EnergyModel, string>();

function keyOf(model: EnergyModel): string {
  const key = modelKeys.get(model) ?? checksum(JSON.stringify(model));
  modelKeys.set(model, key);
  return key;
}

function bytesOf(slot: Slot | undefined): number {
  return (slot?.length ?? 0) + (slot?.earlier?.length ?? 0);
}

export class Journal implements JobStore {
  readonly entries = new Map<string, Slot>();
  private readonly file: JournalFile;
  private readonly models = new Map<string, EnergyModel>();
  private liveBytes = 0;

  constructor(
    file: string,
    private readonly kindOf: KindOf,
    holdLock = (): void => undefined,
  ) {
    this.file = new JournalFile(file, holdLock);
  }

  get isWasteful(): boolean {
    return this.file.size - this.liveBytes > Math.max(this.liveBytes, LEAST_WASTE_BYTES);
  }

  /** Passes over what is damaged, and says how much that was. */
  load(): { damagedLines: number; isTorn: boolean } {
    let damagedLines = 0;
    let batchId = '';
    const uncommitted: (() => void)[] = [];
    const { isTorn } = this.file.scan({
      line: (bytes, { offset, length }) => {
        const [type, id, batch, order, endedAt] = bytes
          .toString('latin1', 0, LONGEST_HEAD)
          .split(' ', 5);
        if (type === 'job') {
          if (batch !== batchId) batchId = batch;
          const slot = {
            id,
            batchId,
            order: Number(order),
            endedAt: Number(endedAt),
            offset,
            length,
            earlier: undefined,
          };
          uncommitted.push(() => this.note(slot));
        } else if (type === 'model') {
          const model = JSON.parse(bytes.toString('utf8', bytes.indexOf('{'))) as EnergyModel;
          uncommitted.push(() => this.models.set(id, model));
        } else uncommitted.push(() => this.forget(id));
      },
      commit: () => uncommitted.splice(0).forEach((change) => change()),
      damaged: () => damagedLines++,
    });
    return { damagedLines, isTorn };
  }

  read(jobId: string): Job {
    const slot = this.entries.get(jobId) as Slot;
    const line = this.file.read(slot);
    const json = JSON.parse(line.slice(line.indexOf('{'))) as JobJson<string>;
    const model = this.models.get(json.spec.energyModel);
    if (!model) throw new Error('its energy model is lost');
    return jobFromJson(slot, json, model, this.kindOf);
  }

  save(jobs: Iterable<Job>): void {
    const slots: Slot[] = [];
    const newModels = new Map<string, EnergyModel>();
    this.file.append((writer) => {
      for (const job of jobs) {
        const { id, batchId, order, endedAt, spec } = job;
        const key = keyOf(spec.energyModel);
        if (!this.models.has(key) && !newModels.has(key)) {
          newModels.set(key, spec.energyModel);
          writeModel(writer, key, spec.energyModel);
        }
        const json = JSON.stringify(jobToJson(job, key, this.kindOf));
        const { offset, length } = writer.add(`job ${id} ${batchId} ${order} ${endedAt} ${json}`);
        slots.push({ id, batchId, order, endedAt, offset, length, earlier: undefined });
      }
    });
    newModels.forEach((model, key) => this.models.set(key, model));
    for (const slot of slots) this.note(slot);
  }

  remove(jobIds: readonly string[]): void {
    this.file.append((writer) => jobIds.forEach((jobId) => writer.add(`removed ${jobId}`)));
    for (const jobId of jobIds) this.forget(jobId);
  }

  /** Writes the file anew, with only what is still of use. */
  compact(): void {
    const slots = [...this.entries.values()];
    const moved: Place[][] = [];
    const used = new Set<string>();
    const copyAll = (writer: Writer): void => {
      for (const slot of slots) {
        const places = (slot.earlier ? [slot.earlier, slot] : [slot]).map((place) => {
          const line = this.file.read(place);
          const [, key] = /"energyModel":"(\w+)"/.exec(line) ?? [];
          const model = this.models.get(key);
          if (model && !used.has(key)) writeModel(writer, key, model);
          used.add(key);
          const copy = writer.add(line);
          // So that a file which is cut short loses no more than it must.
          writer.commit();
          return copy;
        });
        moved.push(places.reverse());
      }
    };
    this.file.replace(copyAll, () => {
      slots.forEach((slot, at) => Object.assign(slot, moved[at][0], { earlier: moved[at].at(1) }));
      for (const key of this.models.keys()) if (!used.has(key)) this.models.delete(key);
      this.liveBytes = this.file.size;
    });
  }

  close(): void {
    this.file.close();
  }

  private note(slot: Slot): void {
    const before = this.entries.get(slot.id);
    if (before && slot.endedAt === 0) {
      slot.earlier = { offset: before.offset, length: before.length };
    }
    this.liveBytes += bytesOf(slot) - bytesOf(before);
    this.entries.set(slot.id, slot);
  }

  private forget(jobId: string): void {
    this.liveBytes -= bytesOf(this.entries.get(jobId));
    this.entries.delete(jobId);
  }
}

/** Twice, because every job of a batch depends on it. */
function writeModel(writer: Writer, key: string, model: EnergyModel): void {
  const line = `model ${key} ${JSON.stringify(model)}`;
  writer.add(line);
  writer.add(line);
}
