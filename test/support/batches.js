import { fileURLToPath } from 'node:url';
import { randomSequence, randomStream } from './science.js';

/** FASTA of seeded HP records, named r1, r2 and so on. */
export function fastaOf(records, length = 16) {
  const random = randomStream(records);
  return Array.from(
    { length: records },
    (_, at) => `>r${at + 1}\n${randomSequence(random, 'HP', length)}\n`,
  ).join('');
}

export const namesOf = (records) => Array.from({ length: records }, (_, at) => `r${at + 1}`);

const preload = fileURLToPath(new URL('./broken-kernel.cjs', import.meta.url));
export const BROKEN_KERNEL = { NODE_OPTIONS: `--require=${JSON.stringify(preload)}` };
