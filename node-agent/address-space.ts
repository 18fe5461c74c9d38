// Living under `ulimit -v`. V8 sets 10 GB of addresses aside for each WebAssembly memory, so that it
// need not check bounds, unless Node is started with a flag that has it check them.

import { readIfThere } from '../shared/plumbing/files/read-if-there.js';

export const BOUNDS_CHECKS_FLAG = '--disable-wasm-trap-handler';
/** What a process and each of its threads reserve when bounds are checked. */
const RESERVED_GB = { process: 1.5, thread: 0.45 };

/** In GB. Infinity if there is none, or no /proc to tell. */
export function addressSpaceLimit(): number {
  const [, bytes] = /^Max address space +(\d+)/m.exec(readIfThere('/proc/self/limits')) ?? [];
  return bytes ? Number(bytes) / 2 ** 30 : Infinity;
}

export function threadsThatFit(limit = addressSpaceLimit()): number {
  return Math.max(1, Math.floor((limit - RESERVED_GB.process) / RESERVED_GB.thread));
}
