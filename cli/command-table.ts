// The commands, their settings and their examples. Each is loaded only when it is run.

import type { SettingName, Settings } from '../shared/plumbing/config/schema.js';

export interface CommandDefinition {
  /** The name, then its arguments as commander writes them. */
  usage: string;
  summary: string;
  /** Left out of --help, since only a program would run it. */
  isHidden?: boolean;
  settings: SettingName[];
  examples: string[];
  load(): Promise<(words: string[], settings: Settings) => Promise<void>>;
}

const MODEL: SettingName[] = ['lattice', 'energy', 'hydrophobic', 'substitute', 'chain'];
const INPUT: SettingName[] = ['benchmark', 'inputFormat', 'native', 'relative'];
const SEARCH: SettingName[] = ['algorithm', 'seed', 'population', 'interval', 'threads', 'without'];
const FIREFLY: SettingName[] = ['initialTemperature', 'cooling', 'stopWhenFrozen', 'follow'];
const LIMITS: SettingName[] = ['time', 'maxIntervals', 'maxEvaluations'];
const OUTPUT: SettingName[] = ['out', 'force', 'json'];
const TOKEN: SettingName[] = ['token', 'tokenFile'];
const CLIENT: SettingName[] = ['coordinator', ...TOKEN, 'tls', 'tlsCa'];
const NATS: SettingName[] = [
  'nats',
  'natsUser',
  'natsPassword',
  'natsPasswordFile',
  'natsCreds',
  'natsCa',
];
const SHARED: SettingName[] = ['clusterDir', 'nats', 'natsServer'];
const AGENT_TOKEN: SettingName[] = ['agentToken', 'agentTokenFile'];
const STORE: SettingName[] = ['store', 'stateDir', 'stream'];
const SERVICE: SettingName[] = ['http', 'insecure', 'logLevel', 'logFormat'];
const COORDINATOR: SettingName[] = [
  'listen',
  'stateDir',
  'maxStore',
  'maxQueue',
  'retention',
  ...TOKEN,
  ...AGENT_TOKEN,
  ...SERVICE,
];

