// What a journal needs of the place that keeps its bytes: files in a directory, or a NATS stream.

/** Even an empty segment costs a file or a message, and time at every start. */
const LEAST_SEGMENT_BYTES = 1024;

/** Where a line is, with its checksum and line feed. */
export interface Place {
  segment: number;
  offset: number;
  length: number;
}

/** The sizes of a volume's segments. Their numbers only grow. */
export class Segments {
  bytes = 0;
  /** The highest number that there has been. */
  newest = -1;
  private readonly sizes = new Map<number, number>();

  numbers(): number[] {
    return [...this.sizes.keys()];
  }

  get oldest(): number {
    const [oldest = Infinity] = this.sizes.keys();
    return oldest;
  }

  setSize(segment: number, bytes: number): void {
    const size = Math.max(bytes, LEAST_SEGMENT_BYTES);
    this.bytes += size - (this.sizes.get(segment) ?? 0);
    this.sizes.set(segment, size);
    this.newest = Math.max(this.newest, segment);
  }

  delete(segment: number): void {
    this.bytes -= this.sizes.get(segment) ?? 0;
    this.sizes.delete(segment);
  }

  deleteBefore(first: number): void {
    for (const segment of this.sizes.keys()) {
      if (segment >= first) return;
      this.delete(segment);
    }
  }

  /** The first segment that is left once the oldest ones, of at least so many bytes, are gone. */
  firstAfter(bytes: number): number {
    for (const [segment, size] of this.sizes) if ((bytes -= size) <= 0) return segment + 1;
    return this.newest + 1;
  }
}

export interface ReadableVolume {
  read(place: Place): Promise<Buffer>;
}

/** Grows at its end, and gives up whole segments at its start. It fails with an EnvironmentError. */
export interface Volume extends ReadableVolume {
  readonly segments: Segments;
  /** A page is whole lines, and lies in one segment. */
  append(page: Buffer): Promise<Omit<Place, 'length'>>;
  /** Resolves once all that was appended would outlast a loss of power. */
  sync(): Promise<void>;
  /** Takes back what was appended since the last sync, as far as it can. */
  rollBack?(): Promise<void>;
  /** Called when a line is not where it was. Throws if the journal should be replayed rather than go on without it. */
  doubt?(): void;
  /** From now on, no page goes to a segment before this one. */
  sealBefore?(segment: number): void;
  dropBefore(segment: number): Promise<void>;
  /** Runs `work` with the room that is otherwise kept free, so that a full disk can be cleaned. */
  withReserve?(work: () => Promise<void>): Promise<void>;
}
