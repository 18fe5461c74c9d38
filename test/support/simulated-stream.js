// A replicated stream on a simulated clock. A request or its answer can be slow or lost, and a request
// that was given up can still arrive.

import { EnvironmentError } from '../../dist/shared/errors.js';

const TIMEOUT_MS = 3000;

export class SimulatedStream {
  entries = new Map();
  first = 1;
  last = 0;
  /** The chances that a message is lost or takes up to 5 s, and whether nothing answers at all. */
  faults = { loss: 0, slow: 0, isDown: false };
  /** How many appends were refused because their writer had been replaced, or had lost a race. */
  refused = 0;
  #simulation;

  constructor(simulation) {
    this.#simulation = simulation;
  }

  /** As one process reaches it. That process's `isCutOff` may be changed at any time. */
  linkFrom(process) {
    const ask = (serve) =>
      new Promise((resolve, reject) => {
        const simulation = this.#simulation;
        const settle = (how, value) => simulation.wake(process, () => how(value));
        let hasArrived = false;
        const giveUpIn = (ms) =>
          simulation.after(
            ms,
            () => hasArrived || settle(reject, new EnvironmentError('no answer')),
          );
        const travel = (arrive) => {
          const { loss, slow, isDown } = this.faults;
          const isLost = isDown || process.isCutOff || (loss > 0 && simulation.random() < loss);
          const ms = slow > 0 && simulation.random() < slow ? 5000 * simulation.random() : 0;
          if (isLost || ms > 0) giveUpIn(TIMEOUT_MS);
          if (!isLost) simulation.after(ms, arrive);
        };
        travel(() => {
          const answer = serve();
          travel(() => ((hasArrived = true), settle(resolve, answer)));
        });
      });
    return {
      span: () => ask(() => ({ first: this.first, last: this.last })),
      read: (number) => ask(() => this.entries.get(number)),
      append: (entry, after) =>
        ask(() => {
          if (after === this.last) return Boolean(this.entries.set(++this.last, entry));
          this.refused++;
          return false;
        }),
      dropBefore: (number) =>
        ask(() => {
          while (this.first < number) this.entries.delete(this.first++);
        }),
    };
  }
}
