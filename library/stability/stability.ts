// The stability of any number of records, in order.

import { placed } from '../../shared/errors.js';
import type { NamedProtein } from '../../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { type Ensemble, workOf } from '../../shared/science/stability/ensemble.js';
import { LANES } from '../../shared/science/stability/weighing.js';
import { threadsOf } from '../job-service.js';
import { proteinOf } from '../specs.js';
import { onThreads } from './pool.js';
import type { Question } from './question.js';
import type { Block, BlockResult, Task } from './tasks.js';

/** Work is counted in instructions of the circuit's pass. A block is about 20 ms, and a sequence costs some besides its pass. */
const WORK = { ofABlock: 3e7, besidesThePass: 20_000 };
const BLOCKS_OF_A_THREAD = 3;

type Pieces = AsyncIterable<readonly SequenceRecord[]> | Iterable<readonly SequenceRecord[]>;

/** Checks a whole piece before any of it is worked on, so that a small file with a bad record gives no output. */
async function checked(
  question: Question,
  records: readonly SequenceRecord[],
): Promise<[NamedProtein, Ensemble][]> {
  const proteins = records.map((record) => proteinOf(record, question.choices));
  const pairs: [NamedProtein, Ensemble][] = [];
  for (const protein of proteins) {
    const { length } = protein.sequence;
    const ensemble =
      question.knownFor(length) ??
      (await question.ensembleFor(length).catch((error: unknown) => {
        throw placed(records[pairs.length].place, error);
      }));
    pairs.push([protein, ensemble]);
  }
  return pairs;
}

async function* blocksOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
): AsyncGenerator<Task<'block'>> {
  const { temperature, mutants } = question.choices.settings;
  for await (const records of pieces) {
    let task: Task<'block'> | undefined;
    let work = 0;
    for (const [protein, ensemble] of await checked(question, records)) {
      const { name, description, sequence, lattice, energyModel, hydrophobic, box } = protein;
      const { model, sequences = [] } = task?.input ?? {};
      const isFull = work >= WORK.ofABlock && (mutants || sequences.length % LANES === 0);
      if (
        !task ||
        isFull ||
        model?.energyModel !== energyModel ||
        model.hydrophobic !== hydrophobic
      ) {
        if (task) yield task;
        const lists = { names: [], descriptions: [], sequences: [] };
        const asked = { temperature, mutants, native: question.native, forms };
        const input = { model: { lattice, energyModel, hydrophobic, box }, ...lists, ...asked };
        task = { kind: 'block', input, ensembles: [] };
        work = 0;
      }
      task.input.names.push(name);
      task.input.descriptions.push(description);
      task.input.sequences.push(sequence);
      if (!task.ensembles.includes(ensemble)) task.ensembles.push(ensemble);
      const variants = mutants ? sequence.length * energyModel.alphabet.length : 1;
      work += variants * (workOf(ensemble) + WORK.besidesThePass);
    }
    if (task) yield task;
  }
}

/** After an abort it ends, with every block whole. */
export function stabilityOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
  signal?: AbortSignal,
): AsyncGenerator<BlockResult> {
  const { settings } = question.choices;
  // Finding out how many cores there are costs more than a short chain does.
  const isOneRecord = Array.isArray(pieces) && pieces.flat().length === 1;
  const threads = isOneRecord ? 1 : threadsOf(settings);
  return onThreads(blocksOf(question, pieces, forms), {
    threads,
    depth: BLOCKS_OF_A_THREAD,
    worksHere: true,
    signal,
  });
}
