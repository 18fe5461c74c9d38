import { execFileSync } from 'node:child_process';
import path from 'node:path';

/** A self-signed certificate for this machine's loopback, which is thus its own authority. */
export function makeCertificate(directory, addresses = ['127.0.0.1']) {
  const [cert, key] = ['tls.crt', 'tls.key'].map((name) => path.join(directory, name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test';
  const names = `subjectAltName=IP:${addresses.join(',IP:')}`;
  execFileSync('openssl', [...request.split(' '), '-addext', names, '-out', cert, '-keyout', key], {
    stdio: 'ignore',
  });
  return { cert, key };
}
