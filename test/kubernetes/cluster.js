// The cluster that KUBECONFIG names, as a user reaches it: through kubectl, helm and a forwarded port.

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../support/cluster.js';
import { firefold, jsonLines, scratch, startProgram, succeeds } from '../support/processes.js';

const PATIENCE_MS = 600_000;
// These are the script's settings, not Firefold's.
const env = { FIREFOLD_EMULATION_DIR: process.env.FIREFOLD_EMULATION_DIR };

export const run = (program, args, options) =>
  succeeds(startProgram(program, args, { env, ...options }));

/** Polls slowly, since each look costs an emulated node dearly. A look that fails counts as no. */
export async function until(what, check) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(2000)) {
    const value = await check().catch(() => undefined);
    if (value) return value;
  }
  throw new Error(`gave up waiting until ${what}`);
}

export function inNamespace(t, namespace) {
  const kubectl = (...args) => run('kubectl', ['-n', namespace, ...args]);
  const secret = async (name) => {
    const { data } = JSON.parse(await kubectl('get', 'secret', name, '-o', 'json'));
    return Object.fromEntries(
      Object.entries(data).map(([key, value]) => [key, Buffer.from(value, 'base64').toString()]),
    );
  };

  async function pods(component) {
    const { items } = JSON.parse(
      await kubectl('get', 'pods', '-l', `app.kubernetes.io/component=${component}`, '-o', 'json'),
    );
    return items
      .filter(({ metadata }) => !metadata.deletionTimestamp)
      .map(({ metadata, spec }) => ({ name: metadata.name, node: spec.nodeName }));
  }

  /** Runs `use` with a client, and a reader of the HTTP port, through a tunnel to one coordinator. */
  async function through(pod, access, use) {
    const [grpc, http] = [await freePort(), await freePort()];
    const tunnel = startProgram('kubectl', [
      '-n',
      namespace,
      'port-forward',
      pod.name,
      `${grpc}:7400`,
      `${http}:7401`,
    ]);
    try {
      while (!tunnel.stdout.includes(`${http} ->`) && tunnel.child.exitCode === null) {
        await sleep(50);
      }
      const client = async (...args) => {
        const { code, stdout, stderr } = await firefold(
          [...args, '--coordinator', `127.0.0.1:${grpc}`, '--json'],
          { env: access },
        );
        if (code !== 0) throw new Error(stderr);
        return jsonLines(stdout);
      };
      const get = (route) =>
        fetch(`http://127.0.0.1:${http}${route}`, {
          headers: { authorization: `Bearer ${access.FIREFOLD_TOKEN}` },
          signal: AbortSignal.timeout(10_000),
        });
      return await use({ client, get });
    } finally {
      await tunnel.signal('SIGKILL');
    }
  }

  async function accessFrom(tokenSecret, tlsSecret) {
    const access = { FIREFOLD_TOKEN: (await secret(tokenSecret)).token };
    if (!tlsSecret) return access;
    const file = path.join(scratch(t), 'ca.crt');
    writeFileSync(file, (await secret(tlsSecret))['ca.crt']);
    return { ...access, FIREFOLD_TLS_CA: file };
  }

  t.teardown(() =>
    run('kubectl', ['delete', 'namespace', namespace, '--wait=false', '--ignore-not-found']),
  );
  return { kubectl, secret, pods, through, accessFrom };
}
