// The command `stability`. It runs on local threads, and makes no job.

import { statSync } from 'node:fs';
import { PoolThread } from '../../library/stability/pool-thread.js';
import { threadsOf } from '../../library/threads.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';

/** A file of this size is worth a second thread. */
const LARGE_FILE_BYTES = 2 ** 16;

function isLargeFile(word = ''): boolean {
  try {
    return statSync(word).size >= LARGE_FILE_BYTES;
  } catch {
    return false;
  }
}

export async function stability(words: string[], settings: Settings): Promise<void> {
  // The second thread starts first, and gets ready while this one loads its code and reads records.
  const second = isLargeFile(words[0]) && threadsOf(settings) > 1 ? new PoolThread() : undefined;
  try {
    const { weighInput } = await import('./weigh-input.js');
    await weighInput(words, settings, second);
  } finally {
    await second?.stop();
  }
}
