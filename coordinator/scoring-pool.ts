// Scores the folds of large reports on other threads, before the coordinator sees those reports.
// Whatever is not vouched for here, for any reason, the coordinator scores itself.

import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Report } from '../shared/plumbing/transport/messages.js';
import { type ProteinSpec, proteinSpecOf } from '../shared/science/model/protein.js';
import type { FoldsToScore } from './scoring-worker.js';

/** Fewer residues are scored sooner than another thread could be asked. */
const LEAST_RESIDUES = 8000;
const MOST_THREADS = Math.min(4, availableParallelism());
/** Reports wait in memory, so beyond so many on each thread they are no longer taken. */
const MOST_WAITING = 32;
const IDLE_MS = 60_000;

interface Scorer {
  worker: Worker;
  /** In the order of its answers. */
  waiting: ((areTrue: boolean) => void)[];
  idle: NodeJS.Timeout;
}

export class ScoringPool {
  private readonly scorers = new Set<Scorer>();
  /** A thread could not be started, as under a limit on memory. */
  private hasFailed = false;

  /** Resolves with whether every fold of the report is true. Undefined if the report is not taken. */
  vouchFor({ outcomes }: Report, spec: ProteinSpec): Promise<boolean> | undefined {
    const { sequence } = spec;
    if (outcomes.length * sequence.length < LEAST_RESIDUES) return undefined;
    const folds = outcomes.flatMap(({ member, finds }) => [member, ...finds]);
    const bonds = sequence.length - 1;
    if (folds.some(({ conformation }) => conformation.length !== bonds)) return undefined;
    const scorer = this.leastBusy();
    if (!scorer || scorer.waiting.length >= MOST_WAITING) return undefined;

    const conformations = new Uint8Array(folds.length * bonds);
    folds.forEach(({ conformation }, at) => conformations.set(conformation, at * bonds));
    const message: FoldsToScore = {
      protein: proteinSpecOf(spec),
      conformations,
      energies: Float64Array.from(folds, ({ energy }) => energy),
    };
    scorer.worker.postMessage(message, [conformations.buffer]);
    scorer.idle.refresh();
    return new Promise((resolve) => scorer.waiting.push(resolve));
  }

  private leastBusy(): Scorer | undefined {
    const [best] = [...this.scorers].sort((a, b) => a.waiting.length - b.waiting.length);
    const isEnough = best?.waiting.length === 0 || this.scorers.size >= MOST_THREADS;
    return isEnough || this.hasFailed ? best : this.start();
  }

  /** The thread keeps no process alive, and ends when it has had nothing to do for a while. */
  private start(): Scorer {
    const worker = new Worker(new URL('./scoring-worker.js', import.meta.url));
    const idle = setTimeout(() => void worker.terminate(), IDLE_MS).unref();
    const scorer: Scorer = { worker, waiting: [], idle };
    this.scorers.add(scorer);
    worker
      .on('message', (areTrue: boolean) => scorer.waiting.shift()?.(areTrue))
      .on('error', () => (this.hasFailed = true))
      .on('exit', () => {
        this.scorers.delete(scorer);
        for (const answer of scorer.waiting.splice(0)) answer(false);
      })
      .unref();
    return scorer;
  }
}
