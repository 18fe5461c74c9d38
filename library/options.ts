import type { Matrix } from '../shared/plumbing/formats/matrix.js';
import type { InputFormat } from '../shared/plumbing/formats/records/record.js';
import type { LatticeName } from '../shared/science/lattices/lattice.js';
import type { KindName } from './kinds.js';

/** The options mean what the flags of the same names do. */
export interface FitOptions {
  lattice?: LatticeName | 'tetrahedral';
  /** A built-in model's name, a matrix, or the text of a matrix file. */
  energy?: string | Matrix;
  hydrophobic?: string;
  substitute?: string;
  chain?: string;
  /** Hears of what is odd but no error, such as a sequence that looks like DNA. */
  onWarning?: (message: string) => void;
}

export interface ScoreOptions extends FitOptions {
  /** The text of a PDB or mmCIF file. */
  native?: string;
  inputFormat?: InputFormat;
  relative?: boolean;
  /** Such as "4x4x3". `thermo` takes none. */
  box?: string;
}

export interface FoldProgress {
  state: 'queued' | 'waiting' | 'running' | 'ended';
  /** Of the best fold so far. */
  energy: number;
  moves: string;
  intervals: number;
  evaluations: number;
  seconds: number;
}

interface JobOptions extends ScoreOptions {
  threads?: number;
  /** Seconds, or a duration such as "5m". */
  time?: number | string;

  /** HOST:PORT, or several with commas. Without it the search runs in this process, on worker threads. */
  coordinator?: string;
  token?: string;
  tls?: boolean;
  /** The path of a PEM file. */
  tlsCa?: string;

  /** Cancels the job, on a coordinator too. */
  signal?: AbortSignal;
  /** Called a few times a second, and once at the end. */
  onProgress?: (progress: FoldProgress) => void;
}

export interface FoldOptions extends JobOptions {
  algorithm?: 'swarm' | 'firefly';
  seed?: number;
  population?: number;
  interval?: number;
  /** As a result's `replay` gives it. */
  schedule?: string;
  /** A move string, or any text that `score` reads. */
  start?: string;
  top?: number;
  initialTemperature?: number;
  cooling?: number;
  stopWhenFrozen?: boolean;
  follow?: 'sof' | 'closer';

  target?: number | 'optimal';
  /** Seconds, or a duration. */
  stall?: number | string;
  maxIntervals?: number;
  maxEvaluations?: number;
}

export interface ExactOptions extends JobOptions {
  count?: boolean;
  top?: number;
}

export interface ThermoOptions
  extends
    JobOptions,
    Pick<
      FoldOptions,
      'seed' | 'population' | 'interval' | 'schedule' | 'maxIntervals' | 'maxEvaluations'
    > {
  exact?: boolean;
  /** FROM:TO:COUNT. */
  temperatures?: string;
}

interface CompetingOptions {
  temperature?: number;
  /** The folds that compete: move strings, or the text of a file of them. */
  among?: string | readonly string[];
  threads?: number;
  signal?: AbortSignal;
}

export interface StabilityOptions extends Omit<ScoreOptions, 'native'>, CompetingOptions {
  /** The native fold: a move string, or any text that `score` reads. Without it, a lowest fold. */
  moves?: string;
  mutants?: boolean;
}

export interface DesignProgress {
  /** Of the best design so far, as in the result. */
  sequence: string;
  gap: number;
  deltaG?: number;
  seconds: number;
}

export interface DesignOptions
  extends
    CompetingOptions,
    Pick<
      FoldOptions,
      | 'lattice'
      | 'energy'
      | 'relative'
      | 'box'
      | 'onWarning'
      | 'top'
      | 'time'
      | 'seed'
      | 'maxIntervals'
    > {
  /** Such as "1=M,12=C". */
  fix?: string;
  /** Such as "H8P10". */
  composition?: string;
  /** Called after each round. */
  onProgress?: (progress: DesignProgress) => void;
}

export interface BatchRecord {
  id?: string;
  sequence: string;
}

export interface BatchProgress {
  records: number;
  /** In any order, so there may be more of these than results so far. */
  ended: number;
}

export type BatchOptions<Options = FoldOptions> = Omit<Options, 'onProgress'> & {
  /** Called a few times a second, and once at the end. */
  onProgress?: (progress: BatchProgress) => void;
};

export const FIT_OPTION_NAMES: (keyof FitOptions)[] = [
  'chain',
  'lattice',
  'energy',
  'hydrophobic',
  'substitute',
  'onWarning',
];

export const SCORE_OPTION_NAMES: (keyof ScoreOptions)[] = [
  ...FIT_OPTION_NAMES,
  'native',
  'inputFormat',
  'relative',
  'box',
];

const COMPETING_OPTION_NAMES: (keyof CompetingOptions)[] = [
  'temperature',
  'among',
  'threads',
  'signal',
];

// prettier-ignore
export const STABILITY_OPTION_NAMES: (keyof StabilityOptions)[] = [
  ...FIT_OPTION_NAMES, ...COMPETING_OPTION_NAMES, 'inputFormat', 'relative', 'box', 'moves', 'mutants',
];

// prettier-ignore
export const DESIGN_OPTION_NAMES: (keyof DesignOptions)[] = [
  ...COMPETING_OPTION_NAMES, 'lattice', 'energy', 'relative', 'box', 'onWarning', 'top', 'time', 'seed',
  'maxIntervals', 'fix', 'composition', 'onProgress',
];

// prettier-ignore
const JOB_OPTION_NAMES: (keyof JobOptions)[] = [
  ...SCORE_OPTION_NAMES, 'threads', 'time', 'coordinator', 'token', 'tls', 'tlsCa', 'signal', 'onProgress',
];

interface OptionsOf {
  fold: FoldOptions;
  exact: ExactOptions;
  thermo: ThermoOptions;
}

// prettier-ignore
export const OPTION_NAMES: { [Kind in KindName]: (keyof OptionsOf[Kind])[] } = {
  fold: [
    ...JOB_OPTION_NAMES,
    'algorithm', 'seed', 'population', 'interval', 'schedule', 'start', 'top',
    'initialTemperature', 'cooling', 'stopWhenFrozen', 'follow',
    'target', 'stall', 'maxIntervals', 'maxEvaluations',
  ],
  exact: [...JOB_OPTION_NAMES, 'count', 'top'],
  thermo: [
    ...JOB_OPTION_NAMES,
    'exact', 'temperatures', 'seed', 'population', 'interval', 'schedule', 'maxIntervals', 'maxEvaluations',
  ],
};
