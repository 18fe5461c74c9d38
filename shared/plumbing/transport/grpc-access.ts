// TLS and the token, for both ends of gRPC.

import { createSecureContext } from 'node:tls';
import {
  type ChannelCredentials,
  credentials,
  Metadata,
  ServerCredentials,
  setLogger,
} from '@grpc/grpc-js';
import { type Address, formatAddress } from '../config/parsers.js';
import { DEFAULT_COORDINATOR, type Settings } from '../config/schema.js';
import { isSameSecret, readToken } from '../config/secrets.js';
import { InputError, messageOf } from '../../errors.js';
import { readPem } from '../files/read-pem.js';

// grpc-js writes some failures to the console as well as returning them. Firefold reports them.
if (!process.env.GRPC_VERBOSITY) setLogger({ error: () => undefined });

/** How to reach a coordinator. */
export interface CoordinatorAccess {
  address: string;
  credentials: ChannelCredentials;
  metadata: Metadata;
}

export async function coordinatorAccess(
  settings: Settings,
  address: Address = settings.coordinator ?? DEFAULT_COORDINATOR,
): Promise<CoordinatorAccess> {
  const token = await readToken(settings);
  const metadata = new Metadata();
  if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
  const authority =
    settings.tlsCa === undefined ? null : Buffer.from(await readPem(settings.tlsCa));
  return {
    address: formatAddress(address),
    credentials:
      authority || settings.tls ? credentials.createSsl(authority) : credentials.createInsecure(),
    metadata,
  };
}

export async function serverCredentials({ tlsCert, tlsKey }: Settings): Promise<ServerCredentials> {
  if (tlsCert === undefined && tlsKey === undefined) return ServerCredentials.createInsecure();
  if (tlsCert === undefined || tlsKey === undefined) {
    throw new InputError('TLS needs both --tls-cert and --tls-key; give the other too');
  }
  const [cert, key] = [await readPem(tlsCert), await readPem(tlsKey)];
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw new InputError(
      `--tls-cert and --tls-key are not a pair (${messageOf(error)}); check both files`,
    );
  }
  return ServerCredentials.createSsl(null, [
    { cert_chain: Buffer.from(cert), private_key: Buffer.from(key) },
  ]);
}

/** Why a call is refused, or undefined if it may go on. */
export function tokenProblem(metadata: Metadata, token: string | undefined): string | undefined {
  const given = metadata.get('authorization').at(0);
  if (token === undefined || isSameSecret(String(given), `Bearer ${token}`)) return undefined;
  const cause = given === undefined ? 'the coordinator needs a token' : 'the token is wrong';
  return `${cause}; give the coordinator's with --token-file or FIREFOLD_TOKEN`;
}
