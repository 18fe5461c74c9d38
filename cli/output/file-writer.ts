// Writes a run's results into the one file that --out names. Such a run keeps no checkpoint.

import { accessSync, appendFileSync, constants, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { writingTo } from '../../shared/plumbing/files/write-file.js';
import { SUMMARY_HEADING, summaryRow } from '../../shared/plumbing/formats/summary.js';
import { printableJson } from '../../shared/text.js';
import { fileEndingOf, refuseOtherEndings } from './out-name.js';
import { refuseUsedTarget } from './earlier-results.js';
import { contentOf, FOLD_ENDINGS, writeOneFile } from './result-files.js';
import { TABLE_ENDINGS } from './tables.js';
import type { ResultSink } from './writer.js';

/** Undefined unless --out names a file. A bad name is refused at once, before any search. */
export function fileWriterFor(
  { out, force, top }: Settings,
  records: number,
): ResultSink | undefined {
  const ending = out === undefined ? undefined : fileEndingOf(out);
  if (out === undefined || ending === undefined) return undefined;
  if (records > 1) refuseOtherEndings(out, TABLE_ENDINGS, 'for several records');
  if (top > 1) {
    refuseOtherEndings(out, ['.json', '.jsonl', '.html'], 'with --top, since it holds one fold');
  }
  refuseOtherEndings(out, [...FOLD_ENDINGS, ...TABLE_ENDINGS]);
  refuseUsedTarget(out, force);
  const folder = path.dirname(out);
  writingTo(folder, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
  let hasWritten = false;
  return {
    write(views) {
      const parts = views.map(([at, view]) => {
        if (ending === '.csv') return summaryRow(view.result, at + 1, '');
        return ending === '.jsonl' ? `${printableJson(view.result)}\n` : contentOf(ending, view);
      });
      if (hasWritten) writingTo(folder, () => appendFileSync(out, parts.join('')));
      else if (parts.length > 0) {
        writeOneFile(out, (ending === '.csv' ? SUMMARY_HEADING : '') + parts.join(''));
      }
      hasWritten ||= parts.length > 0;
    },
    finish: () => (hasWritten ? `wrote ${out}` : undefined),
  };
}
