// Copies a coordinator's jobs between its store and a state directory.

import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { copyJobs, type View, viewOfFolder, viewOfStream } from '../../coordinator/storage/copy.js';
import { format1JobIds } from '../../coordinator/storage/directory/format-1.js';
import {
  STATE_FOLDER,
  StateDirectory,
} from '../../coordinator/storage/directory/state-directory.js';
import type { Journal } from '../../coordinator/storage/journal/journal.js';
import { electionOn, openStream } from '../../coordinator/storage/stream/open.js';
import { EnvironmentError, InputError } from '../../shared/errors.js';
import { type Defer, withCleanup } from '../../shared/lifetime.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import type { JetStream } from '../../shared/plumbing/transport/nats/jetstream.js';
import { plural, quote } from '../../shared/text.js';
import { tell, TROUBLE_LOG } from '../terminal/output.js';

/** Enough to pass over two servers that are down. */
const CONNECT_MS = 10_000;
const RETRY_MS = 100;

interface Store {
  name: string;
  look(): Promise<View>;
  take(): Promise<Journal>;
}

function directoryStore(directory: string, defer: Defer): Store {
  const name = quote(directory, 200);
  const folder = path.join(directory, STATE_FOLDER);
  const take = async (): Promise<Journal> => {
    const state = await StateDirectory.open(directory);
    defer(() => state.close());
    return (await state.load({ log: TROUBLE_LOG })).journal;
  };
  let isMigrated = false;
  const look = async (): Promise<View> => {
    if (!StateDirectory.holdsJobs(directory)) {
      throw new InputError(
        `${name} holds no jobs; name a coordinator's state directory, or a backup`,
      );
    }
    // Opening a directory of format 1 gives it a journal.
    if (!isMigrated && format1JobIds(folder).length > 0) await take();
    isMigrated = true;
    return viewOfFolder(folder);
  };
  return { name, look, take };
}

async function reach(stream: JetStream, mayCreate: boolean): Promise<void> {
  for (const startedAt = performance.now(); ; await sleep(RETRY_MS)) {
    try {
      return void (await (mayCreate ? stream.span() : stream.checkExists()));
    } catch (error) {
      if (!(error instanceof EnvironmentError) || performance.now() - startedAt > CONNECT_MS) {
        throw error;
      }
    }
  }
}

async function streamStore(settings: Settings, defer: Defer): Promise<Store> {
  const stream = await openStream(settings, TROUBLE_LOG, defer);
  const name = `the stream ${quote(settings.stream, 64)}`;
  const look = async (): Promise<View> => {
    await reach(stream, false);
    return viewOfStream(stream);
  };
  const take = async (): Promise<Journal> => {
    await reach(stream, true);
    const led = new AbortController();
    const onLeader = (_: unknown, isAlive: boolean): void => (isAlive ? led.abort() : undefined);
    const term = await electionOn(stream, settings, { log: TROUBLE_LOG, onLeader }).win(led.signal);
    if (!term) {
      throw new InputError(`a coordinator leads on ${name}; stop all of its coordinators first`);
    }
    defer(() => term.resign());
    return term.journal;
  };
  return { name, look, take };
}

function copy(
  direction: 'backup' | 'restore',
  [directory]: string[],
  settings: Settings,
): Promise<void> {
  return withCleanup(async (defer) => {
    const isDirectory = settings.store === 'directory';
    if (isDirectory && path.resolve(directory) === path.resolve(settings.stateDir)) {
      throw new InputError(
        `${quote(directory, 200)} is the store itself; name the other store with --state-dir or --store nats`,
      );
    }
    const stores = [
      isDirectory ? directoryStore(settings.stateDir, defer) : await streamStore(settings, defer),
      directoryStore(directory, defer),
    ];
    const [source, target] = direction === 'backup' ? stores : stores.reverse();
    let first: View | undefined = await source.look();
    const journal = await target.take();
    const { size } = journal.contents.jobs;
    if (size > 0 && !settings.force) {
      throw new InputError(
        `${target.name} holds ${plural(size, 'job')}; add --force to replace them`,
      );
    }
    const look = async (): Promise<View> => {
      const view = first ?? (await source.look());
      first = undefined;
      return view;
    };
    tell(
      `copied ${plural(await copyJobs(look, journal), 'job')} from ${source.name} to ${target.name}`,
    );
  });
}

export const backup = copy.bind(undefined, 'backup');
export const restore = copy.bind(undefined, 'restore');
