// The coordinator's tokens and certificate. Their files are read again every few seconds, so that they
// can be rotated while it runs.

import { type Metadata, type ServerCredentials, status as Code } from '@grpc/grpc-js';
import { InputError } from '../shared/errors.js';
import type { Settings } from '../shared/plumbing/config/schema.js';
import { isSameSecret, readTokens } from '../shared/plumbing/config/secrets.js';
import type { Log } from '../shared/plumbing/log/log.js';
import {
  type KeyPair,
  readKeyPair,
  serverCredentials,
} from '../shared/plumbing/transport/grpc-access.js';
import type { Refusal } from '../shared/plumbing/transport/grpc-guard.js';

const REREAD_EVERY_MS = 2000;
/** A stranger can cause no more lines in the log than one in this time. */
const LOG_REFUSALS_EVERY_MS = 10_000;

interface Secrets {
  tokens: string[];
  agentTokens: string[];
  keyPair?: KeyPair;
}

async function readSecrets(settings: Settings): Promise<Secrets> {
  const tokens = await readTokens(settings.token, settings.tokenFile);
  const agentTokens = await readTokens(settings.agentToken, settings.agentTokenFile);
  if (agentTokens.length > 0 && tokens.length === 0) {
    throw new InputError(
      'a token for agents is of no use while clients need none; set --token-file too',
    );
  }
  return { tokens, agentTokens, keyPair: await readKeyPair(settings) };
}

function isAmong(given: string, secrets: readonly string[]): boolean {
  return secrets.some((secret) => isSameSecret(given, secret));
}

export class Doorkeeper {
  credentials: ServerCredentials;
  private readonly timer: NodeJS.Timeout;
  private lastProblem = '';
  private refusals = { unlogged: 0, loggedAt: -Infinity };

  private constructor(
    private readonly settings: Settings,
    private secrets: Secrets,
    private readonly log: Log,
  ) {
    this.credentials = serverCredentials(secrets.keyPair);
    this.timer = setInterval(() => void this.reread(), REREAD_EVERY_MS).unref();
  }

  static async open(settings: Settings, log: Log): Promise<Doorkeeper> {
    return new Doorkeeper(settings, await readSecrets(settings), log);
  }

  /** Undefined if none is needed. */
  get token(): string | undefined {
    return this.secrets.tokens.at(0);
  }

  isClientToken(given: string): boolean {
    return isAmong(given, this.secrets.tokens);
  }

  /** Undefined if the call may go on. */
  refusalOf(path: string, metadata: Metadata, peer: string): Refusal | undefined {
    const header = metadata.get('authorization').at(0);
    const given = /^Bearer (.*)/s.exec(String(header))?.[1] ?? '';
    if (this.token === undefined || this.isClientToken(given)) return undefined;
    const isAgents = isAmong(given, this.secrets.agentTokens);
    if (isAgents && path.startsWith('/firefold.v1.Agents/')) return undefined;
    this.noteRefusal(peer);
    const wrong = isAgents ? 'that token is only for agents' : 'the token is wrong';
    const cause = header === undefined ? 'the coordinator needs a token' : wrong;
    return {
      code: Code.UNAUTHENTICATED,
      details: `${cause}; give the coordinator's with --token-file or FIREFOLD_TOKEN`,
    };
  }

  close(): void {
    clearInterval(this.timer);
  }

  private noteRefusal(peer: string): void {
    const calls = ++this.refusals.unlogged;
    if (performance.now() - this.refusals.loggedAt < LOG_REFUSALS_EVERY_MS) return;
    this.refusals = { unlogged: 0, loggedAt: performance.now() };
    this.log.warn('refused a call with a wrong or missing token', {
      peer,
      callsSinceLastLine: calls,
    });
  }

  /** Files that are missing or do not match, as while they are being replaced, change nothing. */
  private async reread(): Promise<void> {
    const { settings, log } = this;
    try {
      const secrets = await readSecrets(settings);
      if (JSON.stringify(secrets) === JSON.stringify(this.secrets)) return;
      this.credentials = serverCredentials(secrets.keyPair);
      this.secrets = secrets;
      this.lastProblem = '';
      log.info('took up new tokens or a new certificate');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.message !== this.lastProblem) log.warn(`keeping the old secrets: ${error.message}`);
      this.lastProblem = error.message;
    }
  }
}
