// What `stability` and `design` come to, as objects and as CSV.

import type { StopReason } from '../../science/search/progress.js';
import { type Cell, csvField, toCsv } from './csv.js';
import type { ScoreResult } from './result.js';

export interface Mutant {
  /** From 1. */
  position: number;
  from: string;
  to: string;
  deltaG: number;
  /** Its `deltaG` less that of the given sequence; above 0 if the mutant is less stable. */
  deltaDeltaG: number;
  foldedFraction: number;
}

/** Rotations and reflections count once in all of these. */
export interface ExactFolding {
  /** Z is the sum of exp(−E/T) over the competing folds and the native one. */
  lnZ: number;
  /** The native fold's share of Z. */
  foldedFraction: number;
  /** The native fold's energy less the free energy of all the others; below 0 if it is stable. */
  deltaG: number;
  /** The number of lowest folds, in decimal. */
  degeneracy: string;
  /** The number of folds in Z. */
  competingFolds: number;
}

/** Its `energy` and `moves` are the native fold's. */
export interface StabilityResult extends ScoreResult, ExactFolding {
  temperature: number;
  /** The lowest other fold's energy less the native fold's. */
  gap: number;
  /** Only if they were asked for: every single substitution, on the same native fold. */
  mutants?: Mutant[];
}

/** What the tables show of a result. */
export type StabilityFigures = Omit<
  StabilityResult,
  Exclude<keyof ScoreResult, (typeof COLUMNS)[number]>
>;

/** The exact figures are absent beyond enumeration, and `gap` then counts only the rivals that were found. */
export interface Design extends Partial<ExactFolding> {
  sequence: string;
  energy: number;
  gap: number;
  /** Only within enumeration: the target is the only lowest fold. */
  unique?: boolean;
  /** Only beyond enumeration: a search from an unfolded chain ended at the target. */
  refolds?: boolean;
}

/** Its own fields are those of the best design. */
export interface DesignResult extends ScoreResult, Design {
  temperature: number;
  /** All competing folds were enumerated. */
  exact: boolean;
  /** What was and was not shown, for people to read. */
  verdict: string;
  /** The best distinct sequences, as many as `top` asked for if so many were found, and their figures. */
  sequences: string[];
  designs: Design[];
  seed: number;
  /** The rounds of the search. */
  intervals: number;
  /** The sequences that were weighed. */
  evaluations: number;
  seconds: number;
  stopReason: Extract<StopReason, 'time' | 'intervals' | 'stall'> | 'interrupted';
  /** A command that gives this result again. Absent if the competing folds were not in a file. */
  replay?: string;
}

// prettier-ignore
const COLUMNS = [
  'id', 'description', 'sequence', 'lattice', 'energyModel', 'temperature', 'energy', 'deltaG',
  'foldedFraction', 'lnZ', 'gap', 'degeneracy', 'moves',
] as const;
const MUTANT_COLUMNS = [
  'position',
  'from',
  'to',
  'deltaG',
  'deltaDeltaG',
  'foldedFraction',
] as const;
// prettier-ignore
const DESIGN_COLUMNS = [
  'sequence', 'energy', 'deltaG', 'foldedFraction', 'lnZ', 'gap', 'degeneracy', 'unique', 'refolds',
] as const;

export const STABILITY_HEADINGS = {
  records: toCsv([COLUMNS]),
  mutants: toCsv([['id', 'sequence', ...MUTANT_COLUMNS]]),
};

/** The cells of COLUMNS. They are spelt out because a file may have millions of rows. */
export function stabilityRow(row: StabilityFigures): string {
  const texts = `${csvField(row.id)},${csvField(row.description)},${row.sequence},${row.lattice},${csvField(row.energyModel)}`;
  const numbers = `${row.temperature},${row.energy},${row.deltaG},${row.foldedFraction},${row.lnZ},${row.gap},${row.degeneracy}`;
  return `${texts},${numbers},${csvField(row.moves)}\n`;
}

export function mutantRows({ id, sequence, mutants = [] }: StabilityFigures): string {
  return toCsv(
    mutants.map((mutant): Cell[] => [
      id,
      sequence,
      ...MUTANT_COLUMNS.map((column) => mutant[column]),
    ]),
  );
}

export function designTable({ designs }: DesignResult): string {
  return toCsv([
    DESIGN_COLUMNS,
    ...designs.map((one) => DESIGN_COLUMNS.map((column) => one[column])),
  ]);
}
