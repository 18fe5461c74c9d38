// Runs the rounds of a design on local threads, and reports the best sequences.

import { randomInt } from 'node:crypto';
import { InputError } from '../../shared/errors.js';
import { energyArgument } from '../../shared/plumbing/formats/inline-matrix.js';
import { shellWord } from '../../shared/plumbing/formats/replay.js';
import { type NamedProtein, toScoreResult } from '../../shared/plumbing/formats/result.js';
import type { Design, DesignResult } from '../../shared/plumbing/formats/stability-result.js';
import {
  bestDiverse,
  type Candidate,
  compareCandidates,
} from '../../shared/science/design/candidates.js';
import type { Rules } from '../../shared/science/design/rules.js';
import { type Conformation, toMoves } from '../../shared/science/model/conformation.js';
import { fromMillionths } from '../../shared/science/model/energy-model.js';
import { toProtein } from '../../shared/science/model/protein.js';
import { toFold } from '../../shared/science/model/scorer.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { TooManyFolds } from '../../shared/science/stability/listing.js';
import { MOST_LISTED_RESIDUES } from '../../shared/science/stability/weighing.js';
import { grouped } from '../../shared/text.js';
import type { DesignProgress } from '../options.js';
import { figuresOf } from './blocks.js';
import { rulesOf } from './design-rules.js';
import { poolFor, runnerHere } from './pool.js';
import type { Question } from './question.js';
import type { Task } from './tasks.js';

/** Without a limit, a design also ends after so many rounds without a better pick. */
const DEFAULT = { seconds: 10, idleRounds: 30 };
/** Of the candidates of all rounds, so many for each wanted one are kept. */
const KEPT_PER_PICK = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Designing {
  signal?: AbortSignal;
  onProgress?: (progress: DesignProgress) => void;
  /** For the replay command. */
  amongFile?: string;
}

type Search = Pick<DesignResult, 'seed' | 'intervals' | 'evaluations' | 'seconds' | 'stopReason'>;

function lettersOf({ model }: Rules, kinds: Uint8Array): string {
  return Array.from(kinds, (kind) => model.alphabet[kind]).join('');
}

/** The first round is always finished, whatever the time limit. */
async function runRounds(
  question: Question,
  roundOf: (number: number, seed: number) => Task<'round'>,
  rules: Rules,
  { signal, onProgress }: Designing,
): Promise<{ picks: Candidate[]; search: Search }> {
  const { settings } = question.choices;
  const { seed = randomInt(2 ** 32), maxIntervals = Infinity, top } = settings;
  const hasLimit = settings.time !== undefined || maxIntervals < Infinity;
  const time = hasLimit ? (settings.time ?? Infinity) : DEFAULT.seconds;
  const startedAt = performance.now();
  const seconds = (): number => Number(((performance.now() - startedAt) / 1000).toFixed(6));
  const search: Search = {
    seed,
    intervals: 0,
    evaluations: 0,
    seconds: 0,
    stopReason: 'intervals',
  };
  const stop = new AbortController();
  const end = (reason: Search['stopReason']): void => {
    if (!stop.signal.aborted) search.stopReason = reason;
    stop.abort();
  };
  const interrupt = (): void => end('interrupted');
  const endIfLate = (): void =>
    void (search.intervals > 0 && seconds() >= time - 0.001 && end('time'));
  const timer = setTimeout(endIfLate, Math.min(LONGEST_TIMER_MS, 1000 * time));
  signal?.addEventListener('abort', interrupt);
  function* rounds(): Generator<Task<'round'>> {
    for (let number = 0; number < maxIntervals; number++) yield roundOf(number, seed);
  }

  let kept: Candidate[] = [];
  let picks: Candidate[] = [];
  let idleRounds = 0;
  const pool = poolFor(settings, { worker: 'design-worker' });
  try {
    signal?.throwIfAborted();
    const pooling = { depth: 2, signal: stop.signal };
    for await (const { candidates, evaluations } of pool.run(rounds(), pooling)) {
      search.intervals++;
      search.evaluations += evaluations;
      const before = picks;
      picks = bestDiverse([...kept, ...candidates], top, rules.free.length);
      const others = [...kept, ...candidates].filter((one) => !picks.includes(one));
      kept = [...picks, ...others.sort(compareCandidates).slice(0, KEPT_PER_PICK * top)];
      idleRounds = picks.every((pick) => before.includes(pick)) ? idleRounds + 1 : 0;
      onProgress?.({
        sequence: lettersOf(rules, picks[0].kinds),
        gap: fromMillionths(picks[0].gap),
        ...(picks[0].isReached === undefined && { deltaG: picks[0].cost }),
        seconds: seconds(),
      });
      if (!hasLimit && idleRounds >= DEFAULT.idleRounds) end('stall');
      endIfLate();
    }
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', interrupt);
    await pool.stop();
  }
  if (picks.length === 0) signal?.throwIfAborted();
  return { picks, search: { ...search, seconds: seconds() } };
}

