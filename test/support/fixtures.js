import { cpSync } from 'node:fs';
import path from 'node:path';
import { scratch } from './processes.js';

/** Opening stored state may rewrite it, and a fixture must stay as it was written. */
export function copyOfFixture(t, name) {
  const copy = scratch(t);
  cpSync(path.join('test/fixtures', name), copy, { recursive: true });
  return copy;
}
