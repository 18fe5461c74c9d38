// When checkpoints and the ends of jobs are saved. After each save comes a rest in proportion to how
// long it took, so that a slow store never takes up much of the coordinator's time.

import type { Checkpoints } from './checkpoints.js';

const RESTS = {
  checkpoints: { perSave: 4, leastMs: 2000, mostMs: 60_000 },
  // The ends of a batch's jobs are saved together.
  ends: { perSave: 10, leastMs: 50, mostMs: 1000 },
};

const FAILING_REST_MS = 2000;

export class SaveTiming {
  /** Infinity while such a save is under way. */
  private readonly dueAt: Record<keyof typeof RESTS, number>;
  private isUrgent = false;

  constructor(
    private readonly checkpoints: Checkpoints,
    private readonly now: () => number,
  ) {
    this.dueAt = { checkpoints: now() + RESTS.checkpoints.leastMs, ends: 0 };
  }

  /** The next ends are saved without a rest, as when a client waits for the last of its batch. */
  hurry(): void {
    this.isUrgent = true;
  }

  saveEndsIfDue(): void {
    const { checkpoints, dueAt } = this;
    if (!checkpoints.hasEnds) return;
    if (this.isUrgent ? dueAt.ends === Infinity : this.now() < dueAt.ends) return;
    this.isUrgent = false;
    void this.saveAndRest('ends', () => checkpoints.saveEnds()).then(() => this.saveEndsIfDue());
  }

  /** `afterwards` is other upkeep of the store. */
  saveAllIfDue(afterwards: () => Promise<void>): void {
    if (this.now() < this.dueAt.checkpoints) return;
    void this.saveAndRest('checkpoints', () => this.checkpoints.saveAll().then(afterwards));
  }

  private async saveAndRest(which: keyof typeof RESTS, save: () => Promise<void>): Promise<void> {
    const { perSave, leastMs, mostMs } = RESTS[which];
    const startedAt = this.now();
    this.dueAt[which] = Infinity;
    await save();
    const restMs = this.checkpoints.problem ? FAILING_REST_MS : perSave * (this.now() - startedAt);
    this.dueAt[which] = this.now() + Math.min(mostMs, Math.max(leastMs, restMs));
  }
}
