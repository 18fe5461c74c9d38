// --cluster-dir: every process that is given the same command and folder joins one run. All of them
// search (searcher.ts). Whichever holds the state directory's lock also coordinates (leader.ts), and
// the others try for that lock whenever they cannot reach it. meeting.ts has the folder's files.

import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobStore } from '../../coordinator/job.js';
import { DirectoryInUse } from '../../coordinator/storage/directory/lock.js';
import { StateDirectory } from '../../coordinator/storage/directory/state-directory.js';
import { InputError } from '../../shared/errors.js';
import { anyOf, withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import type { ResultWriter } from '../output/writer.js';
import { stopSignal } from '../signals.js';
import { tell } from '../terminal/output.js';
import { limitsText, openOffice, showRun } from './leader.js';
import { type Identity, Meeting } from './meeting.js';
import { Searcher } from './searcher.js';

const LOOK_EVERY_MS = 250;

/** What a command has to say about its run. */
export interface SharedJob {
  /** The state directory. */
  directory: string;
  fingerprint?: string;
  /** Called in each process that comes to lead. `specs` are jobs that have yet to be submitted. */
  prepare(
    state: StateDirectory,
    meeting: Meeting,
  ): Promise<{ store: JobStore; writer?: ResultWriter; specs?: JobSpec[] }>;
}

class Participant {
  private readonly identity: Identity;

  constructor(
    private readonly meeting: Meeting,
    private readonly job: SharedJob,
    private readonly searcher: Searcher,
    private readonly settings: Settings,
    private readonly stop: AbortSignal,
  ) {
    const store = path.relative(meeting.folder, job.directory) || '.';
    this.identity = { store, fingerprint: job.fingerprint };
  }

  async run(): Promise<void> {
    const { meeting, searcher, stop } = this;
    let contest: Promise<StateDirectory | undefined> | undefined;
    while (!stop.aborted && !meeting.isFinished) {
      await this.joinLeader();
      // Another machine's lock is watched for seconds, in which this process must go on looking.
      if (!searcher.isRegistered) contest ??= this.tryForLock();
      const pause = sleep(LOOK_EVERY_MS).then(() => 'undecided' as const);
      const state = await Promise.race([contest ?? pause, pause]);
      if (state !== 'undecided') contest = undefined;
      if (!(state instanceof StateDirectory)) await pause;
      else if (await this.lead(state)) return;
    }
    if (!stop.aborted) tell('another process has printed the result');
    void contest?.then(
      (state) => state?.close(),
      () => undefined,
    );
  }

  private async joinLeader(): Promise<void> {
    const { meeting, searcher, identity } = this;
    const { announcement } = meeting;
    if (!announcement || !meeting.checkIdentity(identity)) return;
    await searcher.join(announcement);
    const limits = limitsText(this.settings);
    if (
      identity.fingerprint ||
      !limits ||
      limits === announcement.limits ||
      !searcher.isRegistered
    ) {
      return;
    }
    throw new InputError(
      'the run is going on under other limits; stop its processes first, or give no limits to join it',
    );
  }

  private tryForLock(): Promise<StateDirectory | undefined> {
    return StateDirectory.open(this.job.directory).catch((error: unknown) => {
      if (!(error instanceof DirectoryInUse)) throw error;
      return undefined;
    });
  }

  /** False if another process has taken this one for dead, so that it goes on as one of the rest. */
  private lead(state: StateDirectory): Promise<boolean> {
    const { meeting, identity, settings } = this;
    return withCleanup(async (defer) => {
      defer(() => state.close());
      if (meeting.isFinished || this.stop.aborted) return true;
      // A folder whose first start failed before its submission is free for any job.
      const holdsJobs = StateDirectory.holdsJobs(this.job.directory);
      const isKnown = holdsJobs && meeting.checkIdentity(identity);
      if (holdsJobs && !isKnown && identity.fingerprint) {
        throw meeting.holdsAnotherJob(identity.store);
      }
      const { store, writer, specs } = await this.job.prepare(state, meeting);
      if (!isKnown) meeting.noteIdentity(identity);
      const office = await openOffice(meeting, store, settings, defer);
      defer(() => state.lost.aborted || meeting.withdraw());
      if (specs) await office.coordinator.submit(specs);
      await this.joinLeader();

      const stop = anyOf(defer, this.stop, state.lost);
      let isOver = false;
      try {
        isOver = await showRun(office, { asJson: settings.json, writer, stop, lost: state.lost });
      } finally {
        // A job that failed is over too.
        isOver ||= !stop.aborted && office.coordinator.queue.unfinished === 0;
        if (isOver) meeting.noteFinished();
      }
      if (!isOver && this.stop.aborted) tell('the run is saved; the same command goes on with it');
      return isOver || !state.lost.aborted;
    });
  }
}

export async function joinSharedRun(
  folder: string,
  job: SharedJob,
  settings: Settings,
): Promise<void> {
  const meeting = new Meeting(folder);
  const failed = new AbortController();
  await withCleanup(async (defer) => {
    const stop = anyOf(defer, stopSignal(), failed.signal);
    const searcher = await Searcher.start(settings, (error) => failed.abort(error));
    defer(() => searcher.stop());
    await new Participant(meeting, job, searcher, settings, stop).run();
  });
  failed.signal.throwIfAborted();
}
