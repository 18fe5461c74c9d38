// Gathers the lines of one commit into pages, and notes where each line comes to lie.

import { inBatches } from '../../../shared/batches.js';
import type { Change, StoredModel } from './contents.js';
import { ABORT, COMMIT, modelLine, type PartHead, partLine, removedLine } from './lines.js';
import type { Place, Volume } from './volume.js';

/** NATS takes messages of up to 1 MiB, and hands a stored one back a third larger. */
const PAGE_BYTES = 2 ** 19;
/** Two parts fill a page. */
export const PART_BYTES = PAGE_BYTES / 2 - 256;
const IDS_PER_LINE = 4000;

export class PageWriter {
  readonly changes: Change[] = [];
  /** Of all the lines so far. */
  bytes = 0;
  private page: { line: Buffer; changeAt?: (place: Place) => Change }[] = [];
  private pageBytes = 0;

  /** `isTorn` says that the write before this one was cut short. */
  constructor(
    private readonly volume: Volume,
    private isTorn: boolean,
  ) {}

  addPart(head: PartHead, bytes: Buffer): Promise<void> {
    return this.add(partLine(head, bytes), (place) => ({ head, place }));
  }

  async addModel(model: StoredModel): Promise<void> {
    const line = modelLine(model.key, model.json);
    await this.add(line, ({ segment }) => ({ model, segment }));
    await this.add(line);
  }

  async addRemoval(jobIds: readonly string[]): Promise<void> {
    for (const removed of inBatches(jobIds, IDS_PER_LINE)) {
      await this.add(removedLine(removed), () => ({ removed }));
    }
  }

  /** Writes nothing if there has been no line. */
  async commit(): Promise<void> {
    if (this.bytes === 0) return;
    await this.add(COMMIT);
    await this.flush();
    await this.volume.sync();
  }

  private async add(line: Buffer, changeAt?: (place: Place) => Change): Promise<void> {
    if (this.isTorn) {
      this.isTorn = false;
      await this.add(ABORT);
    }
    if (this.pageBytes > 0 && this.pageBytes + line.length > PAGE_BYTES) await this.flush();
    this.page.push({ line, changeAt });
    this.pageBytes += line.length;
    this.bytes += line.length;
  }

  private async flush(): Promise<void> {
    const { page } = this;
    this.page = [];
    this.pageBytes = 0;
    const start = await this.volume.append(Buffer.concat(page.map(({ line }) => line)));
    let { offset } = start;
    for (const { line, changeAt } of page) {
      const place = { segment: start.segment, offset, length: line.length };
      if (changeAt) this.changes.push(changeAt(place));
      offset += line.length;
    }
  }
}
