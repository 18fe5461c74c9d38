import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { InputError } from '../../errors.js';
import { readTextFile } from '../files/read-file.js';
import { type Address, formatAddress } from './parsers.js';
import type { Settings } from './schema.js';

export async function readSecret(value?: string, file?: string): Promise<string | undefined> {
  if (file === undefined) return value?.trim();
  if (value !== undefined) {
    throw new InputError('a secret is given both directly and in a file; give one');
  }
  return readTextFile(file, (text) => {
    if (text.trim() === '') throw new InputError('it is empty; put the secret in it');
    return text.trim();
  });
}

export async function readToken(settings: Settings): Promise<string | undefined> {
  const token = await readSecret(settings.token, settings.tokenFile);
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  throw new InputError(
    'the token must be ASCII without spaces; make one with "openssl rand -hex 24"',
  );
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
