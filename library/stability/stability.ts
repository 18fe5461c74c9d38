// The stability of any number of records, in order.

import { placed } from '../../shared/errors.js';
import type { NamedProtein } from '../../shared/plumbing/formats/result.js';
import type { SequenceRecord } from '../../shared/plumbing/formats/sequences.js';
import { type Ensemble, mutantsWork, workOf } from '../../shared/science/stability/ensemble.js';
import { LANES } from '../../shared/science/stability/weighing.js';
import type { Block, BlockResult } from './blocks.js';
import type { PoolThread } from './pool-thread.js';
import { type Pool, poolFor } from './pool.js';
import { proteinReader } from './proteins.js';
import type { Question } from './question.js';
import type { Task } from './tasks.js';

/** Work is counted in instructions of the circuit's pass. A block is about 20 ms, and a sequence costs some besides its pass. */
const WORK = { ofABlock: 2.4e7, besidesThePass: 20_000 };
const BLOCKS_OF_A_THREAD = 3;

type Pieces = AsyncIterable<readonly SequenceRecord[]> | Iterable<readonly SequenceRecord[]>;
/** By the length of the chain. */
type Ensembles = ReadonlyMap<number, Ensemble>;
type Asked = Pick<Block, 'temperature' | 'mutants' | 'native' | 'forms'>;

/** The work of one protein, by its length. */
function workByLength(ensembles: Ensembles, kinds: number, { mutants }: Asked): number[] {
  const work: number[] = [];
  for (const [residues, ensemble] of ensembles) {
    work[residues] = workOf(ensemble) + WORK.besidesThePass;
    if (mutants) {
      work[residues] += mutantsWork(ensemble, kinds) + WORK.besidesThePass * residues * kinds;
    }
  }
  return work;
}

/** The proteins of the block that begins at `start`. They have one model, and fill the pass's lanes. */
function proteinsOfBlock(
  proteins: readonly NamedProtein[],
  start: number,
  ensembles: Ensembles,
  asked: Asked,
): NamedProtein[] {
  const { energyModel, hydrophobic } = proteins[start];
  const workOfLength = workByLength(ensembles, energyModel.alphabet.length, asked);
  const lanes = asked.mutants ? 1 : LANES;
  let end = start;
  for (let work = 0; end < proteins.length; end++) {
    const next = proteins[end];
    const isFull = work >= WORK.ofABlock && (end - start) % lanes === 0;
    if (isFull || next.energyModel !== energyModel || next.hydrophobic !== hydrophobic) break;
    work += workOfLength[next.sequence.length];
  }
  return proteins.slice(start, end);
}

function blocksOf(
  proteins: readonly NamedProtein[],
  ensembles: Ensembles,
  asked: Asked,
): Task<'block'>[] {
  const blocks: Task<'block'>[] = [];
  for (let start = 0; start < proteins.length;) {
    const own = proteinsOfBlock(proteins, start, ensembles, asked);
    const [{ lattice, energyModel, hydrophobic, box }] = own;
    const input = {
      model: { lattice, energyModel, hydrophobic, box },
      names: own.map(({ name }) => name),
      descriptions: own.map(({ description }) => description),
      sequences: own.map(({ sequence }) => sequence),
      ...asked,
    };
    const isNeeded = ({ residues }: Ensemble): boolean =>
      input.sequences.some(({ length }) => length === residues);
    blocks.push({ kind: 'block', input, ensembles: [...ensembles.values()].filter(isNeeded) });
    start += own.length;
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
  const readProtein = proteinReader(question.choices);
  const ensembles = new Map<number, Ensemble>();
  const isNewLength = ({ sequence }: NamedProtein): boolean => !ensembles.has(sequence.length);
  for await (const records of pieces) {
    const proteins = records.map(readProtein);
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

/** After an abort it ends, with every block whole. `earlyThread` is as for a `Pool`. */
export async function* stabilityOf(
  question: Question,
  pieces: Pieces,
  forms: Block['forms'],
  signal?: AbortSignal,
  earlyThread?: PoolThread,
): AsyncGenerator<BlockResult> {
  const pool = poolFor(question.choices.settings, { earlyThread });
  try {
    const tasks = tasksOf(question, pieces, forms, pool);
    yield* pool.run(tasks, { depth: BLOCKS_OF_A_THREAD, worksHere: true, signal });
  } finally {
    await pool.stop();
  }
}
