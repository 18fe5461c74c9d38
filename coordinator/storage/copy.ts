// Copies every job from one store to another, byte for byte, so that jobs of any version survive it.

import { EnvironmentError } from '../../shared/errors.js';
import type { ReplicatedStream } from '../../shared/plumbing/transport/links.js';
import { SegmentFiles } from './directory/segment-files.js';
import type { Contents } from './journal/contents.js';
import type { Journal } from './journal/journal.js';
import { type JobRecord, readRecord } from './journal/records.js';
import type { ReadableVolume } from './journal/volume.js';
import { Follower } from './stream/follower.js';
import { StreamPages } from './stream/stream-pages.js';

/** A store as it stood at one moment. Its coordinator may go on, and clean away what this still lists. */
export interface View {
  contents: Contents;
  volume: ReadableVolume;
}

const MOST_LOOKS = 5;

function changingTooFast(what: string): EnvironmentError {
  return new EnvironmentError(
    `${what} changes faster than it can be read; stop the coordinator first`,
  );
}

export async function viewOfFolder(folder: string): Promise<View> {
  for (let looks = 1; ; looks++) {
    const files = new SegmentFiles(folder);
    const replay = await files.replay().catch((error: unknown) => {
      if (looks === MOST_LOOKS) throw error;
    });
    // If the oldest segment has gone meanwhile, its jobs may have moved to where this did not look.
    if (!replay || (await files.hasShrunk())) {
      if (looks < MOST_LOOKS) continue;
      throw changingTooFast('the store');
    }
    replay.contents.dropIncomplete();
    return { contents: replay.contents, volume: files };
  }
}

export async function viewOfStream(stream: ReplicatedStream): Promise<View> {
  const follower = new Follower(stream);
  await follower.catchUp();
  const { contents } = follower.replay;
  contents.dropIncomplete();
  return { contents, volume: new StreamPages((number) => stream.read(number)) };
}

/** Replaces all of the target's jobs by the source's, in one commit. Resolves with their number. */
export async function copyJobs(look: () => Promise<View>, target: Journal): Promise<number> {
  let view = await look();
  let copied = 0;
  const read = async (jobId: string): Promise<JobRecord | undefined> => {
    for (let looks = 1, unread = ''; looks <= MOST_LOOKS; looks++, view = await look()) {
      const latest = view.contents.jobs.get(jobId);
      const record = latest && (await readRecord(view.volume, view.contents, latest));
      if (record || !latest) return record;
      // Cleaning would have moved it, so the same places twice mean damage.
      if (unread === JSON.stringify(latest.places)) {
        throw new EnvironmentError(
          `job ${jobId} is damaged; use "firefold delete" on it, and copy again`,
        );
      }
      unread = JSON.stringify(latest.places);
    }
    throw changingTooFast(`job ${jobId}`);
  };
  async function* records(): AsyncGenerator<JobRecord> {
    for (const { id } of [...view.contents.jobs.values()].sort((a, b) => a.order - b.order)) {
      const record = await read(id);
      if (!record) continue;
      copied++;
      yield record;
    }
  }
  await target.write(records(), [...target.contents.jobs.keys()]);
  return copied;
}
