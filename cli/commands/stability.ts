// The two commands that weigh a fold against its rivals. They run on local threads, and make no jobs.

import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { recordIn } from '../../library/scoring.js';
import { proteinOf } from '../../library/specs.js';
import { designFor } from '../../library/stability/design.js';
import { type Pool, poolFor } from '../../library/stability/pool.js';
import { Question } from '../../library/stability/question.js';
import { stabilityOf } from '../../library/stability/stability.js';
import type { BlockResult, TextForm } from '../../library/stability/blocks.js';
import { withChain } from '../../library/structures.js';
import { InputError } from '../../shared/errors.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { placeOf, readTextFile, readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { type RecordPiece, streamRecords } from '../../shared/plumbing/files/stream-records.js';
import { type GivenFold, parseFold } from '../../shared/plumbing/formats/read-fold.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { designTable } from '../../shared/plumbing/formats/stability-result.js';
import { formatSeconds, plural, significant } from '../../shared/text.js';
import { refuseOtherEndings } from '../output/out-name.js';
import { FOLD_ENDINGS, refuseUsedTarget, writeSingleResult } from '../output/result-files.js';
import { formOfFile, HEADINGS, TABLE_ENDINGS, TableFiles } from '../output/tables.js';
import { readChoices, warnOfBareWord } from '../read-choices.js';
import { stopSignal } from '../signals.js';
import { print, tell, warnOfSome } from '../terminal/output.js';
import { shareShower } from '../terminal/progress.js';
import { resultText } from '../terminal/result-text.js';

const EXIT_INTERRUPTED = 130;
/** A file of this size is worth a second thread, which then starts while the first records are read. */
const LARGE_FILE_BYTES = 2 ** 16;

async function readQuestion(
  foldInput: string | undefined,
  settings: Settings,
  signal: AbortSignal,
): Promise<{ question: Question; fold?: GivenFold; benchmark?: SequenceRecord }> {
  if (settings.format === 'markdown') {
    throw new InputError('--format must be text, csv or json here');
  }
  const { benchmark, ...choices } = await readChoices({ ...settings, native: undefined });
  const fold =
    foldInput === undefined
      ? undefined
      : await readTextOrFile(foldInput, (text) => parseFold(text, settings.relative));
  const among =
    settings.among === undefined
      ? undefined
      : {
          text: await readTextFile(settings.among, (text) => text),
          place: placeOf(settings.among),
        };
  const show = shareShower();
  const onEnumeration = (share: number): void => show('listing the competing folds', share);
  const question = new Question({ ...choices, warn: warnOfSome() }, fold, among, {
    signal,
    onEnumeration,
  });
  return { question, fold, benchmark };
}

/** How results are printed. With --out, a batch prints nothing unless it is asked to. */
function printedForm(
  { json, format, mutants, out }: Settings,
  isBatch: boolean,
): TextForm | 'objects' | undefined {
  if (json || format === 'json') return 'json';
  if (format === 'csv') return mutants ? 'mutants' : 'records';
  return isBatch && out !== undefined ? undefined : 'objects';
}

/** Waits for a slow reader, so that the output does not pile up in memory. False once the reader has left. */
async function printBlock(
  block: BlockResult,
  form: TextForm | 'objects',
  isFirst: boolean,
): Promise<boolean> {
  print(
    form === 'objects'
      ? block.objects.map((result) => resultText(result, false)).join('')
      : (isFirst ? HEADINGS[form] : '') + block[form],
  );
  if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain').catch(() => undefined);
  return !process.stdout.errored && !process.stdout.destroyed;
}

async function weighInput(words: string[], settings: Settings, pool: Pool): Promise<void> {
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
  const isBatch = first.records.length !== 1;
  if (out !== undefined) {
    refuseOtherEndings(out, [...TABLE_ENDINGS, ...(isBatch ? [] : FOLD_ENDINGS)]);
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
    for await (const block of stabilityOf(question, pieces(), [...forms], signal, pool)) {
      tables?.write(block);
      if (out !== undefined && !tables) {
        const protein = proteinOf(first.records[0], { ...question.choices, warn: () => undefined });
        writeSingleResult(protein, block.objects[0], settings);
      }
      const hasReader = !printed || (await printBlock(block, printed, done === 0));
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

export async function stability(words: string[], settings: Settings): Promise<void> {
  const pool = poolFor(settings);
  const file = await stat(words.at(0) ?? '').catch(() => undefined);
  if (file && file.size >= LARGE_FILE_BYTES) pool.startEarly();
  await weighInput(words, settings, pool).finally(() => pool.stop());
}

export async function design([target]: string[], settings: Settings): Promise<void> {
  const { out, force, json, format } = settings;
  const signal = stopSignal();
  if (out !== undefined) {
    refuseOtherEndings(out, ['.csv', ...FOLD_ENDINGS]);
    refuseUsedTarget(out, force);
  }
  const { question } = await readQuestion(target, { ...settings, benchmark: undefined }, signal);
  const show = shareShower();
  try {
    const { protein, result } = await designFor(question, {
      signal,
      amongFile: settings.among,
      onProgress: ({ sequence, gap, deltaG, seconds }) =>
        show(
          `best ${deltaG === undefined ? `gap ${gap}` : `deltaG ${significant(deltaG)}`}, ${sequence.slice(0, 30)}`,
          settings.time && seconds / settings.time,
        ),
    });
    writeSingleResult(protein, result, settings);
    print(format === 'csv' ? designTable(result) : resultText(result, json || format === 'json'));
  } catch (error) {
    if (error !== signal.reason) throw error;
    tell('interrupted before the first round had ended');
    process.exitCode = EXIT_INTERRUPTED;
  }
}
