import { toMoves } from '../../science/model/conformation.js';
import { latticeNamed } from '../../science/lattices/lattices.js';
import { type JobSpec, PAPER_CONSTANTS } from '../../science/search/job-spec.js';
import { printable } from '../../text.js';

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

/** The command that runs a job again, up to the same barrier, on any number of threads. */
export function replayCommand(spec: JobSpec, intervals: number): string {
  return [
    `firefold fold ${spec.sequence} --lattice ${spec.lattice}`,
    `--energy ${shellWord(spec.energyModel.name)}`,
    spec.hydrophobic ? `--hydrophobic ${spec.hydrophobic}` : '',
    `--algorithm ${spec.algorithm}`,
    ...(spec.algorithm === 'firefly' ? fireflyFlags(spec) : []),
    spec.without.length > 0 ? `--without ${spec.without.join(',')}` : '',
    spec.start.length > 0 ? `--start ${toMoves(latticeNamed(spec.lattice), spec.start)}` : '',
    spec.interval ? `--interval ${spec.interval}` : '',
    spec.top > 1 ? `--top ${spec.top}` : '',
    `--seed ${spec.seed}`,
    spec.population ? `--population ${spec.population}` : '',
    `--max-intervals ${Math.max(1, intervals)}`,
  ]
    .filter(Boolean)
    .join(' ');
}
