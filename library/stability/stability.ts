// The stability of any number of records, in order.

import { placed } from '../../shared/errors.js';
import type { NamedProtein } from '../../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { type Ensemble, mutantsWork, workOf } from '../../shared/science/stability/ensemble.js';
import { LANES } from '../../shared/science/stability/weighing.js';
import { proteinOf } from '../choices.js';
import type { Block, BlockResult } from './blocks.js';
import { type Pool, poolFor } from './pool.js';
import type { Question } from './question.js';
import type { Task } from './tasks.js';

/** Work is counted in instructions of the circuit's pass. A block is about 10 ms, and a sequence costs some besides its pass. */
const WORK = { ofABlock: 1.2e7, besidesThePass: 20_000 };
const BLOCKS_OF_A_THREAD = 3;

type Pieces = AsyncIterable<readonly SequenceRecord[]> | Iterable<readonly SequenceRecord[]>;
type Asked = Pick<Block, 'temperature' | 'mutants' | 'native' | 'forms'>;

function emptyBlock(
  { lattice, energyModel, hydrophobic, box }: NamedProtein,
  asked: Asked,
): Task<'block'> {
  const model = { lattice, energyModel, hydrophobic, box };
  const input = { model, names: [], descriptions: [], sequences: [], ...asked };
  return { kind: 'block', input, ensembles: [] };
}

function blocksOf(
  proteins: readonly NamedProtein[],
  ensembles: ReadonlyMap<number, Ensemble>,
  asked: Asked,
): Task<'block'>[] {
  const blocks: Task<'block'>[] = [];
  let work = 0;
  for (const protein of proteins) {
    const { name, description, sequence, energyModel, hydrophobic } = protein;
    const latest = blocks.at(-1)?.input;
    const hasRoom =
      latest?.model.energyModel === energyModel &&
      latest.model.hydrophobic === hydrophobic &&
      (work < WORK.ofABlock || (!asked.mutants && latest.sequences.length % LANES !== 0));
    if (!hasRoom) {
      blocks.push(emptyBlock(protein, asked));
      work = 0;
    }
    const { input, ensembles: needed } = blocks[blocks.length - 1];
    const ensemble = ensembles.get(sequence.length) as Ensemble;
    input.names.push(name);
    input.descriptions.push(description);
    input.sequences.push(sequence);
    if (!needed.includes(ensemble)) needed.push(ensemble);
    work += workOf(ensemble) + WORK.besidesThePass;
    if (asked.mutants) {
      const kinds = energyModel.alphabet.length;
      work += mutantsWork(ensemble, kinds) + WORK.besidesThePass * sequence.length * kinds;
    }
  }
  return blocks;
}

/** Checks a whole piece before any of it is worked on, so that a small file with a bad record gives no output. */
async function* tasksOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
  pool: Pool,
): AsyncGenerator<Task<'block'>> {
  const { temperature, mutants } = question.choices.settings;
  const asked = { temperature, mutants, native: question.native, forms };
  const ensembles = new Map<number, Ensemble>();
  const isNewLength = ({ sequence }: NamedProtein): boolean => !ensembles.has(sequence.length);
  for await (const records of pieces) {
    const proteins = records.map((record) => proteinOf(record, question.choices));
    for (let at; (at = proteins.findIndex(isNewLength)) >= 0;) {
      const { length } = proteins[at].sequence;
      try {
        ensembles.set(length, await question.ensembleFor(length, pool));
      } catch (error) {
        throw placed(records[at].place, error);
      }
    }
    yield* blocksOf(proteins, ensembles, asked);
  }
}

/** After an abort it ends, with every block whole. It stops the pool when it ends. */
export async function* stabilityOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
  signal?: AbortSignal,
  pool = poolFor(question.choices.settings),
): AsyncGenerator<BlockResult> {
  try {
    const tasks = tasksOf(question, pieces, forms, pool);
    yield* pool.run(tasks, { depth: BLOCKS_OF_A_THREAD, worksHere: true, signal });
  } finally {
    await pool.stop();
  }
}
