// Where the rows of `stability` go when there may be millions: standard output, or files that grow.

import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { BlockResult, TextForm } from '../../library/stability/blocks.js';
import { writingTo } from '../../shared/plumbing/files/write-file.js';
import { STABILITY_HEADINGS } from '../../shared/plumbing/formats/stability-result.js';
import { InputError } from '../../shared/errors.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { statsOf } from '../file-stats.js';
import { fileEndingOf } from './out-name.js';
import {
  alreadyUsed,
  holdsOwnResult,
  refuseToOverwrite,
  removeResultFiles,
} from './earlier-results.js';

export const TABLE_ENDINGS = ['.csv', '.jsonl'];

export const HEADINGS: Record<TextForm, string> = { ...STABILITY_HEADINGS, json: '' };

/** Undefined unless `out` names one table, rather than a folder. */
export function formOfFile(out: string, hasMutants: boolean): TextForm | undefined {
  const ending = fileEndingOf(out);
  if (ending === '.csv') return hasMutants ? 'mutants' : 'records';
  return ending === '.jsonl' ? 'json' : undefined;
}

interface Table {
  file: string;
  form: TextForm;
  descriptor?: number;
}

function isSameFile(a: string, b: string): boolean {
  const [one, other] = [a, b].map(statsOf);
  return one !== undefined && one.ino === other?.ino && one.dev === other.dev;
}

/** Nothing is touched until there are rows, so bad input costs no earlier result, even under --force. */
export class TableFiles {
  private readonly files: Table[];
  /** Earlier results in the folder, which must not stay beside the new ones. */
  private folderToClear?: string;

  constructor(out: string, input: string, { mutants, force }: Settings) {
    const form = formOfFile(out, mutants);
    const inFolder = (name: string, own: TextForm): Table => ({
      file: path.join(out, name),
      form: own,
    });
    this.files = form
      ? [{ file: out, form }]
      : [
          inFolder('summary.csv', 'records'),
          inFolder('results.jsonl', 'json'),
          ...(mutants ? [inFolder('mutants.csv', 'mutants')] : []),
        ];
    if (this.files.some(({ file }) => isSameFile(file, input === '-' ? '/dev/stdin' : input))) {
      throw new InputError('--out would overwrite the input while it is read; choose another name');
    }
    const used = force ? undefined : this.files.find(({ file }) => existsSync(file));
    if (used) throw alreadyUsed(used.file);
    if (form) return;
    if (!force) refuseToOverwrite([out]);
    else if (holdsOwnResult(out) || existsSync(this.files[1].file)) this.folderToClear = out;
  }

  get forms(): TextForm[] {
    return this.files.map(({ form }) => form);
  }

  write(block: BlockResult): void {
    if (this.folderToClear !== undefined) removeResultFiles(this.folderToClear);
    this.folderToClear = undefined;
    for (const table of this.files) {
      writingTo(path.dirname(table.file), () => {
        const isNew = table.descriptor === undefined;
        if (isNew) mkdirSync(path.dirname(table.file), { recursive: true });
        table.descriptor ??= openSync(table.file, 'w');
        writeFileSync(table.descriptor, (isNew ? HEADINGS[table.form] : '') + block[table.form]);
      });
    }
  }

  close(): void {
    for (const { descriptor } of this.files) if (descriptor !== undefined) closeSync(descriptor);
  }
}
