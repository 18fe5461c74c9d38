import type { ExactSpec } from '../../science/jobs/exact.js';
import type { JobStatus } from '../../science/jobs/job-status.js';
import { type KindId, kindIdOf } from '../../science/jobs/kinds.js';
import { toMoves } from '../../science/model/conformation.js';
import { latticeNamed } from '../../science/lattices/lattices.js';
import { type JobSpec, PAPER_CONSTANTS } from '../../science/search/job-spec.js';
import type { ThermoSpec } from '../../science/thermo/check.js';
import { printable } from '../../text.js';
import { energyArgument } from './inline-matrix.js';

export function shellWord(word: string): string {
  return /^[\w./,:+-][\w./,:+=-]*$/.test(word)
    ? word
    : `'${printable(word).replaceAll("'", "'\\''")}'`;
}

function fireflyFlags({ firefly }: JobSpec): string[] {
  const differs = (key: keyof typeof firefly): boolean => firefly[key] !== PAPER_CONSTANTS[key];
  return [
    differs('initialTemperature') ? `--initial-temperature ${firefly.initialTemperature}` : '',
    differs('cooling') ? `--cooling ${firefly.cooling}` : '',
    differs('follow') ? `--follow ${firefly.follow}` : '',
    differs('stopWhenFrozen') ? '--no-stop-when-frozen' : '',
  ];
}

function topFlag({ top }: JobSpec): string {
  return top > 1 ? `--top ${top}` : '';
}

function countFlag({ count }: ExactSpec): string {
  return count ? '--count' : '';
}

function temperaturesFlag({ temperatures }: ThermoSpec): string {
  return temperatures?.length ? `--temperatures ${temperatures.join(':')}` : '';
}

function searchFlags({ spec, schedule, intervals }: JobStatus): string[] {
  return [
    spec.interval ? `--interval ${spec.interval}` : '',
    topFlag(spec),
    `--seed ${spec.seed}`,
    spec.population ? `--population ${spec.population}` : '',
    schedule ? `--schedule ${schedule}` : '',
    `--max-intervals ${intervals}`,
  ];
}

function methodFlags(spec: JobSpec): string[] {
  return [
    `--algorithm ${spec.algorithm}`,
    ...(spec.algorithm === 'firefly' ? fireflyFlags(spec) : []),
    spec.without.length > 0 ? `--without ${spec.without.join(',')}` : '',
    spec.start.length > 0 ? `--start ${toMoves(latticeNamed(spec.lattice), spec.start)}` : '',
  ];
}

/** The command, and the flags that follow those of the protein. */
const REPLAYS: Record<KindId, (status: JobStatus) => string[]> = {
  fold: (status) => ['fold', ...methodFlags(status.spec), ...searchFlags(status)],
  exact: ({ spec }) => ['exact', topFlag(spec), countFlag(spec)],
  thermo: (status) => ['thermo', temperaturesFlag(status.spec), ...searchFlags(status)],
  enumeration: ({ spec }) => ['thermo', temperaturesFlag(spec), '--exact'],
};

function commandOf(words: readonly string[]): string {
  return ['firefold', ...words].filter(Boolean).join(' ');
}

/**
 * The command that runs a job again, up to the same barrier, on any number of threads. Before the
 * first barrier there is no search to repeat, so it scores the fold that the job started with.
 */
export function replayCommand(status: JobStatus): string {
  const { spec, intervals, best } = status;
  const protein = [
    `${spec.sequence} --lattice ${spec.lattice}`,
    `--energy ${shellWord(energyArgument(spec.energyModel))}`,
    spec.hydrophobic ? `--hydrophobic ${spec.hydrophobic}` : '',
    spec.box ? `--box ${shellWord(spec.box)}` : '',
  ];
  if (intervals === 0) {
    return commandOf([
      'score',
      ...protein,
      `--moves ${toMoves(latticeNamed(spec.lattice), best[0].conformation)}`,
    ]);
  }
  const [command, ...flags] = REPLAYS[kindIdOf(spec)](status);
  return commandOf([command, ...protein, ...flags]);
}
