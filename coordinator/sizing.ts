// When a population that was left open follows the threads. It grows soon after threads arrive, and
// shrinks once they have stayed away. Each change lengthens the job's replay command, so the more
// changes a job has had, the more it takes to make another.

import { type Decision, MAX_DECISIONS } from '../shared/science/search/schedule.js';

/** Agents often arrive together, and this wait makes that one change. */
const GROW_AFTER_MS = 1000;
/** A population that is too large only runs more slowly, so shrinking can wait for a restart of agents. */
const SHRINK_AFTER = { firstMs: 20_000, factor: 1.25 };
/** After `freeChanges`, a change must exceed a share of the population that rises by `perChange` each time. */
const MARGIN = { freeChanges: 16, perChange: 0.02 };

export class Sizing {
  /** Since when the threads have called for more members (1) or fewer (−1). */
  private wish = { direction: 0, since: 0 };

  /** The population from now on. `wanted` is the one that suits the threads. */
  next(population: number, wanted: number, schedule: readonly Decision[], now: number): number {
    const direction = Math.sign(wanted - population);
    if (direction !== this.wish.direction) this.wish = { direction, since: now };
    if (direction === 0 || schedule.length >= MAX_DECISIONS) return population;

    const sizes = schedule.filter(({ kind }) => kind === 'population').map(({ value }) => value);
    const shrinkings = sizes.filter((size, at) => size < sizes[at - 1]).length;
    const patience =
      direction > 0 ? GROW_AFTER_MS : SHRINK_AFTER.firstMs * SHRINK_AFTER.factor ** shrinkings;
    const margin = MARGIN.perChange * Math.max(0, sizes.length - MARGIN.freeChanges);
    const isWorthIt = Math.abs(wanted - population) > margin * Math.min(wanted, population);
    if (!isWorthIt || now - this.wish.since < patience) return population;
    this.wish = { direction: 0, since: now };
    return wanted;
  }
}
