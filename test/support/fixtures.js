import { cpSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { readIfThere } from '../../dist/shared/plumbing/files/read-if-there.js';
import { scratch } from './processes.js';

/** Opening stored state may rewrite it, and a fixture must stay as it was written. */
export function copyOfFixture(t, name) {
  const copy = scratch(t);
  cpSync(path.join('test/fixtures', name), copy, { recursive: true });
  return copy;
}

/** The text of all the journal's segments in a state directory, oldest first. */
export function journalOf(directory) {
  const folder = path.join(directory, 'checkpoints');
  return readdirSync(folder)
    .filter((name) => /^journal(\.\d+)?$/.test(name))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => readIfThere(path.join(folder, name)))
    .join('');
}
