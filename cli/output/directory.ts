// Takes --out for a run, without ever overwriting what the user did not ask to lose.

import { existsSync, rmdirSync } from 'node:fs';
import path from 'node:path';
import type { JobStore } from '../../coordinator/job.js';
import { StateDirectory } from '../../coordinator/storage/directory/state-directory.js';
import { InputError } from '../../shared/errors.js';
import type { Defer } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { removeFile, namesIn, writingTo } from '../../shared/plumbing/files/write-file.js';
import { chosenFiles, RECORD_FILES } from '../../shared/plumbing/formats/file-kinds.js';
import { shellWord } from '../../shared/plumbing/formats/replay.js';
import { SILENT } from '../../shared/plumbing/log/log.js';
import { listOf } from '../../shared/text.js';
import { warn } from '../terminal/output.js';
import { type Manifest, readManifest, removeManifest, writeManifest } from './manifest.js';
import { refuseOtherEndings } from './out-name.js';
import {
  alreadyUsed,
  holdsOwnResult,
  refuseToOverwrite,
  removeResultFiles,
} from './earlier-results.js';
import { foldersFor } from './result-files.js';
import { ResultWriter, sharedFiles } from './writer.js';

export interface Output {
  state: StateDirectory;
  writer: ResultWriter;
  /** Call once the new run is sure to happen, so that --force costs nothing if it is not. */
  begin: () => Promise<void>;
}

/** In the order of the jobs. */
async function storedNames(store: JobStore): Promise<string[]> {
  const names: string[] = [];
  for (const { id } of [...store.entries.values()].sort((a, b) => a.order - b.order)) {
    names.push((await store.read(id)).spec.name);
  }
  return names;
}

/** The first release left no manifest, but its jobs tell which folders it made. */
async function foldersOfStoredJobs(state: StateDirectory): Promise<string[]> {
  try {
    const names = await storedNames(await state.load({ log: SILENT }));
    return names.length > 1 ? foldersFor(names) : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

async function discardEarlierRun(
  state: StateDirectory,
  writer: ResultWriter,
  earlier?: Manifest,
): Promise<void> {
  const { directory } = writer;
  const present = new Set(namesIn(directory));
  const folders = [...(earlier?.folders ?? (await foldersOfStoredJobs(state))), ...writer.folders];
  for (const name of folders.filter((folder) => present.delete(folder))) {
    const folder = path.join(directory, name);
    removeResultFiles(folder);
    if (namesIn(folder).length === 0) writingTo(directory, () => rmdirSync(folder));
  }
  // Beside a batch, files of these names may be the user's own.
  const wasSingle =
    earlier?.folders.length === 0 && RECORD_FILES.some((kind) => earlier.kinds.includes(kind));
  if (!writer.isBatch || wasSingle || holdsOwnResult(directory)) removeResultFiles(directory);
  writer.removeSharedFiles();
  const shared = earlier ? sharedFiles(earlier.kinds, earlier.kinds.includes('summary')) : [];
  writingTo(directory, () => shared.forEach((name) => removeFile(path.join(directory, name))));
  await state.clear();
  removeManifest(directory);
}

function refuseIfUsed(
  { directory, folders, shared, isBatch }: ResultWriter,
  canGather: boolean,
): void {
  if (StateDirectory.holdsJobs(directory)) {
    throw alreadyUsed(directory, `continue them with "firefold resume ${shellWord(directory)}", `);
  }
  refuseToOverwrite(isBatch ? folders.map((folder) => path.join(directory, folder)) : [directory]);
  const used = shared.map((name) => path.join(directory, name)).find(existsSync);
  if (used !== undefined && !(canGather && folders.length > 0)) throw alreadyUsed(used);
}

/** One record with the usual files needs no manifest. */
function noteFiles({ directory, kinds, folders, shared }: ResultWriter): void {
  if (shared.length === 0 && kinds === RECORD_FILES) return;
  const summary = shared.includes('summary.csv') ? (['summary'] as const) : [];
  writeManifest(directory, { kinds: [...new Set([...kinds, ...summary])], folders });
}

/** Takes --out, if it was given, before any search: a bad one should cost no time. `held` is that directory, if this process has it. */
export async function claimOutput(
  { out, force, files }: Settings,
  names: readonly string[],
  isLocal: boolean,
  defer: Defer,
  held?: StateDirectory,
): Promise<Output | undefined> {
  if (out === undefined) return undefined;
  refuseOtherEndings(out, []);
  const state = held ?? (await StateDirectory.open(out));
  if (!held) defer(() => state.close());
  const writer = new ResultWriter(out, names, chosenFiles(files, names.length));
  const earlier = readManifest(out);
  // Batches from a cluster can gather in one directory, as long as each record has its own folder.
  if (!force) refuseIfUsed(writer, !isLocal && (earlier?.folders.length ?? 0) > 0);
  const begin = async (): Promise<void> => {
    if (force) await discardEarlierRun(state, writer, earlier);
    // "resume" would take another run's files for this one's.
    if (isLocal) removeManifest(out);
    noteFiles(writer);
  };
  return { state, writer, begin };
}

/** For a run that goes on, and writes all of its files again. */
export function reopenOutput(directory: string, names: readonly string[]): ResultWriter {
  const earlier = readManifest(directory);
  const writer = new ResultWriter(
    directory,
    names,
    earlier?.kinds ?? chosenFiles(undefined, names.length),
  );
  const foreign = earlier
    ? []
    : writer.shared.filter((name) => existsSync(path.join(directory, name)));
  if (foreign.length > 0) {
    warn(
      `this run did not write ${listOf(foreign)}, so it gets no summary; move that away to have one`,
    );
    writer.shared = [];
  } else if (!earlier) noteFiles(writer);
  writer.removeSharedFiles();
  return writer;
}
