// Where a simulated coordinator keeps its jobs, and how it comes to lead.

import { Coordinator, TICK_MS } from '../../dist/coordinator/coordinator.js';
import { jobFromJson, jobToJson } from '../../dist/coordinator/storage/job-json.js';
import { JournalStore } from '../../dist/coordinator/storage/journal-store.js';
import { Election } from '../../dist/coordinator/storage/stream/election.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { kindOf } from './test-kinds.js';

/** Holds jobs as text, as a disk does, and answers at once. */
export class TextStore {
  entries = new Map();
  reads = 0;

  bytesOf() {
    return 0;
  }

  peek(jobId) {
    const entry = this.entries.get(jobId);
    const json = JSON.parse(entry.text);
    return jobFromJson(entry, json, json.spec.energyModel, kindOf);
  }

  async read(jobId) {
    this.reads++;
    return this.peek(jobId);
  }

  async save(jobs) {
    const saved = [];
    for await (const job of jobs) {
      const { id, batchId, order, endedAt, spec } = job;
      const text = JSON.stringify(jobToJson(job, spec.energyModel, kindOf));
      saved.push({ id, batchId, order, endedAt, text });
    }
    for (const entry of saved) this.entries.set(entry.id, entry);
  }

  async remove(jobIds) {
    for (const jobId of jobIds) this.entries.delete(jobId);
  }
}

/** A coordinator's process. Its `isFrozen` and `isCutOff`, from the store, may be changed at any time. */
export class Host {
  /** While it believes that it leads. */
  coordinator;
  isDead = false;
  terms = 0;
  #simulation;

  constructor(simulation) {
    this.#simulation = simulation;
    const tick = () => {
      if (this.isDead) return;
      if (!this.isFrozen) this.coordinator?.tick();
      simulation.after(TICK_MS, tick);
    };
    simulation.after(TICK_MS, tick);
  }

  lead(store) {
    const simulation = this.#simulation;
    this.terms++;
    this.coordinator = new Coordinator({
      ...simulation.coordinatorParts(),
      store,
      kindOf,
      log: SILENT,
    });
  }

  /** As the real service does on a stream. */
  async stand(stream, id) {
    const simulation = this.#simulation;
    const clock = {
      now: () => simulation.now,
      sleep: (ms) =>
        new Promise((resolve) => simulation.after(ms, () => simulation.wake(this, resolve))),
    };
    const election = new Election({
      stream: stream.linkFrom(this),
      self: { id },
      clock,
      log: SILENT,
    });
    for (;;) {
      const { journal, lost } = await election.win(new AbortController().signal);
      this.lead(new JournalStore(journal, kindOf));
      await new Promise((resolve) => lost.addEventListener('abort', resolve));
      const { coordinator } = this;
      this.coordinator = undefined;
      await coordinator.close();
    }
  }
}
