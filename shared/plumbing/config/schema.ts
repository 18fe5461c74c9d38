// Every setting, once. Flags, FIREFOLD_* variables, config keys and docs/settings.md all follow it.

import { LIMITS } from '../../limits.js';
import { BUILT_IN_MODEL_NAMES } from '../../science/model/energy-model.js';
import { LATTICE_NAMES } from '../../science/lattices/lattice.js';
import { DEFAULT_HYDROPHOBIC } from '../../science/model/residues.js';
import {
  ALGORITHM_NAMES,
  FOLLOW_RULES,
  PAPER_CONSTANTS,
  SWARM_PARTS,
} from '../../science/search/job-spec.js';
import { listOf } from '../../text.js';
import { FILE_KINDS } from '../formats/file-kinds.js';
import { INPUT_FORMATS } from '../formats/records/record.js';
import * as is from './parsers.js';

export interface Setting<T> {
  parser: is.Parser<T>;
  /** What the flag's value is called; absent for a switch. */
  value?: string;
  doc: string;
  default?: string | number | boolean;
  /** Never shown, not even when it is refused. */
  isSecret?: boolean;
}

const file = { parser: is.text, value: 'FILE' };
const secret = { parser: is.text, value: 'SECRET', isSecret: true };
const off = { parser: is.flag, default: false };

