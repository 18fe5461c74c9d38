import { existsSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { makeCertificate } from '../support/certificates.js';
import { emptyCluster } from '../support/cluster.js';
import {
  essence,
  jsonLines,
  result,
  ROOT,
  scratch,
  startProgram,
  succeeds,
} from '../support/processes.js';

const JOBS = ['1ENH', '3D103'].map((id) => [
  'fold',
  '--benchmark',
  id,
  '--seed',
  7,
  '--population',
  4,
]);

/** From the package that holds just the program. */
async function installNode(major) {
  const prefix = path.join(ROOT, 'node_modules/.cache', `node-${major}`);
  const name = `node-${process.platform}-${process.arch}`;
  const node = path.join(prefix, 'node_modules', name, 'bin/node');
  if (!existsSync(node)) {
    await succeeds(
      startProgram('npm', ['install', '--prefix', prefix, '--no-save', `${name}@${major}`]),
    );
  }
  return node;
}

for (const major of [24, 26]) {
  test.serial(
    `Node ${major} gives the same fold alone, resumed, and on a cluster over TLS to an address`,
    async (t) => {
      const node = await installNode(major);
      t.regex(await succeeds(startProgram(node, ['--version'])), new RegExp(`^v${major}\\.`));
      const { cert, key } = makeCertificate(scratch(t));
      const cluster = await emptyCluster(t, { node });
      await cluster.startNats(['--tls', '--tlscert', cert, '--tlskey', key]);
      await cluster.startCoordinator('--tls-cert', cert, '--tls-key', key, '--nats-ca', cert);
      const agent = await cluster.startAgent('--tls-ca', cert, '--nats-ca', cert);

      const limit = ['--max-intervals', 14];
      for (const job of JOBS) {
        const out = scratch(t);
        await result([...job, '--max-intervals', 6, '--out', out]);
        const runs = [
          await result([...job, ...limit], { node }),
          await result(['resume', out, ...limit], { node }),
          ...(await cluster.results([...job, ...limit, '--tls-ca', cert])),
        ];
        t.deepEqual(runs.map(essence), Array(3).fill(essence(await result([...job, ...limit]))));
      }
      for (const { stderr } of [cluster.coordinator, agent]) {
        t.is(
          jsonLines(stderr).length,
          stderr.split('\n').length - 1,
          `every line is JSON: ${stderr}`,
        );
      }
    },
  );
}
