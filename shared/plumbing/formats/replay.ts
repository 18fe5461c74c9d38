import type { JobStatus } from '../../science/jobs/job-status.js';
import { toMoves } from '../../science/model/conformation.js';
import { latticeNamed } from '../../science/lattices/lattices.js';
import { type JobSpec, PAPER_CONSTANTS } from '../../science/search/job-spec.js';
import { printable } from '../../text.js';
import { energyArgument } from './inline-matrix.js';

export function shellWord(word: string): string {
  return /^[\w./,:+-]+$/.test(word) ? word : `'${printable(word).replaceAll("'", "'\\''")}'`;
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

function commandOf(words: readonly string[]): string {
  return ['firefold', ...words].filter(Boolean).join(' ');
}

/**
 * The command that runs a job again, up to the same barrier, on any number of threads. Before the
 * first barrier there is no search to repeat, so it scores the fold that the job started with.
 */
export function replayCommand({ spec, intervals, best: [best], schedule }: JobStatus): string {
  const protein = [
    `${spec.sequence} --lattice ${spec.lattice}`,
    `--energy ${shellWord(energyArgument(spec.energyModel))}`,
    spec.hydrophobic ? `--hydrophobic ${spec.hydrophobic}` : '',
  ];
  if (intervals === 0) {
    return commandOf([
      'score',
      ...protein,
      `--moves ${toMoves(latticeNamed(spec.lattice), best.conformation)}`,
    ]);
  }
  const top = spec.top > 1 ? `--top ${spec.top}` : '';
  if (spec.kind === 'exact') {
    return commandOf(['exact', ...protein, top, spec.count ? '--count' : '']);
  }
  const search = [
    spec.interval ? `--interval ${spec.interval}` : '',
    top,
    `--seed ${spec.seed}`,
    spec.population ? `--population ${spec.population}` : '',
    schedule ? `--schedule ${schedule}` : '',
    `--max-intervals ${intervals}`,
  ];
  if (spec.kind === 'thermo') {
    const temperatures = spec.temperatures?.length
      ? `--temperatures ${spec.temperatures.join(':')}`
      : '';
    return commandOf(['thermo', ...protein, temperatures, ...(spec.exact ? ['--exact'] : search)]);
  }
  return commandOf([
    'fold',
    ...protein,
    `--algorithm ${spec.algorithm}`,
    ...(spec.algorithm === 'firefly' ? fireflyFlags(spec) : []),
    spec.without.length > 0 ? `--without ${spec.without.join(',')}` : '',
    spec.start.length > 0 ? `--start ${toMoves(latticeNamed(spec.lattice), spec.start)}` : '',
    ...search,
  ]);
}
