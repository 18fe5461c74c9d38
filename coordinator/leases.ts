// Units of work that are out with agents. An agent's heartbeats renew its leases. One that lapses
// is given to someone else, and a later answer to it is dropped. It does no I/O and has no clock.

import { inMessages } from '../shared/plumbing/transport/message-size.js';
import type { Lease } from '../shared/plumbing/transport/messages.js';
import type { Peer } from './roster.js';

/** Three heartbeats. */
const LAPSE_MS = 1600;
/** How many heartbeats may fail to name a lease. On a slow link it may be long on its way. */
const MOST_MISSES = { arrived: 2, onItsWay: 60 };

/** `Unit` is whatever the scheduler wants back with the answer. */
export interface Loan<Unit> {
  unit: Unit;
  peer: Peer;
  /** The part of a thread that it stands for. */
  load: number;
}

interface Account<Unit> {
  loans: Map<number, Loan<Unit> & { misses: number }>;
  /** The stream keeps its order, so every lease up to this one has arrived. */
  latestSeen: number;
  load: number;
  unsent: Lease[];
  unwanted: number[];
}

export class Leases<Unit> {
  private readonly accounts = new Map<Peer, Account<Unit>>();
  private readonly withNews = new Set<Peer>();
  private lastId = 0;
  /** The agent whose lease ended last, and which so has room for another. */
  lastFreed?: Peer;

  /** The threads that an agent's leases stand for. */
  loadOn(peer: Peer): number {
    return this.accounts.get(peer)?.load ?? 0;
  }

  /** Returns its id. It goes out at the next `send`. */
  grant(loan: Loan<Unit>, lease: Omit<Lease, 'id'>): number {
    const { unit, peer, load } = loan;
    const account: Account<Unit> = this.accounts.get(peer) ?? {
      loans: new Map(),
      latestSeen: 0,
      load: 0,
      unsent: [],
      unwanted: [],
    };
    this.accounts.set(peer, account);
    const id = ++this.lastId;
    account.loans.set(id, { unit, peer, load, misses: 0 });
    account.load += load;
    account.unsent.push({ ...lease, id });
    this.withNews.add(peer);
    return id;
  }

  /** Ends a lease. Undefined if this agent does not hold it. */
  settle(peer: Peer, id: number): Unit | undefined {
    const account = this.accounts.get(peer);
    const loan = account?.loans.get(id);
    if (!account || !loan) return undefined;
    account.loans.delete(id);
    account.load -= loan.load;
    this.lastFreed = peer;
    return loan.unit;
  }

  /** Ends a lease, and tells its agent at the next `send`. */
  revoke(peer: Peer, id: number): void {
    if (this.settle(peer, id) === undefined) return;
    this.accounts.get(peer)?.unwanted.push(id);
    this.withNews.add(peer);
  }

  /** Takes a heartbeat's ids, and returns those that are no longer the agent's. */
  renew(peer: Peer, ids: readonly number[]): number[] {
    const account = this.accounts.get(peer);
    if (!account) return [...ids];
    const named = new Set(ids);
    for (const [id, loan] of account.loans) {
      loan.misses = named.has(id) ? 0 : loan.misses + 1;
      if (named.delete(id)) account.latestSeen = Math.max(account.latestSeen, id);
    }
    return [...named];
  }

  /** Ends the leases that have lapsed, and returns them. */
  takeLapsed(): Loan<Unit>[] {
    const lapsed: Loan<Unit>[] = [];
    for (const [peer, { loans, latestSeen }] of this.accounts) {
      for (const [id, loan] of loans) {
        const mostMisses = id <= latestSeen ? MOST_MISSES.arrived : MOST_MISSES.onItsWay;
        if (loan.misses <= mostMisses && peer.silentMs <= LAPSE_MS) continue;
        peer.isLate = true;
        this.revoke(peer, id);
        lapsed.push(loan);
      }
    }
    return lapsed;
  }

  /** For an agent that has left. Returns its leases. */
  close(peer: Peer): Loan<Unit>[] {
    const loans = this.accounts.get(peer)?.loans.values() ?? [];
    this.accounts.delete(peer);
    this.withNews.delete(peer);
    return [...loans];
  }

  /** One message for each agent, rather than one for each lease. */
  send(): void {
    for (const peer of this.withNews) {
      const { unsent, unwanted } = this.accounts.get(peer) as Account<Unit>;
      for (const leases of inMessages(unsent.splice(0), ({ unit }) => unit.length)) {
        peer.outlet.send({ leases: { leases } });
      }
      if (unwanted.length > 0) {
        peer.outlet.send({ release: { leaseIds: unwanted.splice(0), plans: [] } });
      }
    }
    this.withNews.clear();
  }
}
