// From the settings to the client library's options. Files are read anew at every call, so that secrets
// and authorities can be rotated.

import { isIP } from 'node:net';
import { unescape } from 'node:querystring';
import {
  checkServerIdentity,
  type ConnectionOptions as NodeTlsOptions,
  type PeerCertificate,
} from 'node:tls';
import { type ConnectionOptions, credsAuthenticator, type TlsOptions } from 'nats';
import type { Settings } from '../../config/schema.js';
import { readSecret } from '../../config/secrets.js';
import { readPem } from '../../files/read-pem.js';
import { systemAuthorities } from '../authorities.js';

export function urlsOf({ nats }: Settings): URL[] {
  return nats ?? [new URL('nats://127.0.0.1:4222')];
}

export interface NatsServer {
  /** Its name or address. */
  host: string;
  options: ConnectionOptions;
}

/** For a server given by its address, the library would have the certificate name "localhost". */
export function tlsOptions(host: string, ca: string): NodeTlsOptions & TlsOptions {
  const check = (_: string, certificate: PeerCertificate): Error | undefined =>
    checkServerIdentity(host, certificate);
  // Without its own resolver, it would send no server name either.
  return { ca, checkServerIdentity: check, ...(isIP(host) ? {} : { servername: host }) };
}

export async function natsServers(settings: Settings): Promise<NatsServer[]> {
  const urls = urlsOf(settings);
  if (urls.length === 0) return [];
  const [{ username, password }] = urls;
  // A URL carries "user:password@", or just "token@".
  const urlUser = password ? unescape(username) : undefined;
  const user = settings.natsUser ?? urlUser;
  const given = await readSecret(settings.natsPassword, settings.natsPasswordFile);
  const secret = given ?? (unescape(password || username) || undefined);
  const ca = settings.natsCa === undefined ? undefined : await readPem(settings.natsCa);
  const creds = settings.natsCreds === undefined ? undefined : await readPem(settings.natsCreds);
  const needsTls = ca !== undefined || urls.some(({ protocol }) => protocol === 'tls:');
  const authorities = needsTls ? (ca ?? systemAuthorities()) : undefined;
  return urls.map((url) => {
    const host = url.hostname.replace(/[[\]]/g, '');
    const options = {
      servers: url.host,
      ...(user === undefined ? { token: secret } : { user, pass: secret }),
      ...(creds === undefined ? {} : { authenticator: credsAuthenticator(Buffer.from(creds)) }),
      ...(authorities === undefined ? {} : { tls: tlsOptions(host, authorities) }),
    };
    return { host, options };
  });
}
