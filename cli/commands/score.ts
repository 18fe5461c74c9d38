// The two commands that need no search.

import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextFile, readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { parseFold } from '../../shared/plumbing/formats/read-fold.js';
import type { NamedProtein, ScoreResult } from '../../shared/plumbing/formats/result.js';
import { fitChain } from '../../library/fitting.js';
import { recordsIn } from '../../library/specs.js';
import { readStructure } from '../../library/structures.js';
import { readChoices } from '../read-choices.js';
import { writeSingleResult } from '../output/result-files.js';
import { onlyRecord, scoreFold } from '../../library/scoring.js';
import { print } from '../terminal/output.js';
import { resultText } from '../terminal/result-text.js';

function show(
  { protein, result }: { protein: NamedProtein; result: ScoreResult },
  settings: Settings,
): void {
  writeSingleResult(protein, result, settings);
  print(resultText(result, settings.json));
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
  const { benchmark, ...choices } = await readChoices(settings);
  const record =
    inputs.length > 0
      ? onlyRecord(await readTextOrFile(inputs[0], (text) => recordsIn(text, choices)))
      : benchmark;
  const fold = await readTextOrFile(foldInput, (text) => parseFold(text, settings.relative));
  show(scoreFold(fold, record, choices), settings);
}
