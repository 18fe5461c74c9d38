// Goes on with a run: one that has its checkpoints in a directory, or a job that ended on a cluster.

import { existsSync } from 'node:fs';
import type { Job, JobEntry, JobStore } from '../../coordinator/job.js';
import { reopened } from '../../coordinator/reopen.js';
import { StateDirectory } from '../../coordinator/storage/directory/state-directory.js';
import { threadsOf } from '../../library/threads.js';
import { startLocalJobs } from '../../library/local-jobs.js';
import { newLimitsOf } from '../../library/kinds.js';
import { InputError } from '../../shared/errors.js';
import { isBatchId, isJobId } from '../../shared/ids.js';
import { withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import type { NewLimits } from '../../shared/science/jobs/job-status.js';
import { kindOf } from '../../shared/science/jobs/kinds.js';
import { quote } from '../../shared/text.js';
import { reopenOutput } from '../output/directory.js';
import type { ResultWriter } from '../output/writer.js';
import { showResults } from '../show-results.js';
import { stopSignal } from '../signals.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';
import { refuseDetachedOutput, showJobs, tellHowToRejoin, withCoordinator } from './jobs.js';

function tellWhyNothingGoesOn(endings: ReadonlySet<Job['stopReason']>): void {
  const isOnly = (ending: Job['stopReason']): boolean => endings.size === 1 && endings.has(ending);
  const flag = isOnly('stall') ? '--stall' : '--time';
  tell(
    isOnly('complete')
      ? 'the run is complete'
      : `the run has reached its limits, which count from its start; give a longer ${flag} to go on`,
  );
}

function resumeOnCluster(id: string, settings: Settings): Promise<void> {
  refuseDetachedOutput(settings);
  return withCoordinator(settings, async (service, defer) => {
    const reopen = async (): Promise<void> => {
      let limits: NewLimits | undefined;
      for await (const { spec } of service.list(id)) limits ??= newLimitsOf(settings, spec);
      if (!limits || (await service.resume(id, limits)) > 0) {
        if (settings.detach) tellHowToRejoin([id], settings);
        return;
      }
      const endings = new Set<Job['stopReason']>();
      for await (const { stopReason } of service.list(id)) endings.add(stopReason);
      tellWhyNothingGoesOn(endings);
    };
    await (settings.detach ? reopen() : showJobs(service, [id], settings, defer, reopen));
  });
}

/** A coordinator's directory may hold jobs that nobody wants any more. */
function wasGivenUp({ stopReason, progress }: Job): boolean {
  return stopReason === 'cancelled' || (stopReason !== '' && !progress);
}

/** Gives the stored jobs their new limits. The entries are in their order. */
async function reopenStored(
  state: StateDirectory,
  directory: string,
  settings: Settings,
  out = directory,
): Promise<{ store: JobStore; writer: ResultWriter; entries: JobEntry[] }> {
  const store = await state.load({ log: TROUBLE_LOG });
  if (state.unreadable > 0 || store.entries.size === 0) {
    throw new InputError(
      `a job in ${quote(directory, 200)} has no whole checkpoint; restore its files from a backup, or remove them`,
    );
  }
  const entries = [...store.entries.values()].sort((a, b) => a.order - b.order);
  const names: string[] = [];
  const endings = new Set<Job['stopReason']>();
  async function* changedJobs(): AsyncGenerator<Job> {
    for (const { id } of entries) {
      const job = await store.read(id);
      names.push(job.spec.name);
      const changed = wasGivenUp(job)
        ? undefined
        : reopened(job, newLimitsOf(settings, job.spec), kindOf, Date.now());
      endings.add((changed ?? job).stopReason);
      if (changed) yield changed;
    }
  }
  await store.save(changedJobs());
  if (!endings.has('') && !endings.has('failed')) tellWhyNothingGoesOn(endings);
  return { store, writer: reopenOutput(out, names), entries };
}

function resumeHere(directory: string, settings: Settings): Promise<void> {
  return withCleanup(async (defer) => {
    const state = await StateDirectory.open(directory);
    defer(() => state.close());
    const { store, writer, entries } = await reopenStored(state, directory, settings);
    const stop = stopSignal();
    const service = await startLocalJobs({
      threads: threadsOf(settings),
      openStore: () => Promise.resolve(store),
      log: TROUBLE_LOG,
    });
    defer(() => service.close());
    await showResults(service, {
      ids: [...new Set(entries.map(({ batchId }) => batchId))],
      asJson: settings.json,
      writer,
      jobIds: entries.map(({ id }) => id),
      stop,
    });
  });
}

export async function resume([place]: string[], settings: Settings): Promise<void> {
  const { clusterDir } = settings;
  if (StateDirectory.holdsJobs(place)) {
    if (clusterDir === undefined) return resumeHere(place, settings);
    const { joinSharedRun } = await import('../shared-run/shared-run.js');
    return joinSharedRun(
      clusterDir,
      {
        directory: place,
        prepare: (state, { out }) =>
          reopenStored(state, place, settings, out && existsSync(out) ? out : place),
      },
      settings,
    );
  }
  if (isJobId(place) || isBatchId(place)) return resumeOnCluster(place, settings);
  throw new InputError(
    `${quote(place, 200)} holds no checkpoint, and is no job's id; give the --out directory of a run on one machine, or an id from "firefold jobs"; "fold --start" takes any fold`,
  );
}