export const COMMANDS: CommandDefinition[] = [
  {
    usage: 'fold [SEQUENCE|FILE|-...]',
    summary: 'find the lowest-energy fold of a sequence, or of each record of a file',
    settings: [
      ...MODEL,
      ...INPUT,
      'box',
      'target',
      ...LIMITS,
      'stall',
      ...OUTPUT,
      'files',
      'top',
      'start',
      ...SEARCH,
      'schedule',
      ...FIREFLY,
      ...CLIENT,
      'detach',
      ...SHARED,
    ],
    examples: [
      'fold HPHPPHHPHPPHPHHPPHPH --lattice square --time 1s',
      'fold protein.fasta --lattice fcc --energy berrera --time 5m --out results',
      'fold many.fasta --time 50ms --out results --files summary',
      'fold --benchmark HP1-cubic --algorithm firefly --seed 1',
      'fold protein.fasta --time 2d --coordinator 127.0.0.1:7400 --detach',
      'fold protein.fasta --time 3d --cluster-dir run',
    ],
    load: async () => (await import('./commands/fold.js')).fold,
  },
  {
    usage: 'exact [SEQUENCE|FILE|-...]',
    summary: 'prove which fold is the lowest, and count or list the lowest folds',
    settings: [
      ...MODEL,
      ...INPUT,
      'box',
      'count',
      'top',
      'time',
      'threads',
      ...OUTPUT,
      'files',
      ...CLIENT,
      'detach',
      ...SHARED,
    ],
    examples: [
      'exact HPHPPHHPHPPHPHHPPHPH --count',
      'exact MKVLAWCFEEKDAG --lattice diamond --top 5 --out lowest',
      'exact many.fasta --lattice square --count --out results',
    ],
    load: async () => (await import('./commands/fold.js')).exact,
  },
  {
    usage: 'thermo [SEQUENCE|FILE|-...]',
    summary: 'show how a chain melts: its density of states, heat capacity and size by temperature',
    settings: [
      ...MODEL,
      ...INPUT,
      'exact',
      'temperatures',
      ...LIMITS,
      'seed',
      'population',
      'interval',
      'schedule',
      'threads',
      ...OUTPUT,
      'files',
      ...CLIENT,
      'detach',
      ...SHARED,
    ],
    examples: [
      'thermo HPHPPHHPHPPHPHHPPHPH --out melting',
      'thermo HPHPHHPHPHHPPH --exact --temperatures 0.1:1:10',
      'thermo protein.fasta --lattice fcc --energy berrera --time 10m --out melting',
    ],
    load: async () => (await import('./commands/fold.js')).thermo,
  },
  {
    usage: 'stability [SEQUENCE|FILE|-...]',
    summary: 'give the exact free energy of folding of short chains, and of all their mutants',
    settings: [
      'moves',
      'temperature',
      'mutants',
      'box',
      'among',
      ...MODEL,
      'benchmark',
      'inputFormat',
      'relative',
      'threads',
      ...OUTPUT,
      'format',
    ],
    examples: [
      'stability WCKCIDNGKT --lattice square --energy mj85a',
      'stability STIQAFISGSQTPHLFDK --lattice square --energy mj85a --mutants --out mutants',
      'stability many.fasta --box 3x3x3 --energy mj96 --out stability.csv',
    ],
    load: async () => (await import('./commands/stability.js')).stability,
  },
  {
    usage: 'design <FOLD>',
    summary: 'search for sequences that fold to a given target',
    settings: [
      'lattice',
      'energy',
      'relative',
      'temperature',
      'box',
      'among',
      'fix',
      'composition',
      'top',
      'time',
      'maxIntervals',
      'seed',
      'threads',
      ...OUTPUT,
      'format',
    ],
    examples: [
      'design FFRBBRFF --lattice square --energy mj85a --top 5',
      'design FURDBBLULDFFUBRUFRBDBULLFF --box 3x3x3 --energy mj96 --time 30s',
      'design results/result.json --fix 1=M,12=C --out designed',
    ],
    load: async () => (await import('./commands/stability.js')).design,
  },
  {
    usage: 'score [SEQUENCE|FILE...]',
    summary: 'check a fold and give its energy, or convert it',
    settings: ['moves', ...MODEL, ...INPUT, 'box', ...OUTPUT],
    examples: [
      'score HPPH --moves FRB',
      'score results/fold.pdb --energy mj96',
      'score results/result.json --out best.xyz',
    ],
    load: async () => (await import('./commands/score.js')).score,
  },
  {
    usage: 'fit <STRUCTURE>',
    summary: 'find the lattice walk nearest to a real structure, from a PDB or mmCIF file',
    settings: [...MODEL, ...OUTPUT],
    examples: ['fit 1ubq.cif --lattice fcc --out fitted', 'fit 4hhb.pdb --chain B --json'],
    load: async () => (await import('./commands/score.js')).fit,
  },
  {
    usage: 'resume <DIR|JOB|BATCH>',
    summary:
      "continue a run from its --out directory, or a cluster's job; limits count from its start",
    settings: [
      'target',
      ...LIMITS,
      'stall',
      'threads',
      ...OUTPUT,
      'files',
      ...CLIENT,
      'detach',
      ...SHARED,
    ],
    examples: [
      'resume results',
      'resume results --time 1h',
      'resume j3f9a1c07b2e --time 2d --coordinator 127.0.0.1:7400',
    ],
    load: async () => (await import('./commands/resume.js')).resume,
  },
  {
    usage: 'bench [SET...]',
    summary: 'run sets of benchmarks, single ones or "paper"; with none, list them',
    settings: [
      'runs',
      ...LIMITS,
      'format',
      'json',
      'pastReference',
      'slowSchedule',
      ...SEARCH,
      ...FIREFLY,
      ...CLIENT,
    ],
    examples: ['bench fcc-long', 'bench paper --algorithm firefly --format markdown'],
    load: async () => (await import('./commands/bench.js')).bench,
  },
  {
    usage: 'cluster',
    summary: 'run a coordinator and agents on this machine, with nats-server if it is installed',
    settings: ['agents', 'threads', 'nats', 'natsServer', ...COORDINATOR],
    examples: ['cluster --agents 2'],
    load: async () => (await import('./commands/cluster.js')).cluster,
  },
  {
    usage: 'coordinator',
    summary: 'keep the queue of jobs, Sbest and the barrier for a cluster',
    settings: [...COORDINATOR, 'store', 'stream', 'advertise', 'tlsCert', 'tlsKey', ...NATS],
    examples: [
      'coordinator --nats nats://127.0.0.1:4222 --state-dir firefold-state',
      'coordinator --store nats --nats n1,n2,n3 --listen 0.0.0.0:7400 --token-file token',
    ],
    load: async () => (await import('./commands/services.js')).coordinator,
  },
  {
    usage: 'agent',
    summary: "lend this machine's cores to a coordinator",
    settings: ['threads', 'name', 'health', ...CLIENT, ...AGENT_TOKEN, ...NATS, ...SERVICE],
    examples: ['agent --nats nats://127.0.0.1:4222 --coordinator 127.0.0.1:7400'],
    load: async () => (await import('./commands/services.js')).agent,
  },
  {
    usage: 'jobs [JOB|BATCH...]',
    summary: "list a coordinator's jobs, or some of them",
    settings: ['json', ...CLIENT],
    examples: ['jobs --coordinator 127.0.0.1:7400'],
    load: async () => (await import('./commands/jobs.js')).jobs,
  },
  {
    usage: 'watch <JOB|BATCH...>',
    summary: 'follow jobs to their end, and print or write their results',
    settings: [...OUTPUT, 'files', ...CLIENT],
    examples: ['watch j3f9a1c07b2e --out results'],
    load: async () => (await import('./commands/jobs.js')).watch,
  },
  {
    usage: 'cancel <JOB|BATCH...>',
    summary: 'end jobs, keeping their best folds',
    settings: ['json', ...CLIENT],
    examples: ['cancel j3f9a1c07b2e'],
    load: async () => (await import('./commands/jobs.js')).cancel,
  },
  {
    usage: 'delete <JOB|BATCH...>',
    summary: 'make a coordinator forget jobs that have ended',
    settings: ['json', ...CLIENT],
    examples: ['delete j3f9a1c07b2e'],
    load: async () => (await import('./commands/jobs.js')).deleteJobs,
  },
  {
    usage: 'backup <DIR>',
    summary: "copy a coordinator's jobs to a state directory; the coordinator may keep running",
    settings: [...STORE, 'force', ...NATS],
    examples: [
      'backup saved --store nats --nats nats://127.0.0.1:4222',
      'backup saved --state-dir firefold-state --force',
    ],
    load: async () => (await import('./commands/backup.js')).backup,
  },
  {
    usage: 'restore <DIR>',
    summary:
      'copy the jobs of a state directory or backup into a store whose coordinators are stopped',
    settings: [...STORE, 'force', ...NATS],
    examples: ['restore firefold-state --store nats --nats nats://127.0.0.1:4222'],
    load: async () => (await import('./commands/backup.js')).restore,
  },
  {
    usage: 'serve',
    summary: 'answer the Python package on standard input and output',
    isHidden: true,
    settings: [],
    examples: ['serve'],
    load: async () => (await import('./commands/serve.js')).serve,
  },
];
