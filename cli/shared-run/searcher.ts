// The agent that every process of a --cluster-dir is, the leading one too.

import { hostname } from 'node:os';
import { defaultThreads } from '../../node-agent/cpu-quota.js';
import { CoordinatorLink } from '../../node-agent/link.js';
import { ThreadPool } from '../../node-agent/thread-pool.js';
import { InputError } from '../../shared/errors.js';
import { Sequence } from '../../shared/pacing.js';
import { type Address, formatAddress } from '../../shared/plumbing/config/parsers.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { natsTokenFrom } from '../../shared/plumbing/config/secrets.js';
import { type Log, type LogFields, SILENT } from '../../shared/plumbing/log/log.js';
import { coordinatorAccess } from '../../shared/plumbing/transport/grpc-access.js';
import { NatsBarriers } from '../../shared/plumbing/transport/nats/barriers.js';
import { withOwnNats } from '../nats-server.js';
import { warn } from '../terminal/output.js';
import { type Announcement, hostsOf } from './meeting.js';

/** Trouble that a takeover would not have ended by then is worth a warning. */
const WARN_AFTER_MS = 20_000;

/** Slurm does not always bind a task to its cores. */
function threadsFor({ threads }: Settings): number {
  return threads ?? Math.min(defaultThreads(), Number(process.env.SLURM_CPUS_PER_TASK) || Infinity);
}

export class Searcher {
  private current?: { token: string; link: CoordinatorLink; barriers?: NatsBarriers };
  private readonly changes = new Sequence();
  private trouble = { since: performance.now(), latest: '', told: '' };
  private readonly log: Log = {
    ...SILENT,
    warn: (...line) => this.note(...line),
    error: (...line) => this.note(...line),
  };

  private constructor(
    private readonly settings: Settings,
    private readonly workforce: ThreadPool,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  static async start(settings: Settings, onFailure: (error: unknown) => void): Promise<Searcher> {
    return new Searcher(
      settings,
      await ThreadPool.start(threadsFor(settings), { onFailure }),
      onFailure,
    );
  }

  get isRegistered(): boolean {
    return this.current?.link.isRegistered ?? false;
  }

  /** Works for this leader from now on. Call it again and again, so that lasting trouble is told. */
  join(announcement: Announcement): Promise<void> {
    return this.changes.run(async () => {
      if (announcement.token === this.current?.token) return this.tellOfTrouble();
      await this.leave();
      await this.connect(announcement);
    });
  }

  async stop(): Promise<void> {
    await this.changes.run(() => this.leave());
    await this.workforce.stop();
  }

  private async connect(announcement: Announcement): Promise<void> {
    const { settings, workforce, log } = this;
    const { token, port, natsPort } = announcement;
    const hosts = hostsOf(announcement);
    const urls = natsPort
      ? hosts.map((host) => `nats://${formatAddress({ host, port: natsPort })}`)
      : [];
    const nats =
      natsPort || !settings.nats ? withOwnNats(settings, urls, natsTokenFrom(token)) : settings;
    const barriers = await NatsBarriers.open(nats, log);
    const plain = { ...settings, tls: false, tlsCa: undefined };
    const coordinators = {
      addresses: () => hosts.map((host) => ({ host, port })),
      accessTo: (address: Address) => coordinatorAccess(plain, address, token),
    };
    const onRefusal = (reason: string): void => {
      // After a leader's death, its port can become another's.
      if (/token/.test(reason)) this.note(reason);
      else this.onFailure(new InputError(`the coordinating process refused this one: ${reason}`));
    };
    const link = new CoordinatorLink(coordinators, {
      name: hostname(),
      workforce,
      barriers,
      log,
      onRefusal,
    });
    this.current = { token, link, barriers };
    this.trouble.since = performance.now();
  }

  private async leave(): Promise<void> {
    await this.current?.link.stop();
    await this.current?.barriers?.close();
    this.current = undefined;
  }

  private note(message: string, { coordinator, problem }: LogFields = {}): void {
    this.trouble.latest = problem
      ? `cannot reach the coordinating process at ${coordinator}: ${problem}`
      : message;
  }

  private tellOfTrouble(): void {
    const { trouble, current } = this;
    if (this.isRegistered && !(current?.link.needsNats && current.barriers?.problem)) {
      this.trouble = { since: performance.now(), latest: '', told: '' };
    } else if (
      performance.now() - trouble.since > WARN_AFTER_MS &&
      !trouble.told &&
      trouble.latest
    ) {
      warn((trouble.told = trouble.latest));
    }
  }
}
