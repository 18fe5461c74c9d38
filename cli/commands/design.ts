// The command `design`. It runs on local threads, and makes no job.

import { designFor } from '../../library/stability/design.js';
import type { Settings } from '../../shared/plumbing/config/schema.js';
import { designTable } from '../../shared/plumbing/formats/stability-result.js';
import { significant } from '../../shared/text.js';
import { refuseUsedTarget } from '../output/earlier-results.js';
import { refuseOtherEndings } from '../output/out-name.js';
import { FOLD_ENDINGS, writeSingleResult } from '../output/result-files.js';
import { readQuestion } from '../read-question.js';
import { EXIT_INTERRUPTED, stopSignal } from '../signals.js';
import { print, tell } from '../terminal/output.js';
import { shareShower } from '../terminal/progress-line.js';
import { resultText } from '../terminal/result-text.js';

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
