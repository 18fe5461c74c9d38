import { StateDirectory } from '../coordinator/storage/state-directory.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { shellWord } from '../shared/plumbing/formats/replay.js';
import type { Defer } from '../shared/lifetime.js';
import { alreadyUsed, foldersFor, refuseToOverwrite, removeResultFiles } from './result-files.js';

export interface Output {
  store: StateDirectory;
  /** Per job, where its files go. */
  folders: string[];
  /** Call once the new run is sure to happen, so that --force costs nothing if it is not. */
  discardEarlierRun(): void;
}

/** Takes --out, if it was given, before any search: a bad one should cost no time. */
export async function claimOutput(
  { out, force }: Settings,
  jobs: readonly { name: string }[],
  defer: Defer,
): Promise<Output | undefined> {
  if (out === undefined) return undefined;
  const names = jobs.map(({ name }) => name);
  const folders = foldersFor(out, names);
  const store = await StateDirectory.open(out);
  defer(() => store.close());
  const earlier = StateDirectory.jobIds(out);
  if (!force && earlier.length > 0) {
    throw alreadyUsed(out, `continue them with "firefold resume ${shellWord(out)}", `);
  }
  if (!force) refuseToOverwrite(folders);
  const discardEarlierRun = (): void => {
    for (const jobId of earlier) store.remove(jobId);
    folders.forEach(removeResultFiles);
  };
  return { store, folders, discardEarlierRun };
}
