// The work of the command `stability`. The code that draws and describes single results is loaded
// only when needed, so that a large file starts sooner.

import { proteinOf } from '../../library/choices.js';
import { recordIn } from '../../library/scoring.js';
import type { BlockResult, TextForm } from '../../library/stability/blocks.js';
import type { PoolThread } from '../../library/stability/pool-thread.js';
import { stabilityOf } from '../../library/stability/stability.js';
import { withChain } from '../../library/structures.js';
import { InputError } from '../../shared/errors.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { type RecordPiece, streamRecords } from '../../shared/plumbing/files/stream-records.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { formatSeconds, plural } from '../../shared/text.js';
import { refuseUsedTarget } from '../output/earlier-results.js';
import { refuseOtherEndings } from '../output/out-name.js';
import { formOfFile, HEADINGS, TABLE_ENDINGS, TableFiles } from '../output/tables.js';
import { warnOfBareWord } from '../read-choices.js';
import { readQuestion } from '../read-question.js';
import { EXIT_INTERRUPTED, stopSignal } from '../signals.js';
import { printAndWait, tell } from '../terminal/output.js';
import { shareShower } from '../terminal/progress-line.js';

/** How results are printed. With --out, a batch prints nothing unless it is asked to. */
function printedForm(
  { json, format, mutants, out }: Settings,
  isBatch: boolean,
): TextForm | 'objects' | undefined {
  if (json || format === 'json') return 'json';
  if (format === 'csv') return mutants ? 'mutants' : 'records';
  return isBatch && out !== undefined ? undefined : 'objects';
}

async function textOf(
  block: BlockResult,
  form: TextForm | 'objects',
  isFirst: boolean,
): Promise<string> {
  if (form !== 'objects') return (isFirst ? HEADINGS[form] : '') + block[form];
  const { resultText } = await import('../terminal/result-text.js');
  return block.objects.map((result) => resultText(result, false)).join('');
}

export async function weighInput(
  words: string[],
  settings: Settings,
  earlyThread?: PoolThread,
): Promise<void> {
  const { out, force, mutants, inputFormat: format, chain } = settings;
  const signal = stopSignal();
  const { question, fold, benchmark } = await readQuestion(settings.moves, settings, signal);
  const only = benchmark ?? (words.length === 0 && fold ? recordIn(fold) : undefined);
  if (words.length !== (only ? 0 : 1)) {
    throw new InputError(
      'give one sequence or file, or "-" for standard input; put quotes around a sequence with spaces',
    );
  }
  const reading = {
    format,
    hasShortChains: true,
    warn: (message: string) => question.choices.warn(message),
  };
  if (!only) warnOfBareWord(words[0]);
  const input = only ? undefined : streamRecords(words[0], reading, signal);
  const first = ((await input?.next())?.value as RecordPiece | undefined) ?? {
    records: only ? [only] : [],
  };
  first.records = withChain(first.records, chain);
  if (first.records.at(0)?.hasUnreadFold && !question.native) {
    question.choices.warn(
      "the table's column of folds is not read, so each sequence takes one of its lowest folds; to give one fold for all, add --moves",
    );
  }
  const isBatch = first.records.length !== 1;
  const single =
    isBatch || out === undefined ? undefined : await import('../output/result-files.js');
  if (out !== undefined) {
    refuseOtherEndings(out, [...TABLE_ENDINGS, ...(single?.FOLD_ENDINGS ?? [])]);
  }
  const isTable = out !== undefined && (isBatch || formOfFile(out, mutants) !== undefined);
  const tables = isTable ? new TableFiles(out, words[0] ?? '', settings) : undefined;
  if (out !== undefined && !isTable) refuseUsedTarget(out, force);
  const printed = printedForm(settings, isBatch);
  const forms = new Set([
    ...(tables?.forms ?? []),
    ...(printed ? [printed] : []),
    ...(isBatch ? [] : ['objects' as const]),
  ]);

  const read = { records: first.records.length, share: first.share };
  async function* pieces(): AsyncGenerator<SequenceRecord[]> {
    yield first.records;
    for await (const { records, share } of input ?? []) {
      Object.assign(read, { records: read.records + records.length, share });
      yield records;
    }
  }
  const show = shareShower();
  const startedAt = performance.now();
  let done = 0;
  try {
    for await (const block of stabilityOf(question, pieces(), [...forms], signal, earlyThread)) {
      tables?.write(block);
      if (single && !tables) {
        const protein = proteinOf(first.records[0], { ...question.choices, warn: () => undefined });
        single.writeSingleResult(protein, block.objects[0], settings);
      }
      const hasReader = !printed || (await printAndWait(await textOf(block, printed, done === 0)));
      done += block.count;
      if (!hasReader && !tables) return;
      if (isBatch) show(plural(done, 'record'), read.share && (read.share * done) / read.records);
    }
  } catch (error) {
    if (done > 0) tell(`the results of the first ${plural(done, 'record')} are whole`);
    throw error;
  } finally {
    tables?.close();
  }
  if (signal.aborted) process.exitCode = EXIT_INTERRUPTED;
  const seconds = formatSeconds((performance.now() - startedAt) / 1000);
  if (isBatch || signal.aborted) {
    tell(`${signal.aborted ? 'interrupted after ' : ''}${plural(done, 'record')} in ${seconds}`);
  }
  if (tables && done > 0) tell(`wrote ${out}`);
}