function verdictOf({ unique, refolds, gap, competingFolds = 0 }: Design): string {
  if (unique) {
    return `the target is the only lowest of all ${grouped(competingFolds)} competing folds`;
  }
  if (unique === false) {
    return 'no sequence was found whose only lowest fold is the target; this is the most stable one found';
  }
  const limit =
    'the folds are too many to enumerate, so a lower one may exist, and the folded fraction is unknown';
  if (gap <= 0) {
    return 'no sequence was found that folds to the target; this one has a rival at least as low';
  }
  return refolds
    ? `a search from an unfolded chain ended at the target and met no other fold as low; ${limit}`
    : `no other fold as low as the target was found, but a search from an unfolded chain did not reach the target; ${limit}`;
}

function replayOf(
  question: Question,
  protein: NamedProtein,
  target: Conformation,
  search: Search,
  amongFile?: string,
): string {
  const { temperature, top, fix, composition, relative } = question.choices.settings;
  const flags = {
    lattice: protein.lattice,
    energy: energyArgument(protein.energyModel),
    box: protein.box,
    among: amongFile,
    temperature: temperature === 1 ? undefined : temperature,
    fix: fix && Array.from(fix, (pair) => pair.join('=')).join(),
    composition,
    top: top === 1 ? undefined : top,
    seed: search.seed,
    'max-intervals': search.intervals,
  };
  const words = Object.entries(flags).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name} ${shellWord(String(value))}`,
  );
  // --relative also says how the listed folds are written, and a result's coordinates are never relative.
  const fold =
    relative && amongFile
      ? [shellWord(JSON.stringify({ moves: toMoves(question.lattice, target) })), '--relative']
      : [toMoves(question.lattice, target)];
  return ['firefold design', ...fold, ...words].join(' ');
}

async function ensembleIfAny(question: Question, residues: number): Promise<Ensemble | undefined> {
  const pool = poolFor(question.choices.settings);
  try {
    return await question.ensembleFor(residues, pool);
  } catch (error) {
    if (!(error instanceof TooManyFolds)) throw error;
    if (residues <= MOST_LISTED_RESIDUES) return undefined;
    throw new InputError(
      `the fold has ${residues} residues, and design takes up to ${grouped(MOST_LISTED_RESIDUES)}; split it into domains`,
    );
  } finally {
    await pool.stop();
  }
}

/** The question must have a native fold, which is the target. */
export async function designFor(
  question: Question,
  designing: Designing,
): Promise<{ protein: NamedProtein; result: DesignResult }> {
  const { native: target = new Uint8Array(0), lattice, choices } = question;
  const { temperature, top, box } = choices.settings;
  const rules = rulesOf(choices, target.length + 1);
  const proteinWith = (kinds: Uint8Array): NamedProtein => ({
    ...{ name: 'design', description: '', sequence: lettersOf(rules, kinds) },
    ...{ lattice: lattice.name, energyModel: rules.model, hydrophobic: '', box },
  });
  const template = proteinWith(rules.example);
  const ensemble = await ensembleIfAny(question, target.length + 1);
  const roundOf = (number: number, seed: number): Task<'round'> => ({
    kind: 'round',
    input: { round: { number, seed, target, rules, top }, protein: template },
    ensembles: ensemble ? [ensemble] : [],
  });
  const { picks, search } = await runRounds(question, roundOf, rules, designing);

  const proteins = picks.map(({ kinds }) => proteinWith(kinds));
  const designs: Design[] = ensemble
    ? figuresOf(runnerHere().foldsOf(ensemble), proteins, {
        temperature,
        native: target,
        mutants: false,
      }).map(
        ({ sequence, energy, gap, lnZ, foldedFraction, deltaG, degeneracy, competingFolds }) => ({
          sequence,
          energy,
          lnZ,
          foldedFraction,
          deltaG,
          gap,
          degeneracy,
          competingFolds,
          unique: gap > 0,
        }),
      )
    : picks.map(({ energy, gap, isReached }, at) => ({
        sequence: proteins[at].sequence,
        energy: fromMillionths(energy),
        gap: fromMillionths(gap),
        refolds: isReached,
      }));
  const [protein] = proteins;
  const isReplayable = !ensemble?.listed || designing.amongFile !== undefined;
  const result = {
    ...toScoreResult(protein, toFold(toProtein(protein), target)),
    temperature,
    ...designs[0],
    exact: ensemble !== undefined,
    verdict: verdictOf(designs[0]),
    sequences: designs.map(({ sequence }) => sequence),
    designs,
    ...search,
    ...(isReplayable && {
      replay: replayOf(question, protein, target, search, designing.amongFile),
    }),
  };
  return { protein, result };
}
