// TLS and the token, for both ends of gRPC.

import { once } from 'node:events';
import { isIP } from 'node:net';
import {
  checkServerIdentity,
  connect,
  type ConnectionOptions,
  createSecureContext,
  type PeerCertificate,
} from 'node:tls';
import {
  type ChannelCredentials,
  type ChannelOptions,
  credentials,
  Metadata,
  ServerCredentials,
  setLogger,
} from '@grpc/grpc-js';
import { type Address, formatAddress } from '../config/parsers.js';
import type { Settings } from '../config/schema.js';
import { codeOf, InputError, messageOf } from '../../errors.js';
import { readPem } from '../files/read-pem.js';
import { systemAuthorities } from './authorities.js';
import { explainFailure } from './connect-failures.js';
import { CHANNEL_OPTIONS } from './proto.js';

// grpc-js writes some failures to the console as well as returning them. Firefold reports them.
if (!process.env.GRPC_VERBOSITY) setLogger({ error: () => undefined });

/** How to reach a coordinator. */
export interface CoordinatorAccess {
  address: string;
  credentials: ChannelCredentials;
  options: ChannelOptions;
  metadata: Metadata;
  /**
   * Of a name's several addresses, grpc-js tells only why the last one failed. This gives the cause
   * at one that was reached, if that is another.
   */
  realCause(details: string, reached: string | undefined): Promise<string>;
}

/**
 * grpc-js always sends a server name, and TLS allows no IP address as one. A server passes over a
 * name that it does not know, and the certificate is still checked against the address.
 */
const NO_SERVER_NAME = 'address.invalid';

const HANDSHAKE_MS = 4000;

async function handshakeFailure(options: ConnectionOptions): Promise<string | undefined> {
  const socket = connect({ ...options, ALPNProtocols: ['h2'] });
  try {
    await once(socket, 'secureConnect', { signal: AbortSignal.timeout(HANDSHAKE_MS) });
    return undefined;
  } catch (error) {
    return codeOf(error) === 'ABORT_ERR' ? undefined : messageOf(error);
  } finally {
    socket.on('error', () => undefined).destroy();
  }
}

/** A certificate for localhost is good at localhost's addresses too, where a forwarded port is reached. */
function checkIdentity(host: string, certificate: PeerCertificate): Error | undefined {
  const mismatch = checkServerIdentity(host, certificate);
  const isLocalhost = host === '127.0.0.1' || host === '::1';
  return isLocalhost && !checkServerIdentity('localhost', certificate) ? undefined : mismatch;
}

export function explainGrpcFailure(details: string): string {
  return explainFailure(details, { address: '--coordinator', authority: '--tls-ca' });
}

/** Reads its files anew at every call, so that they can be rotated. */
export async function coordinatorAccess(
  settings: Settings,
  address: Address,
  token: string | undefined,
): Promise<CoordinatorAccess> {
  const metadata = new Metadata();
  if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
  const target = formatAddress(address);
  const access = { address: target, metadata, options: CHANNEL_OPTIONS };
  if (settings.tlsCa === undefined && !settings.tls) {
    return {
      ...access,
      credentials: credentials.createInsecure(),
      realCause: (details) => Promise.resolve(details),
    };
  }
  const authorities =
    settings.tlsCa === undefined ? systemAuthorities() : await readPem(settings.tlsCa);
  const nameless = {
    'grpc.ssl_target_name_override': NO_SERVER_NAME,
    'grpc.default_authority': target,
  };
  const verify = {
    checkServerIdentity: (_: string, certificate: PeerCertificate) =>
      checkIdentity(address.host, certificate),
  };
  return {
    ...access,
    credentials: credentials.createSsl(Buffer.from(authorities), null, null, verify),
    realCause: async (details, host) => {
      if (host === undefined || isIP(address.host) || !/connect E[A-Z]+/.test(details)) {
        return details;
      }
      return (
        (await handshakeFailure({
          ...verify,
          host,
          port: address.port,
          servername: address.host,
          ca: authorities,
        })) ?? details
      );
    },
    options: { ...CHANNEL_OPTIONS, ...(isIP(address.host) ? nameless : {}) },
  };
}

export interface KeyPair {
  cert: string;
  key: string;
}

/** Undefined without TLS. */
export async function readKeyPair({ tlsCert, tlsKey }: Settings): Promise<KeyPair | undefined> {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) {
    throw new InputError('TLS needs both --tls-cert and --tls-key; give the other too');
  }
  return { cert: await readPem(tlsCert), key: await readPem(tlsKey) };
}

export function serverCredentials(pair: KeyPair | undefined): ServerCredentials {
  if (!pair) return ServerCredentials.createInsecure();
  try {
    createSecureContext(pair);
  } catch (error) {
    throw new InputError(
      `--tls-cert and --tls-key are not a pair (${messageOf(error)}); check both files`,
    );
  }
  return ServerCredentials.createSsl(null, [
    { cert_chain: Buffer.from(pair.cert), private_key: Buffer.from(pair.key) },
  ]);
}