// prettier-ignore
export const SCHEMA = {
  benchmark: { parser: is.text, value: 'ID', doc: 'a built-in benchmark in place of a sequence; "firefold bench" lists them' },
  lattice: { parser: is.oneOf(LATTICE_NAMES, new Map([['tetrahedral', 'diamond' as const]])), value: 'NAME', doc: `${listOf(LATTICE_NAMES)} (or tetrahedral); cubic unless a benchmark or fold says otherwise` },
  energy: { parser: is.text, value: 'MODEL', doc: `${BUILT_IN_MODEL_NAMES.join(', ')}, a matrix file, or a triangle such as HP:-1,0,0; hp for a sequence of H and P, else mj` },
  hydrophobic: { parser: is.letters, value: 'LETTERS', doc: `the amino acids that count as H under hp and hp211; ${DEFAULT_HYDROPHOBIC} if not given` },
  substitute: { parser: is.substitutions, value: 'PAIRS', doc: 'replace residues first, as in X=A,B=N; -= drops gaps' },
  box: { parser: is.box, value: 'AxBxC', doc: 'only folds that fit this box in some orientation, as in 4x4x3, or 6x6 on the square lattice' },
  moves: { parser: is.text, value: 'FOLD', doc: 'the fold: a move string, a prospr list or a file' },
  relative: { ...off, doc: 'a move string is turns, as LatPack and CPSP define them' },
  inputFormat: { parser: is.oneOf(INPUT_FORMATS), value: 'NAME', doc: `${listOf(INPUT_FORMATS)}, where the guess would be wrong; plain is one chain` },
  native: { ...file, doc: 'a PDB or mmCIF file of the real structure, to compare the fold with' },
  chain: { parser: is.text, value: 'ID', doc: 'the one chain to take from a structure: its id, or else its number from 1' },

  algorithm: { parser: is.oneOf(ALGORITHM_NAMES), value: 'NAME', doc: 'swarm, or firefly as in Maher et al. 2014', default: 'swarm' },
  seed: { parser: is.whole(0), value: 'N', doc: 'random if not given; for bench, the first seed, 1 if not given' },
  population: { parser: is.whole(1, LIMITS.maxPopulation), value: 'N', doc: "members; if not given, for swarm 1 or 2 for each thread of a record's share, following the threads as they come and go; for thermo at least 16; for firefly 8" },
  interval: { parser: is.whole(1, LIMITS.maxStepsPerInterval), value: 'STEPS', doc: 'steps of each member between barriers; for swarm a growing number, for firefly 15' },
  schedule: { parser: is.text, value: 'TEXT', doc: "what another run decided by the clock or by its threads, as its replay command gives it" },
  threads: { parser: is.whole(1, LIMITS.maxThreads), value: 'N', doc: 'all cores, within any cgroup CPU quota, if not given' },
  start: { parser: is.text, value: 'FOLD', doc: 'begin from this fold: a move string, a prospr list or a file' },
  top: { parser: is.whole(1, LIMITS.maxTop), value: 'K', doc: 'keep the K best distinct folds, or for design sequences', default: 1 },
  count: { ...off, doc: 'exact: count the optimal folds too' },
  exact: { ...off, doc: 'thermo: count every conformation of a short chain rather than sample' },
  temperatures: { parser: is.temperatures, value: 'FROM:TO:COUNT', doc: "thermo: evenly spaced, in the matrix's units; if not given, 80 from frozen to a coil" },
  temperature: { parser: is.numberWhere('a number above 0, from 1e-100 to 1e100', (n) => n >= 1e-100 && n <= 1e100), value: 'T', doc: "stability and design: in the matrix's units", default: 1 },
  among: { ...file, doc: 'stability and design: only the folds listed here compete, one on each line' },
  mutants: { ...off, doc: 'stability: weigh every single substitution too' },
  fix: { parser: is.fixedResidues, value: 'PAIRS', doc: 'design: keep these residues at these positions, as in 1=M,12=C' },
  composition: { parser: is.text, value: 'COUNTS', doc: 'design: use exactly these residues, as in H8P10, or those of a sequence' },
  without: { parser: is.someOf(SWARM_PARTS), value: 'PARTS', doc: `swarm: leave out ${SWARM_PARTS.join(', ')}, to measure them` },
  initialTemperature: { parser: is.numberWhere('a number above 0', (n) => n > 0), value: 'T0', doc: 'firefly: the temperature of the first step', default: PAPER_CONSTANTS.initialTemperature },
  cooling: { parser: is.numberWhere('a number above 0 and at most 1', (n) => n > 0 && n <= 1), value: 'FACTOR', doc: 'firefly: what each step multiplies the temperature by', default: PAPER_CONSTANTS.cooling },
  stopWhenFrozen: { parser: is.flag, doc: 'firefly: stop when the leader accepts no move and stays the leader', default: PAPER_CONSTANTS.stopWhenFrozen },
  follow: { parser: is.oneOf(FOLLOW_RULES), value: 'RULE', doc: 'firefly: followers judge a move by sof, or by coming closer', default: PAPER_CONSTANTS.follow },

  target: { parser: is.orWord(is.numberWhere('an energy such as -32', (n) => Math.abs(n) < 1e8), 'optimal'), value: 'E', doc: 'stop at this energy or below, or with "optimal" at a proof; that is the default if there is no limit' },
  time: { parser: is.duration, value: 'DURATION', doc: 'stop after this long, as in 30s, 5m or 7d; without a limit, fold and design have 10s, and thermo 30s' },
  stall: { parser: is.duration, value: 'DURATION', doc: 'fold: stop after this long without a lower fold' },
  maxIntervals: { parser: is.whole(1), value: 'N', doc: 'stop after this many intervals' },
  maxEvaluations: { parser: is.whole(1), value: 'N', doc: 'stop at the first barrier after this many evaluations, as in 1e7' },

  out: { parser: is.text, value: 'PATH', doc: 'a folder for results, structures and a report; or one file, such as fold.svg, fold.pdb or all.csv' },
  files: { parser: is.someOf(FILE_KINDS), value: 'KINDS', doc: `what an --out folder gets, of ${FILE_KINDS.join(', ')}; if not given, json to report, with jsonl for a batch, and for over 1,000 records only jsonl` },
  force: { ...off, doc: 'replace earlier results in --out, or the jobs that backup or restore would overwrite' },
  json: { ...off, doc: 'print one line of JSON for each result, and nothing else' },
  runs: { parser: is.whole(1, 1000), value: 'N', doc: 'runs of each instance', default: 5 },
  format: { parser: is.oneOf(['text', 'markdown', 'csv', 'json']), value: 'NAME', doc: 'text, csv or json; for bench also markdown', default: 'text' },
  slowSchedule: { ...off, doc: "firefly: anneal through each model's folding range over the paper's mean Oval" },
  pastReference: { ...off, doc: 'search on past a reference energy that is not proven' },

  coordinator: { parser: is.addresses, value: 'HOST:PORT', doc: 'the coordinator, or several with commas; without it fold and bench run here, and other commands use 127.0.0.1:7400' },
  clusterDir: { parser: is.text, value: 'DIR', doc: 'join every process that is given the same command and this shared folder in one run' },
  detach: { ...off, doc: 'submit, print the job ids and return' },
  listen: { parser: is.address, value: 'HOST:PORT', doc: 'where the coordinator serves gRPC', default: '127.0.0.1:7400' },
  http: { parser: is.address, value: 'HOST:PORT', doc: 'where to serve probes, metrics and the live page; 127.0.0.1:7401 for a coordinator, nowhere for an agent' },
  health: { parser: is.address, value: 'HOST:PORT', doc: 'where an agent serves gRPC health; nowhere if not given' },
  advertise: { parser: is.address, value: 'HOST:PORT', doc: 'where other coordinators reach this one; if not given, --listen, with this host\'s name for 0.0.0.0' },
  store: { parser: is.oneOf(['directory', 'nats']), value: 'NAME', doc: 'where jobs are kept: directory, or nats for JetStream, which several coordinators can share', default: 'directory' },
  stateDir: { parser: is.text, value: 'DIR', doc: 'the directory of --store directory', default: 'firefold-state' },
  stream: { parser: is.streamName, value: 'NAME', doc: 'the JetStream stream of --store nats', default: 'firefold' },
  maxStore: { parser: is.size, value: 'SIZE', doc: 'refuse new jobs and checkpoints before the store outgrows this, as in 8Gi; no limit if not given' },
  maxQueue: { parser: is.whole(1, 1_000_000), value: 'N', doc: 'the most jobs that may be unfinished', default: LIMITS.maxRecords },
  retention: { parser: is.duration, value: 'DURATION', doc: 'delete a job this long after its batch has ended, as in 30d; never if not given' },
  name: { parser: is.text, value: 'TEXT', doc: "the agent's name in logs and on the live page; its host name if not given" },
  agents: { parser: is.whole(0, 256), value: 'N', doc: 'agents to start, which share the cores unless --threads is given', default: 2 },
  natsServer: { ...file, doc: 'the nats-server program; looked for on PATH and in /usr/sbin if not given' },

  nats: { parser: is.natsUrls, value: 'URL', doc: 'the NATS server, or several with commas; tls:// insists on TLS; none sends barriers over gRPC; if not given, nats://127.0.0.1:4222, or with --cluster-dir a nats-server that is installed', isSecret: true },
  natsUser: { parser: is.text, value: 'NAME', doc: 'the user for NATS; without one, the password is sent as a NATS token' },
  natsPassword: { ...secret, doc: 'the password for NATS' },
  natsPasswordFile: { ...file, doc: 'a file that holds the password for NATS' },
  natsCreds: { ...file, doc: 'a NATS credentials file, with JWT and seed' },
  natsCa: { ...file, doc: 'insist on TLS to NATS, and trust this authority' },
  token: { ...secret, doc: 'the secret that agents, clients and the live page must show' },
  tokenFile: { ...file, doc: 'a file that holds the token; a coordinator also accepts those on further lines' },
  agentToken: { ...secret, doc: 'a second secret, which lets an agent work but not read or change jobs' },
  agentTokenFile: { ...file, doc: "a file that holds the agents' token" },
  insecure: { ...off, doc: 'listen beyond loopback without a token' },
  tlsCert: { ...file, doc: "the coordinator's certificate for gRPC" },
  tlsKey: { ...file, doc: "the key of the coordinator's certificate" },
  tls: { ...off, doc: "use TLS to the coordinator, and trust the system's authorities" },
  tlsCa: { ...file, doc: 'use TLS to the coordinator, and trust this authority' },

  logLevel: { parser: is.oneOf(['debug', 'info', 'warn', 'error']), value: 'LEVEL', doc: 'debug, info, warn or error', default: 'info' },
  logFormat: { parser: is.oneOf(['auto', 'text', 'json']), value: 'NAME', doc: 'text, json, or auto for text on a terminal', default: 'auto' },
  config: { ...file, doc: 'a JSON file of settings' },
} as const satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SCHEMA;

type ValueOf<S> = S extends { parser: is.Parser<infer T> }
  ? S extends { default: unknown }
    ? T
    : T | undefined
  : never;

export type Settings = { [Name in SettingName]: ValueOf<(typeof SCHEMA)[Name]> };

export const SETTING_NAMES = Object.keys(SCHEMA) as SettingName[];

export const DEFAULT_COORDINATORS: is.Address[] = [{ host: '127.0.0.1', port: 7400 }];
export const DEFAULT_HTTP: is.Address = { host: '127.0.0.1', port: 7401 };

export function settingNamed(name: SettingName): Setting<unknown> {
  return SCHEMA[name];
}

export function flagOf(name: SettingName): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function variableOf(name: SettingName): string {
  return `FIREFOLD_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
