// Where the rows of `stability` go when there may be millions: standard output, or files that grow.

import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { BlockResult, TextForm } from '../../library/stability/tasks.js';
import { writingTo } from '../../shared/plumbing/files/write-file.js';
import { STABILITY_HEADINGS } from '../../shared/plumbing/formats/stability-result.js';
import { alreadyUsed } from './result-files.js';

export const HEADINGS: Record<TextForm, string> = { ...STABILITY_HEADINGS, json: '' };

/** Undefined unless `out` names one table, rather than a folder. */
export function formOfFile(out: string, hasMutants: boolean): TextForm | undefined {
  const ending = path.extname(out).toLowerCase();
  if (ending === '.csv') return hasMutants ? 'mutants' : 'records';
  return ['.jsonl', '.ndjson'].includes(ending) ? 'json' : undefined;
}

interface Table {
  file: string;
  form: TextForm;
  descriptor?: number;
}

/** Each file is begun with its first rows, so bad input costs no earlier result, even under --force. */
export class TableFiles {
  private readonly files: Table[];

  constructor(out: string, hasMutants: boolean, force: boolean) {
    const form = formOfFile(out, hasMutants);
    const inFolder = (name: string, own: TextForm): Table => ({
      file: path.join(out, name),
      form: own,
    });
    this.files = form
      ? [{ file: out, form }]
      : [
          inFolder('summary.csv', 'records'),
          inFolder('results.jsonl', 'json'),
          ...(hasMutants ? [inFolder('mutants.csv', 'mutants')] : []),
        ];
    const used = force ? undefined : this.files.find(({ file }) => existsSync(file));
    if (used) throw alreadyUsed(used.file);
  }

  get forms(): TextForm[] {
    return this.files.map(({ form }) => form);
  }

  write(block: BlockResult): void {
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
