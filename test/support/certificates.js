import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import path from 'node:path';

const DAY_MS = 86_400_000;

/** One value in ASN.1's distinguished encoding: its tag, its length, and its parts. */
function encode(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const longForm = length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...(length < 128 ? [length] : longForm)]), body]);
}

const sequence = (...parts) => encode(0x30, ...parts);
const identifier = (hex) => encode(0x06, Buffer.from(hex, 'hex'));
const extension = (hex, value) => sequence(identifier(hex), encode(0x04, value));
const time = (ms) => encode(0x17, `${new Date(ms).toISOString().replace(/\D/g, '').slice(2, 14)}Z`);

// The identifiers are those of RFC 5280 and RFC 5758.
const ECDSA_WITH_SHA256 = sequence(identifier('2a8648ce3d040302'));
const COMMON_NAME = sequence(encode(0x31, sequence(identifier('550403'), encode(0x0c, 'test'))));
const IS_AUTHORITY = extension('551d13', sequence(encode(0x01, [0xff])));
const addressesOf = (addresses) =>
  extension('551d11', sequence(...addresses.map((ip) => encode(0x87, ip.split('.').map(Number)))));

/** A self-signed certificate for these IPv4 addresses, which is thus its own authority. */
export function makeCertificate(directory, addresses = ['127.0.0.1']) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  const [version3, serialNumber] = [encode(0xa0, encode(0x02, [2])), encode(0x02, [1])];
  const claims = sequence(
    ...[version3, serialNumber, ECDSA_WITH_SHA256, COMMON_NAME],
    sequence(time(Date.now() - DAY_MS), time(Date.now() + 2 * DAY_MS)),
    COMMON_NAME,
    publicKey.export({ type: 'spki', format: 'der' }),
    encode(0xa3, sequence(IS_AUTHORITY, addressesOf(addresses))),
  );
  const signature = encode(0x03, [0], sign('sha256', claims, privateKey));
  const [cert, key] = ['tls.crt', 'tls.key'].map((name) => path.join(directory, name));
  writeFileSync(cert, String(new X509Certificate(sequence(claims, ECDSA_WITH_SHA256, signature))));
  writeFileSync(key, privateKey.export({ type: 'pkcs8', format: 'pem' }));
  return { cert, key };
}
