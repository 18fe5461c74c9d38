// Reads a journal from its start, and builds its table of contents.

import { type Change, Contents } from './contents.js';
import { LINE_FEED, parseLine } from './lines.js';

export class Replay {
  readonly contents = new Contents();
  /** The segment of each damaged line that a commit followed. */
  readonly damage: number[] = [];
  private uncommitted: Change[] = [];
  private uncommittedDamage: number[] = [];

  /** The journal goes on after its last commit, as it does when a write was cut short. */
  get isTorn(): boolean {
    return this.uncommitted.length + this.uncommittedDamage.length > 0;
  }

  /** Takes the next lines. Only the last line of a segment may lack its end. */
  async read(lines: Buffer, segment: number, offset: number): Promise<void> {
    for (let start = 0, end; start < lines.length; start = end) {
      end = lines.indexOf(LINE_FEED, start) + 1 || lines.length;
      const line = parseLine(lines.subarray(start, end));
      if (line.type === 'part') {
        const place = { segment, offset: offset + start, length: end - start };
        this.uncommitted.push({ head: line.head, place });
      } else if (line.type === 'model') {
        this.uncommitted.push({ model: { key: line.key, json: line.json }, segment });
      } else if (line.type === 'removed') this.uncommitted.push({ removed: line.jobIds });
      else if (line.type === 'damaged') this.uncommittedDamage.push(segment);
      else await this.endWrite(line.type === 'commit');
    }
  }

  private async endWrite(isCommitted: boolean): Promise<void> {
    const { uncommitted, uncommittedDamage } = this;
    this.uncommitted = [];
    this.uncommittedDamage = [];
    if (!isCommitted) return;
    for (const segment of uncommittedDamage) this.damage.push(segment);
    await this.contents.apply(uncommitted);
  }
}
