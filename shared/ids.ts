import { randomUUID } from 'node:crypto';

/** Eleven random hexadecimal digits. Unlike randomBytes, randomUUID draws on a cache. */
function digits(): string {
  return randomUUID().slice(-11);
}

export function newJobId(): string {
  return `j${digits()}`;
}

export function newBatchId(): string {
  return `b${digits()}`;
}

export function isJobId(id: string): boolean {
  return /^j[\da-f]{11}$/.test(id);
}

export function isBatchId(id: string): boolean {
  return /^b[\da-z]{11,32}$/.test(id);
}
