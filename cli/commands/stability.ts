// The command `stability`. It runs on local threads, and makes no job.

import { PoolThread } from '../../library/stability/pool-thread.js';
import { threadsOf } from '../../library/threads.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { statsOf } from '../file-stats.js';

/** A file of this size is worth a second thread. */
const LARGE_FILE_BYTES = 2 ** 16;

export async function stability(words: string[], settings: Settings): Promise<void> {
  const isLarge = (statsOf(words.at(0) ?? '')?.size ?? 0) >= LARGE_FILE_BYTES;
  // This thread starts first, and gets ready while the command loads its code and reads records.
  const earlyThread = isLarge && threadsOf(settings) > 1 ? new PoolThread() : undefined;
  try {
    const { weighInput } = await import('./weigh-input.js');
    await weighInput(words, settings, earlyThread);
  } finally {
    await earlyThread?.stop();
  }
}
