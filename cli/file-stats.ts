import { type BigIntStats, statSync } from 'node:fs';

/** Undefined if there is no such file, or it is out of reach. */
export function statsOf(file: string): BigIntStats | undefined {
  try {
    // Node's realpath stops following links after a plain stat of a pipe, and then loads modules twice.
    return statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}
