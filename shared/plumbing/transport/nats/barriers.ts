// Barriers over NATS.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Status, Subscription } from 'nats';
import type { Settings } from '../../config/schema.js';
import type { Log } from '../../log/log.js';
import type { BarrierPublisher, BarrierSubscriber } from '../links.js';
import type { BarrierMessage } from '../messages.js';
import { barrierType } from '../proto.js';
import { decodeBarrier } from '../wire.js';
import { NatsLink } from './link.js';
import { natsServers } from './servers.js';

const RETRY_REFUSED_MS = 1000;

interface Interest {
  subject: string;
  hear: (barrier: BarrierMessage) => void;
  subscription?: Subscription;
}

export class NatsBarriers implements BarrierPublisher, BarrierSubscriber {
  private readonly link: NatsLink;
  private readonly interests = new Set<Interest>();
  private readonly retries: NodeJS.Timeout;
  /** A subject like those that this process is to publish on. */
  private announced?: string;
  /** What the server's permissions have refused, until they are seen to allow it. */
  private refusal?: { message: string };

  private constructor(
    settings: Settings,
    private readonly log: Log,
  ) {
    this.link = new NatsLink(settings, log, {
      onConnect: () => {
        this.refusal = undefined;
        this.usePermissions();
      },
      onDenial: (denial) => this.noteDenial(denial),
    });
    // A flush fails only with the connection.
    const retry = (): void => void this.retryIfRefused().catch(() => undefined);
    this.retries = setInterval(retry, RETRY_REFUSED_MS);
  }

  /** Undefined with `--nats none`. Refuses settings that could never work, and waits for no server. */
  static async open(settings: Settings, log: Log): Promise<NatsBarriers | undefined> {
    return (await natsServers(settings)).length > 0 ? new NatsBarriers(settings, log) : undefined;
  }

  /** Why barriers cannot pass; undefined if they can. */
  get problem(): string | undefined {
    return this.link.live ? this.refusal?.message : 'not connected to NATS';
  }

  publish(subjects: readonly string[], barrier: BarrierMessage): void {
    const bytes = barrierType.serialize(barrier);
    for (const subject of subjects) this.link.live?.publish(subject, bytes);
  }

  /** Finds out whether publishing is allowed before there is a barrier to publish. */
  announce(subject: string): void {
    this.announced = subject;
    this.usePermissions();
  }

  subscribe(subject: string, hear: (barrier: BarrierMessage) => void): () => void {
    const interest: Interest = { subject, hear };
    this.interests.add(interest);
    this.renew(interest);
    return () => {
      this.interests.delete(interest);
      interest.subscription?.unsubscribe();
    };
  }

  close(): Promise<void> {
    clearInterval(this.retries);
    return this.link.close();
  }

  /** Subscribes anew, and publishes an empty message, which nobody hears. A refusal comes as a status. */
  private usePermissions(): void {
    if (this.announced) this.link.live?.publish(this.announced);
    for (const interest of this.interests) this.renew(interest);
  }

  private renew(interest: Interest): void {
    interest.subscription?.unsubscribe();
    interest.subscription = this.link.live?.subscribe(interest.subject, {
      callback: (error, { data }) => {
        const barrier = error ? undefined : this.decode(data);
        if (barrier) interest.hear(barrier);
      },
    });
  }

  private async retryIfRefused(): Promise<void> {
    const { refusal, link } = this;
    if (!refusal) return;
    this.usePermissions();
    await link.live?.flush();
    await nextTurn();
    if (this.refusal !== refusal || !link.live) return;
    this.refusal = undefined;
    this.log.info('NATS allows the barrier again');
  }

  private noteDenial({ operation }: NonNullable<Status['permissionContext']>): void {
    const verb = operation === 'publish' ? 'publish' : 'subscribe';
    const message = `NATS does not let this user ${verb} to the barriers' subjects; allow firefold.barrier.* in its permissions`;
    if (message !== this.refusal?.message) this.log.error(`${message}; still trying`);
    this.refusal = { message };
  }

  private decode(data: Uint8Array): BarrierMessage | undefined {
    try {
      return decodeBarrier(barrierType.deserialize(Buffer.from(data)));
    } catch {
      this.log.debug('ignored a message on NATS that is not a barrier');
      return undefined;
    }
  }
}
