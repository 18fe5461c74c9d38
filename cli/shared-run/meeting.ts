// The files by which the processes of a --cluster-dir find each other:
//
//   run.json          which job this is
//   output.json       the --out directory that the run has claimed
//   coordinator.json  where the leading process listens, and its secret; only its user can read it
//   finished.json     the result has been printed
//
// The jobs themselves are a state directory, whose lock decides which process leads.

import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import path from 'node:path';
import { codeOf, InputError } from '../../shared/errors.js';
import { removeFile, writeAtomically, writingTo } from '../../shared/plumbing/files/write-file.js';
import { shellWord } from '../../shared/plumbing/formats/replay.js';
import type { JobSpec } from '../../shared/science/search/job-spec.js';
import { quote } from '../../shared/text.js';

const FORMAT_VERSION = 1;
/** Slurm starts the tasks of a step within this time of each other. */
const LAUNCH_MS = 60_000;
const ONLY_OWNER = { file: 0o600, folder: 0o700 };

export interface Identity {
  /** The state directory, from the folder. */
  store: string;
  /** Of the jobs that the command gives. `resume` gives none, and joins any. */
  fingerprint?: string;
}

export interface Announcement {
  token: string;
  /** Processes of the same network reach it on loopback, and others at one of `hosts`. */
  network: string;
  hosts: string[];
  port: number;
  /** Of a nats-server that the leader has started. */
  natsPort?: number;
  /** Those that the leader's command gives, as text. */
  limits: string;
}

interface Finish {
  id: string;
  network: string;
  /** Slurm's name for the step whose process printed it. */
  launch?: string;
  /** A hash of that process's command line. */
  command: string;
  /** Milliseconds since 1970. */
  at: number;
}

/** A seed that was drawn at random differs between the processes, and is left out. */
export function fingerprintOf(specs: readonly JobSpec[], isSeedGiven: boolean): string {
  const hash = createHash('sha256');
  specs.forEach(({ energyModel, seed, start, ...rest }, at) => {
    if (energyModel !== specs[at - 1]?.energyModel) {
      hash.update(`${energyModel.alphabet}${energyModel.contacts.join()}`);
    }
    const fields = Object.entries(rest)
      .filter(([, value]) => value)
      .sort(([a], [b]) => (a < b ? -1 : 1));
    hash.update(JSON.stringify([fields, isSeedGiven && seed])).update(start);
  });
  return hash.digest('hex');
}

function thisNetwork(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/net')}`;
  } catch {
    return hostname();
  }
}

function thisLaunch(): string | undefined {
  const { SLURM_JOB_ID: job, SLURM_STEP_ID: step, SLURM_RESTART_COUNT: restarts } = process.env;
  return step && `${job} ${step} ${restarts}`;
}

function thisCommand(): string {
  return createHash('sha256')
    .update(JSON.stringify(process.argv.slice(2)))
    .digest('hex');
}

/** The addresses of this machine, for where its name does not resolve. */
function ownAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address);
}

export function hostsOf({ network, hosts }: Announcement): string[] {
  return network === thisNetwork() ? ['127.0.0.1'] : hosts;
}

export class Meeting {
  private readonly finishAtStart?: Finish;

  constructor(readonly folder: string) {
    writingTo(folder, () => mkdirSync(folder, { recursive: true, mode: ONLY_OWNER.folder }));
    this.finishAtStart = this.read<Finish>('finished');
  }

  get announcement(): Announcement | undefined {
    return this.read<Announcement>('coordinator');
  }

  /** Whether another process of this launch has printed the result. A later launch prints it again. */
  get isFinished(): boolean {
    const finish = this.read<Finish>('finished');
    if (!finish) return false;
    if (finish.id !== this.finishAtStart?.id) return true;
    // A short run can be over before the slowest of its processes has loaded.
    if (finish.command !== thisCommand()) return false;
    if (finish.launch) {
      return finish.launch === thisLaunch() && performance.timeOrigin - finish.at < LAUNCH_MS;
    }
    return finish.network === thisNetwork() && finish.at > performance.timeOrigin;
  }

  /** Refuses a folder that is for another job. False if it is for none yet. */
  checkIdentity({ store, fingerprint }: Identity): boolean {
    const known = this.read<Identity>('run');
    const isSame = known?.store === store && (!fingerprint || fingerprint === known.fingerprint);
    if (known && !isSame) throw this.holdsAnotherJob(known.store);
    return known !== undefined;
  }

  holdsAnotherJob(store: string): InputError {
    const resume = `resume ${shellWord(path.join(this.folder, store))} --cluster-dir ${shellWord(this.folder)}`;
    return new InputError(
      `${quote(this.folder, 200)} holds a different job; choose another --cluster-dir, or go on with that job by "firefold ${resume}", which takes new limits`,
    );
  }

  noteIdentity(identity: Identity): void {
    this.write('run', identity);
  }

  /** The real path of the directory that the run's results go to. */
  get out(): string | undefined {
    return this.read<{ out: string }>('output')?.out;
  }

  noteOut(out: string): void {
    this.write('output', { out });
  }

  announce(place: Pick<Announcement, 'token' | 'port' | 'natsPort' | 'limits'>): void {
    const hosts = [hostname(), ...ownAddresses()];
    this.write('coordinator', { ...place, network: thisNetwork(), hosts });
  }

  withdraw(): void {
    writingTo(this.folder, () => removeFile(this.fileOf('coordinator')));
  }

  noteFinished(): void {
    const id = randomBytes(8).toString('hex');
    this.write('finished', {
      id,
      network: thisNetwork(),
      launch: thisLaunch(),
      command: thisCommand(),
      at: Date.now(),
    });
  }

  private fileOf(name: string): string {
    return path.join(this.folder, `${name}.json`);
  }

  private read<Content>(name: string): Content | undefined {
    const file = this.fileOf(name);
    let content: Content & { version?: number };
    try {
      content = JSON.parse(readFileSync(file, 'utf8')) as typeof content;
    } catch (error) {
      // NFS says ESTALE of a file that has just been replaced.
      if (['ENOENT', 'ESTALE'].includes(codeOf(error) ?? '')) return undefined;
      const cause = codeOf(error) === 'EACCES' ? "is another user's" : 'cannot be read';
      throw new InputError(`${quote(file, 200)} ${cause}; choose another --cluster-dir`);
    }
    if (content?.version === FORMAT_VERSION) return content;
    throw new InputError(
      `${quote(file, 200)} is not of this Firefold; upgrade it, or choose another --cluster-dir`,
    );
  }

  private write(name: string, content: Identity | Announcement | Finish | { out: string }): void {
    const text = `${JSON.stringify({ version: FORMAT_VERSION, ...content })}\n`;
    writingTo(this.folder, () => writeAtomically(this.fileOf(name), text, ONLY_OWNER.file));
  }
}
