// The leader's hold on the stream, as a journal's volume. lease.ts has the protocol.

import { EnvironmentError, UnavailableError } from '../../../shared/errors.js';
import { Sequence } from '../../../shared/pacing.js';
import type { ReplicatedStream, StreamEntry } from '../../../shared/plumbing/transport/links.js';
import type { Place, Segments, Volume } from '../journal/volume.js';
import { type Clock, type Leader, leaseEntry, TIMING } from './lease.js';
import { StreamPages } from './stream-pages.js';

export class StreamVolume implements Volume {
  private readonly loss = new AbortController();
  /** Aborts, with an UnavailableError, when this process leads no longer. */
  readonly lost = this.loss.signal;
  private readonly appends = new Sequence();
  private readonly pages: StreamPages;
  private appendedAt: number;

  /** The newest of `segments` is this process's lease. */
  constructor(
    private readonly stream: ReplicatedStream,
    readonly segments: Segments,
    private readonly clock: Clock,
  ) {
    this.appendedAt = clock.now();
    this.pages = new StreamPages((number) => this.persist(() => stream.read(number)));
  }

  async append(bytes: Buffer): Promise<Omit<Place, 'length'>> {
    const entry = { kind: 'page', bytes } as const;
    const segment = await this.appendEntry(entry);
    this.pages.remember(segment, Promise.resolve(entry));
    return { segment, offset: 0 };
  }

  /** An entry is replicated before it is acknowledged. */
  sync(): Promise<void> {
    return Promise.resolve();
  }

  read(place: Place): Promise<Buffer> {
    return this.pages.read(place);
  }

  /**
   * JetStream cannot make this depend on the last entry. It is safe even from a leader that has been
   * replaced, because the stream itself already shows these entries to be outdated.
   */
  async dropBefore(first: number): Promise<void> {
    await this.persist(() => this.stream.dropBefore(first));
    this.segments.deleteBefore(first);
  }

  /**
   * A new leader may have dropped the entry, or NATS may have turned to a replica that numbers its
   * entries differently. Either way the line is likely to be elsewhere, and reading anew finds it.
   */
  doubt(): void {
    this.stepDown('the stream is not as it was read');
    this.lost.throwIfAborted();
  }

  /** Renews the lease until it is lost. */
  async keepLease(leader: Leader, onRenewal: () => void): Promise<void> {
    try {
      for (;;) {
        await this.clock.sleep(TIMING.renewEveryMs);
        await this.appendEntry(leaseEntry(leader));
        onRenewal();
      }
    } catch (error) {
      if (!this.lost.aborted) throw error;
    }
  }

  /** Lets a standby take over at once. */
  async resign(): Promise<void> {
    await this.appends.run(async () => {
      if (this.lost.aborted) return;
      this.stepDown('it has resigned');
      await this.stream.append(leaseEntry(), this.segments.newest).catch(() => undefined);
    });
  }

  private appendEntry(entry: StreamEntry): Promise<number> {
    return this.appends.run(async () => {
      const number = this.segments.newest + 1;
      let tries = 0;
      await this.persist(async () => {
        // An earlier try that got no answer may have arrived after all.
        let there = tries++ > 0 ? await this.stream.read(number) : undefined;
        if (!there && (await this.stream.append(entry, number - 1))) return;
        there ??= await this.stream.read(number);
        if (!there) throw new EnvironmentError('the stream does not end where it should');
        if (!there.bytes.equals(entry.bytes)) this.stepDown('another has taken over');
      });
      this.lost.throwIfAborted();
      this.appendedAt = this.clock.now();
      this.segments.setSize(number, entry.bytes.length);
      return number;
    });
  }

  /** Tries until it succeeds, or until this process has to step down. */
  private async persist<T>(request: () => Promise<T>): Promise<T> {
    for (let problem = 'it stood still'; ; await this.clock.sleep(TIMING.retryMs)) {
      if (this.clock.now() - this.appendedAt > TIMING.stepDownAfterMs) this.stepDown(problem);
      this.lost.throwIfAborted();
      try {
        return await request();
      } catch (error) {
        if (!(error instanceof EnvironmentError)) throw error;
        problem = error.message;
      }
    }
  }

  private stepDown(reason: string): void {
    this.loss.abort(new UnavailableError(`this coordinator leads no longer: ${reason}`));
  }
}
