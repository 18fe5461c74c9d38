// The certificate authorities that this host trusts. Node by itself knows only the list it was built with.

import { readdirSync } from 'node:fs';
import path from 'node:path';
import tls from 'node:tls';
import { readIfThere } from '../files/read-if-there.js';

/** Of Debian and Alpine, Red Hat, SUSE, and macOS and the BSDs. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

function filesIn(directory: string): string[] {
  try {
    return readdirSync(directory).map((name) => path.join(directory, name));
  } catch {
    return [];
  }
}

/** In PEM form, with those that OpenSSL's, Node's and gRPC's variables add. */
export function systemAuthorities(): string {
  const {
    SSL_CERT_FILE,
    SSL_CERT_DIR = '',
    NODE_EXTRA_CA_CERTS,
    GRPC_DEFAULT_SSL_ROOTS_FILE_PATH,
  } = process.env;
  const files = [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : BUNDLES),
    ...SSL_CERT_DIR.split(path.delimiter).flatMap(filesIn),
    NODE_EXTRA_CA_CERTS ?? '',
    GRPC_DEFAULT_SSL_ROOTS_FILE_PATH ?? '',
  ];
  // From Node 22.15 on, this reads the stores of Windows and macOS too.
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  const texts = [
    ...tls.rootCertificates,
    ...(getCACertificates?.('system') ?? []),
    ...files.map(readIfThere),
  ];
  const certificates = texts
    .join('\n')
    .match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  return [...new Set(certificates)].join('\n');
}
