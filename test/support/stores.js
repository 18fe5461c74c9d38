// Both stores, each as a function that opens it anew, as a restart does.

import { startNatsServer } from '../../dist/cli/nats-server.js';
import { StateDirectory } from '../../dist/coordinator/storage/directory/state-directory.js';
import { JournalStore } from '../../dist/coordinator/storage/journal-store.js';
import { electionOn, openStream } from '../../dist/coordinator/storage/stream/open.js';
import { loadSettings } from '../../dist/shared/plumbing/config/settings.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { kindOf } from '../../dist/shared/science/jobs/kinds.js';
import { scratch, track } from './processes.js';
import { natsServerPath } from './provision.js';
import { specOf } from './science.js';

/** `submittedAt` tells the versions of a job apart. */
export function jobOf(number, submittedAt, endedAt = 0, padding = 0) {
  const name = `é\n{ "energyModel":"x" ${number}`;
  const spec = specOf({ sequence: 'HPPH', name, energy: number % 2 ? 'hp' : 'hp211' });
  const entry = { id: `j${number}`, batchId: 'b00000000000', order: number, endedAt };
  return {
    ...entry,
    submittedAt,
    spec,
    stopReason: '',
    failure: padding ? 'é'.repeat(padding / 2) : undefined,
  };
}

export async function contentOf(store) {
  const content = {};
  for (const id of store.entries.keys()) content[id] = (await store.read(id)).submittedAt;
  return content;
}

/** Each `open` closes the store that was opened before. */
function reopening(t, openOnce) {
  let close;
  t.teardown(() => close?.());
  return async (options = {}) => {
    await close?.();
    close = undefined;
    const opened = await openOnce({ log: SILENT, ...options });
    close = opened.close;
    return opened.store;
  };
}

export function directoryStore(t) {
  const directory = scratch(t);
  const open = reopening(t, async (options) => {
    const state = await StateDirectory.open(directory);
    return { store: await state.load(options), close: () => state.close() };
  });
  return { open, directory, flags: ['--state-dir', directory] };
}

export async function streamStore(t) {
  const { url, child } = await startNatsServer(natsServerPath(), [
    '--jetstream',
    '--store_dir',
    scratch(t),
  ]);
  t.teardown(() => track(child).kill('SIGKILL'));
  const settings = await loadSettings({ nats: url }, {});
  const stream = await openStream(settings, SILENT, t.teardown);
  const open = reopening(t, async ({ log, maxBytes }) => {
    const election = electionOn(stream, { maxStore: maxBytes }, { log });
    const { journal, resign } = await election.win(new AbortController().signal);
    return { store: new JournalStore(journal, kindOf), close: resign };
  });
  return { open, stream, flags: ['--store', 'nats', '--nats', url] };
}
