// The units that an agent has been leased, from their arrival to their answers.

import {
  inMessages,
  LARGEST_TEXT_BYTES,
  tooLargeToSend,
} from '../shared/plumbing/transport/message-size.js';
import type { Answer, Lease } from '../shared/plumbing/transport/messages.js';
import type { TaskResult, Workforce } from './workforce.js';

export class HeldLeases {
  private readonly held = new Map<number, Lease>();
  private readonly countByBatch = new Map<string, number>();
  private unsent: Answer[] = [];

  constructor(
    private readonly workforce: Workforce,
    private readonly send: (answers: Answer[]) => void,
  ) {}

  get ids(): number[] {
    return [...this.held.keys()];
  }

  take(leases: readonly Lease[]): void {
    const fresh = leases.filter(({ id }) => !this.held.has(id));
    for (const lease of fresh) {
      this.held.set(lease.id, lease);
      this.count(lease.batchId, 1);
    }
    this.workforce.run(
      fresh.map((lease) => ({
        work: lease.unit,
        batchId: lease.batchId,
        mostSeconds: lease.mostSeconds,
        isAbandoned: () => this.held.get(lease.id) !== lease,
        done: (result) => this.answer(lease, result),
      })),
    );
  }

  release(ids: readonly number[]): void {
    for (const id of ids) {
      const lease = this.held.get(id);
      if (lease) this.drop(lease);
    }
  }

  sendAnswers(): void {
    for (const answers of inMessages(this.unsent.splice(0), ({ answer }) => answer.length)) {
      this.send(answers);
    }
  }

  /** Returns how many leases of its batch are left. */
  private drop({ id, batchId }: Lease): number {
    this.held.delete(id);
    return this.count(batchId, -1);
  }

  private count(batchId: string, change: number): number {
    const count = (this.countByBatch.get(batchId) ?? 0) + change;
    if (count > 0) this.countByBatch.set(batchId, count);
    else this.countByBatch.delete(batchId);
    return count;
  }

  private answer(lease: Lease, { answer = '', failure = '', seconds }: TaskResult): void {
    const left = this.drop(lease);
    // The coordinator would close the stream, and give the same work to the next agent.
    if (answer.length > LARGEST_TEXT_BYTES) [answer, failure] = ['', tooLargeToSend(answer)];
    this.unsent.push({ leaseId: lease.id, answer, failure, seconds });
    // Short units are answered many at a time, while the threads still have as many to go on with.
    if (left < Math.max(this.unsent.length, 2 * this.workforce.threads)) this.sendAnswers();
  }
}
