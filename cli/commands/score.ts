import type { Settings } from '../../shared/plumbing/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextOrFile } from '../../shared/plumbing/files/read-file.js';
import { parseFold } from '../../shared/plumbing/formats/read-fold.js';
import { parseSequences } from '../../shared/plumbing/formats/sequences.js';
import { proteinSpecOf } from '../../shared/plumbing/page/views.js';
import { readChoices } from '../read-choices.js';
import { convertFold } from '../output/result-files.js';
import { onlyRecord, scoreFold } from '../../library/scoring.js';
import { print, tell } from '../terminal/output.js';
import { resultText } from '../terminal/result-text.js';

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
    inputs.length > 0 ? onlyRecord(await readTextOrFile(inputs[0], parseSequences)) : benchmark;
  const fold = await readTextOrFile(foldInput, parseFold);
  const { protein, result } = scoreFold(fold, record, choices);
  if (settings.out !== undefined) {
    convertFold(
      settings.out,
      { protein: proteinSpecOf(protein), result, trace: [] },
      settings.force,
    );
    tell(`wrote ${settings.out}`);
  }
  print(resultText(result, settings.json));
}
