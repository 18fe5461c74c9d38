// From --fix and --composition to the rules of a design.

import { InputError, within } from '../../shared/errors.js';
import { parseResidues } from '../../shared/plumbing/formats/records/residue-lines.js';
import type { Rules } from '../../shared/science/design/rules.js';
import { defaultModel } from '../../shared/science/model/energy-model.js';
import { plural, quote } from '../../shared/text.js';
import type { Choices } from '../choices.js';

/** Counts such as A3C2 are a matter of course here, unlike in a sequence. */
function lettersIn(composition: string): string {
  const marked = composition
    .replace(/[\s,]+/g, '')
    .replace(/([A-Za-z])[=:]?(\d+)/g, (_, letter: string, count: string) =>
      Number(count) > 0 ? `(${letter})${count}` : '',
    );
  return within('--composition', () => parseResidues([marked]));
}

export function rulesOf({ settings, model: given }: Choices, residues: number): Rules {
  const { fix = new Map<number, string>(), temperature } = settings;
  const composition =
    settings.composition === undefined ? undefined : lettersIn(settings.composition);
  const model = given ?? defaultModel(composition ?? '');
  const kindOf = (letter: string, flag: string): number => {
    if (model.alphabet.includes(letter)) return model.alphabet.indexOf(letter);
    throw new InputError(
      `${flag} has ${quote(letter)}, which the ${quote(model.name)} energy model lacks; use its letters, ${model.alphabet}`,
    );
  };
  if (composition !== undefined && composition.length !== residues) {
    throw new InputError(
      `--composition has ${plural(composition.length, 'residue')}, but the fold has ${residues}; count all of them, the fixed ones too`,
    );
  }
  const spare = Array.from(composition ?? '', (letter) => kindOf(letter, '--composition')).sort(
    (a, b) => a - b,
  );
  const example = new Uint8Array(residues);
  for (const [position, letter] of fix) {
    if (position > residues) {
      throw new InputError(
        `--fix names position ${position}, but the fold has ${residues} residues; count from 1`,
      );
    }
    const kind = (example[position - 1] = kindOf(letter, '--fix'));
    if (composition === undefined) continue;
    if (!spare.includes(kind)) {
      throw new InputError(
        `--fix has more ${letter} than --composition; count the fixed residues in the composition too`,
      );
    }
    spare.splice(spare.indexOf(kind), 1);
  }
  const free = [...example.keys()].filter((at) => !fix.has(at + 1));
  spare.forEach((kind, at) => (example[free[at]] = kind));
  const allowed = Array.from(model.alphabet, (_, kind) => kind);
  return {
    model,
    temperature,
    allowed,
    free,
    example,
    keepsComposition: composition !== undefined,
  };
}
