import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { InputError } from '../../errors.js';
import { rereadTextFile } from '../files/read-file.js';
import { type Address, formatAddress } from './parsers.js';
import type { Settings } from './schema.js';

export async function readSecret(value?: string, file?: string): Promise<string | undefined> {
  if (file === undefined) return value?.trim();
  if (value !== undefined) {
    throw new InputError('a secret is given both directly and in a file; give one');
  }
  return rereadTextFile(file, (text) => {
    if (text.trim() === '') throw new InputError('it is empty; put the secret in it');
    return text.trim();
  });
}

/** One on each line. A list lets a coordinator accept the old token and the new during a rotation. */
export async function readTokens(value?: string, file?: string): Promise<string[]> {
  const tokens = (await readSecret(value, file))?.split(/\s*\n\s*/) ?? [];
  if (tokens.every((token) => /^[!-~]+$/.test(token))) return tokens;
  throw new InputError(
    'the token must be ASCII without spaces; make one with "openssl rand -hex 24"',
  );
}

/** The one that a client shows. */
export async function readToken({ token, tokenFile }: Settings): Promise<string | undefined> {
  return (await readTokens(token, tokenFile)).at(0);
}

/** The one that an agent shows. */
export async function readAgentToken(settings: Settings): Promise<string | undefined> {
  return (
    (await readTokens(settings.agentToken, settings.agentTokenFile)).at(0) ?? readToken(settings)
  );
}

/** The login to a NATS that Firefold has started. It does not give away the token that it is made of. */
export function natsTokenFrom(token: string | undefined): string | undefined {
  return token && `ff${createHmac('sha256', token).update('nats').digest('hex')}`;
}

export function isSameSecret(given: string, secret: string): boolean {
  const [a, b] = [given, secret].map((text) => createHash('sha256').update(text).digest());
  return timingSafeEqual(a, b);
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

export function checkExposure(
  address: Address,
  token: string | undefined,
  insecure: boolean,
): void {
  if (isLoopback(address.host) || token !== undefined || insecure) return;
  throw new InputError(
    `${formatAddress(address)} is open to other machines; set --token-file or FIREFOLD_TOKEN, ` +
      'or pass --insecure on a network that you trust',
  );
}
