// Where a service really listens, when it is given a name.

import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { codeOf, EnvironmentError, messageOf } from '../../errors.js';
import { type Address, formatAddress } from '../config/parsers.js';
import { isLoopback } from '../config/secrets.js';
import type { Log } from '../log/log.js';

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine does not have that address',
  EACCES: 'only root may use that port',
  ENOTFOUND: 'there is no such name',
};

export function cannotListen(address: Address, error: unknown): EnvironmentError {
  const message = messageOf(error);
  const code = Object.keys(CAUSES).find(
    (known) => known === codeOf(error) || message.includes(known),
  );
  return new EnvironmentError(
    `cannot listen on ${formatAddress(address)}: ${code ? CAUSES[code] : message}; choose another address`,
  );
}

export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** The IP addresses that a name stands for, of which there is at least one. */
export async function addressesOf(address: Address, log: Log): Promise<Address[]> {
  const { host, port } = address;
  if (isIP(host)) return [address];
  const found = await lookup(host, { all: true }).catch((error: unknown) => {
    throw cannotListen(address, error);
  });
  const hosts = [...new Set(found.map((one) => one.address))];
  // Debian and Ubuntu put a host's own name at 127.0.1.1.
  if (!isLoopback(host) && hosts.every(isLoopback)) {
    log.warn(
      `${host} is ${hosts[0]} here, which other machines cannot reach; listen on 0.0.0.0:${port}, or on this machine's address`,
    );
  }
  // A service that takes only one address should take one that others can reach.
  hosts.sort((a, b) => Number(isLoopback(a)) - Number(isLoopback(b)));
  return hosts.map((ip) => ({ host: ip, port }));
}
