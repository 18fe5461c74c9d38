import type { Settings } from '../../shared/config/schema.js';
import { InputError } from '../../shared/errors.js';
import { readTextOrFile } from '../../shared/files/read-file.js';
import { parseFold } from '../../shared/formats/read-fold.js';
import { parseSequences } from '../../shared/formats/sequences.js';
import { proteinSpecOf } from '../../shared/page/views.js';
import { convertFold } from '../result-files.js';
import { onlyRecord, scoreFold } from '../scoring.js';
import { applyBenchmark, loadEnergyModel } from '../specs.js';
import { tell, warn } from '../terminal/output.js';
import { printResult } from '../terminal/result-text.js';

export async function score(words: string[], given: Settings): Promise<void> {
  const inputs = [...words, ...(given.moves === undefined ? [] : [given.moves])];
  const foldInput = inputs.pop();
  const looksLikeLoneSequence =
    given.moves === undefined && inputs.length === 0 && /^[HP]+$/i.test(foldInput ?? '');
  if (
    foldInput === undefined ||
    looksLikeLoneSequence ||
    inputs.length > (given.benchmark ? 0 : 1)
  ) {
    throw new InputError(
      'give one sequence and one fold, as in "firefold score HPPH --moves FRB", or a file that holds both',
    );
  }
  const benchmark =
    given.benchmark === undefined ? undefined : applyBenchmark(given, given.benchmark);
  const settings = benchmark?.settings ?? given;
  const model = settings.energy === undefined ? undefined : await loadEnergyModel(settings.energy);
  const record =
    inputs.length > 0
      ? onlyRecord(await readTextOrFile(inputs[0], parseSequences))
      : benchmark?.record;
  const fold = await readTextOrFile(foldInput, parseFold);
  const { protein, result } = scoreFold(fold, record, { settings, model, warn });
  if (settings.out !== undefined) {
    convertFold(
      settings.out,
      { protein: proteinSpecOf(protein), result, trace: [] },
      settings.force,
    );
    tell(`wrote ${settings.out}`);
  }
  printResult(result, settings.json);
}
