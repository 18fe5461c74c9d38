// The commands and their settings. Each is loaded only when it is run. command-words.ts has their help.

import type { SettingName, Settings } from '../shared/plumbing/config/schema.js';

export interface CommandDefinition {
  /** The name, then its arguments as commander writes them. */
  usage: string;
  /** Left out of --help, since only a program would run it. */
  isHidden?: boolean;
  settings: SettingName[];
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
    load: async () => (await import('./commands/fold.js')).fold,
  },
  {
    usage: 'exact [SEQUENCE|FILE|-...]',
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
    load: async () => (await import('./commands/fold.js')).exact,
  },
  {
    usage: 'thermo [SEQUENCE|FILE|-...]',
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
    load: async () => (await import('./commands/fold.js')).thermo,
  },
  {
    usage: 'stability [SEQUENCE|FILE|-...]',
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
    load: async () => (await import('./commands/stability.js')).stability,
  },
  {
    usage: 'design <FOLD>',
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
    load: async () => (await import('./commands/design.js')).design,
  },
  {
    usage: 'score [SEQUENCE|FILE...]',
    settings: ['moves', ...MODEL, ...INPUT, 'box', ...OUTPUT],
    load: async () => (await import('./commands/score.js')).score,
  },
  {
    usage: 'fit <STRUCTURE>',
    settings: [...MODEL, ...OUTPUT],
    load: async () => (await import('./commands/score.js')).fit,
  },
  {
    usage: 'resume <DIR|JOB|BATCH>',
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
    load: async () => (await import('./commands/resume.js')).resume,
  },
  {
    usage: 'bench [SET...]',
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
    load: async () => (await import('./commands/bench.js')).bench,
  },
  {
    usage: 'cluster',
    settings: ['agents', 'threads', 'nats', 'natsServer', ...COORDINATOR],
    load: async () => (await import('./commands/cluster.js')).cluster,
  },
  {
    usage: 'coordinator',
    settings: [...COORDINATOR, 'store', 'stream', 'advertise', 'tlsCert', 'tlsKey', ...NATS],
    load: async () => (await import('./commands/services.js')).coordinator,
  },
  {
    usage: 'agent',
    settings: ['threads', 'name', 'health', ...CLIENT, ...AGENT_TOKEN, ...NATS, ...SERVICE],
    load: async () => (await import('./commands/services.js')).agent,
  },
  {
    usage: 'jobs [JOB|BATCH...]',
    settings: ['json', ...CLIENT],
    load: async () => (await import('./commands/jobs.js')).jobs,
  },
  {
    usage: 'watch <JOB|BATCH...>',
    settings: [...OUTPUT, 'files', ...CLIENT],
    load: async () => (await import('./commands/jobs.js')).watch,
  },
  {
    usage: 'cancel <JOB|BATCH...>',
    settings: ['json', ...CLIENT],
    load: async () => (await import('./commands/jobs.js')).cancel,
  },
  {
    usage: 'delete <JOB|BATCH...>',
    settings: ['json', ...CLIENT],
    load: async () => (await import('./commands/jobs.js')).deleteJobs,
  },
  {
    usage: 'backup <DIR>',
    settings: [...STORE, 'force', ...NATS],
    load: async () => (await import('./commands/backup.js')).backup,
  },
  {
    usage: 'restore <DIR>',
    settings: [...STORE, 'force', ...NATS],
    load: async () => (await import('./commands/backup.js')).restore,
  },
  {
    usage: 'serve',
    isHidden: true,
    settings: [],
    load: async () => (await import('./commands/serve.js')).serve,
  },
];

export function nameOf({ usage }: CommandDefinition): string {
  return usage.split(' ')[0];
}
