// Checks the records of a large input quickly. The calling thread checks every record, so it limits
// the speed of all threads.

import type { NamedProtein } from '../../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { type Choices, proteinOf } from '../choices.js';
import { ordinaryLike } from '../oddities.js';

/** A protein that passed every check without a warning, and the sequences that would pass as it did. */
interface Example {
  protein: NamedProtein;
  pattern: RegExp;
}

/** Gives what `proteinOf` would, but skips its checks for a record that is like an earlier one. */
export function proteinReader(choices: Choices): (record: SequenceRecord) => NamedProtein {
  /** By length. */
  const examples: (Example | undefined)[] = [];
  const checkInFull = (record: SequenceRecord): NamedProtein => {
    let isOrdinary = !choices.settings.substitute;
    const warn = (message: string): void => {
      isOrdinary = false;
      choices.warn(message);
    };
    const protein = proteinOf(record, { ...choices, warn });
    if (isOrdinary) examples[record.sequence.length] = { protein, pattern: ordinaryLike(protein) };
    return protein;
  };
  return (record) => {
    const { id: name, description, sequence } = record;
    const example = examples[sequence.length];
    if (record.chain || !example?.pattern.test(sequence)) return checkInFull(record);
    const { lattice, energyModel, hydrophobic, box } = example.protein;
    return { name, description, sequence, lattice, energyModel, hydrophobic, box };
  };
}
