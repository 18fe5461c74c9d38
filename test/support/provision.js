// Makes sure of a real nats-server before the tests, which are never skipped for want of one.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { findNatsServer, missingNatsServer } from '../../dist/cli/nats-server.js';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/nats-server', import.meta.url));

export function natsServerPath() {
  const cached = ['usr/sbin', 'usr/bin'].map((folder) => path.join(CACHE, folder, 'nats-server'));
  return findNatsServer(process.env.FIREFOLD_NATS_SERVER || undefined) ?? cached.find(existsSync);
}

/** Needs no root: apt keeps its lists in the cache, and the package is only unpacked. */
function fetchNatsServer(cache) {
  for (const folder of ['lists/partial', 'archives/partial']) {
    mkdirSync(path.join(cache, folder), { recursive: true });
  }
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: cache, stdio: ['ignore', 2, 2] });
  const ownLists = ['-qq', '-o', `Dir::State::Lists=${cache}/lists`, '-o', `Dir::Cache=${cache}`];
  run('apt-get', ...ownLists, 'update');
  run('apt-get', ...ownLists, 'download', 'nats-server');
  run(
    'dpkg',
    '-x',
    readdirSync(cache).find((name) => name.endsWith('.deb')),
    '.',
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const isDebian = existsSync('/etc/debian_version');
  try {
    if (!natsServerPath() && isDebian) fetchNatsServer(CACHE);
  } catch (error) {
    console.error(error.message);
  }
  if (!natsServerPath()) {
    console.error(missingNatsServer(isDebian).message);
    process.exit(1);
  }
}
