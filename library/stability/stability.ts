// The stability of any number of records, in order.

import { placed } from '../../shared/errors.js';
import type { NamedProtein } from '../../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { LANES } from '../../shared/science/stability/evaluator.js';
import { threadsOf } from '../job-service.js';
import { proteinOf } from '../specs.js';
import { onThisThread, onThreads } from './pool.js';
import type { Question } from './question.js';
import type { Block, BlockResult, Task } from './tasks.js';

/** In instructions of a pass, times sequences. A block takes about 20 ms, and the rest of a sequence's work equals so many instructions. */
const WORK = { ofABlock: 3e7, besidesThePass: 20_000 };
/** So few blocks are done sooner than threads could start. */
const MOST_BLOCKS_HERE = 6;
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
      work += variants * (ensemble.program.instructions.length / 4 + WORK.besidesThePass);
    }
    if (task) yield task;
  }
}

/** After an abort it ends, with every block whole. */
export async function* stabilityOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
  signal?: AbortSignal,
): AsyncGenerator<BlockResult> {
  const blocks = blocksOf(question, pieces, forms);
  try {
    const first: Task<'block'>[] = [];
    let failure: { error: unknown } | undefined;
    while (first.length <= MOST_BLOCKS_HERE) {
      const next = await blocks.next().catch((error: unknown) => void (failure = { error }));
      if (!next || next.done) break;
      first.push(next.value);
    }
    const threads = first.length > MOST_BLOCKS_HERE ? threadsOf(question.choices.settings) : 1;
    const all = (async function* () {
      yield* first.splice(0);
      if (failure) throw failure.error;
      yield* blocks;
    })();
    yield* threads === 1
      ? onThisThread(all, signal)
      : onThreads(all, { threads, depth: BLOCKS_OF_A_THREAD, signal });
  } catch (error) {
    if (error !== signal?.reason) throw error;
  } finally {
    await blocks.return(undefined);
  }
}
