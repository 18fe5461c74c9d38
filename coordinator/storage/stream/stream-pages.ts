// Reads a journal's lines from the entries of a stream.

import type { StreamEntry } from '../../../shared/plumbing/transport/links.js';
import type { Place, ReadableVolume } from '../journal/volume.js';

/** Jobs are mostly read in the order in which they lie, and a page holds hundreds. */
const REMEMBERED_PAGES = 8;

export class StreamPages implements ReadableVolume {
  private readonly pages = new Map<number, Promise<StreamEntry | undefined>>();

  constructor(private readonly fetch: (number: number) => Promise<StreamEntry | undefined>) {}

  /** Gives no bytes if the entry has been dropped. */
  async read({ segment, offset, length }: Place): Promise<Buffer> {
    const page = this.pages.get(segment) ?? this.fetch(segment);
    this.remember(segment, page);
    let entry: StreamEntry | undefined;
    try {
      entry = await page;
    } finally {
      if (!entry) this.pages.delete(segment);
    }
    return entry?.bytes.subarray(offset, offset + length) ?? Buffer.alloc(0);
  }

  remember(number: number, page: Promise<StreamEntry | undefined>): void {
    this.pages.delete(number);
    this.pages.set(number, page);
    const [oldest] = this.pages.keys();
    if (this.pages.size > REMEMBERED_PAGES) this.pages.delete(oldest);
  }
}
