// The two commands that need no search.

import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError, within } from '../../shared/errors.js';
import { readTextFile, readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { parseFolds, type PlacedFold } from '../../shared/plumbing/formats/fold-batch.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { latticeNamed } from '../../shared/science/lattices/lattices.js';
import type { NamedProtein, ScoreResult } from '../../shared/plumbing/formats/result.js';
import { fitChain } from '../../library/fitting.js';
import { recordsIn } from '../../library/choices.js';
import { readStructure } from '../../library/structures.js';
import { readChoices, warnOfBareWord } from '../read-choices.js';
import { fileWriterFor } from '../output/file-writer.js';
import { fileEndingOf, refuseOtherEndings } from '../output/out-name.js';
import { FOLD_ENDINGS, writeSingleResult } from '../output/result-files.js';
import { TABLE_ENDINGS } from '../output/tables.js';
import { onlyRecord, scoreFold } from '../../library/scoring.js';
import { print, tell, warnOfSome } from '../terminal/output.js';
import { resultText } from '../terminal/result-text.js';

interface Scored {
  protein: NamedProtein;
  result: ScoreResult;
}

function show({ protein, result }: Scored, settings: Settings): void {
  if (settings.out !== undefined) refuseOtherEndings(settings.out, FOLD_ENDINGS);
  writeSingleResult(protein, result, settings);
  print(resultText(result, settings.json));
}

async function showBatch(scored: readonly Scored[], settings: Settings): Promise<void> {
  const writer = fileWriterFor(settings, scored.length);
  if (settings.out !== undefined && !writer) {
    throw new InputError(
      'the scores of several folds go into one table; give --out a .csv or .jsonl file',
    );
  }
  await writer?.write(scored.map((one, at) => [at, { ...one, trace: [] }]));
  if (settings.json || !writer) {
    for (const { result } of scored) print(resultText(result, settings.json));
  }
  const written = await writer?.finish();
  if (written) tell(written);
}

/** One fold goes with every sequence, one sequence with every fold, and otherwise they go in pairs: by id if they can, or else in order. */
function paired(
  folds: readonly PlacedFold[],
  records: readonly SequenceRecord[],
): [PlacedFold, SequenceRecord | undefined][] {
  // A structure's chains are not a batch.
  if (records.at(0)?.chain) onlyRecord(records);
  if (records.length <= 1) return folds.map((fold) => [fold, records.at(0)]);
  if (folds.length === 1 || folds.length === records.length) {
    const byId = new Map(folds.map((fold) => [fold.id, fold]));
    const areNamed = byId.size === folds.length && records.every(({ id }) => byId.has(id));
    return records.map((record, at) => [
      (areNamed ? byId.get(record.id) : folds.at(at)) ?? folds[0],
      record,
    ]);
  }
  throw new InputError(
    `there are ${records.length} sequences and ${folds.length} folds; give as many of each, or one of either`,
  );
}

export async function fit([file]: string[], settings: Settings): Promise<void> {
  const choices = await readChoices({ ...settings, benchmark: undefined, native: undefined });
  show(
    fitChain(
      await readTextFile(file, (text) => readStructure(text, settings.chain, choices.warn)),
      choices,
    ),
    settings,
  );
}

export async function score(words: string[], settings: Settings): Promise<void> {
  const inputs = [...words, ...(settings.moves === undefined ? [] : [settings.moves])];
  const foldInput = inputs.pop();
  const looksLikeLoneSequence =
    settings.moves === undefined && inputs.length === 0 && /^[HP]+$/i.test(foldInput ?? '');
  if (
    foldInput === undefined ||
    looksLikeLoneSequence ||
    inputs.length > (settings.benchmark ? 0 : 1)
  ) {
    throw new InputError(
      'give one sequence and one fold, as in "firefold score HPPH --moves FRB", or a file that holds both',
    );
  }
  const { benchmark, ...choices } = { ...(await readChoices(settings)), warn: warnOfSome() };
  if (inputs.length > 0) warnOfBareWord(inputs[0]);
  const records =
    inputs.length > 0
      ? await readTextOrFile(inputs[0], (text) => recordsIn(text, choices))
      : [benchmark ?? []].flat();
  const lettersOfAMove = latticeNamed(settings.lattice ?? 'cubic').moves[0].length;
  const lettersOfAFold = lettersOfAMove * ((records.at(0)?.sequence.length ?? 0) - 1);
  const folds = await readTextOrFile(foldInput, (text) =>
    parseFolds(text, settings.relative, lettersOfAFold),
  );
  const scored = paired(folds, records).map(([fold, record]) =>
    within(fold.place || (records.length > 1 ? (record?.place ?? '') : ''), () =>
      scoreFold(fold, record, choices),
    ),
  );
  const isTable = TABLE_ENDINGS.includes(fileEndingOf(settings.out ?? '') ?? '');
  if (scored.length === 1 && !isTable) show(scored[0], settings);
  else await showBatch(scored, settings);
}
