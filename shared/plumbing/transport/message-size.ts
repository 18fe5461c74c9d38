import { LIMITS } from '../../limits.js';
import { memoryLimit } from '../../science/search/algorithm.js';
import { MAX_FINDS } from '../../science/search/best-folds.js';

/** How many members, with their finds, are sure to fit in one message. */
export function membersPerMessage(residues: number): number {
  const memberBytes = memoryLimit(residues) + (1 + MAX_FINDS) * (residues + 32);
  return Math.floor(LIMITS.maxMessageBytes / 2 / memberBytes);
}
