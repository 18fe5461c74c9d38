// What --moves and --among stand for, in the two commands that weigh a fold against its rivals.

import { Question } from '../library/stability/question.js';
import { InputError } from '../shared/errors.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { placeOf, readTextFile, readTextOrFile } from '../shared/plumbing/files/read-file.js';
import { type GivenFold, parseFold } from '../shared/plumbing/formats/read-fold.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import { readChoices } from './read-choices.js';
import { warnOfSome } from './terminal/output.js';
import { shareShower } from './terminal/progress-line.js';

export async function readQuestion(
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
