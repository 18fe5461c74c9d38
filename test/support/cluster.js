// A cluster of real processes on loopback, whose parts a test can stop and start.

import { once } from 'node:events';
import { createServer } from 'node:net';
import path from 'node:path';
import { startNatsServer } from '../../dist/cli/nats-server.js';
import { eventually, jsonLines, scratch, start, succeeds, track } from './processes.js';
import { natsServerPath } from './provision.js';

const handedOut = new Set();

/** Below the ephemeral range, so that no other socket takes the port while its owner restarts. */
export async function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 20_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    const server = createServer().listen(port, '127.0.0.1');
    if (!(await once(server, 'listening').catch(() => false))) continue;
    await once(server.close(), 'close');
    return port;
  }
}

export async function emptyCluster(t, { env, node, bin } = {}) {
  const stateDir = path.join(scratch(t), 'state');
  const [natsPort, grpcPort, httpPort] = [await freePort(), await freePort(), await freePort()];
  const address = `127.0.0.1:${grpcPort}`;
  const natsUrl = `nats://127.0.0.1:${natsPort}`;
  const http = `http://127.0.0.1:${httpPort}`;
  const launch = (args, options) => {
    const handle = start(args, { env, node, bin, ...options });
    t.teardown(() => handle.signal('SIGKILL'));
    return handle;
  };
  const cluster = {
    stateDir,
    address,
    natsUrl,
    http,
    async startNats(options = []) {
      const { child } = await startNatsServer(natsServerPath(), [
        '--port',
        String(natsPort),
        ...options,
      ]);
      const exited = once(track(child), 'exit');
      cluster.nats = child;
      cluster.killNats = () => (child.kill('SIGKILL'), exited);
      t.teardown(cluster.killNats);
    },
    async startCoordinator(...flags) {
      const places = [
        '--listen',
        address,
        '--http',
        `127.0.0.1:${httpPort}`,
        '--state-dir',
        stateDir,
      ];
      cluster.coordinator = launch(['coordinator', '--nats', natsUrl, ...places, ...flags]);
      await cluster.coordinator.logged('coordinator started');
    },
    launchAgent: (flags = [], options = {}) =>
      launch(
        ['agent', '--nats', natsUrl, '--coordinator', address, '--threads', 1, ...flags],
        options,
      ),
    async startAgent(...flags) {
      const agent = cluster.launchAgent(flags);
      await agent.logged('registered');
      return agent;
    },
    client: (args, options) => launch([...args, '--coordinator', address], options),
    results: async (args) => jsonLines(await succeeds(cluster.client([...args, '--json']))),
    async snapshot() {
      const headers = env?.FIREFOLD_TOKEN ? { authorization: `Bearer ${env.FIREFOLD_TOKEN}` } : {};
      return (await fetch(`${http}/snapshot`, { headers })).json();
    },
    /** Resolves with the number of intervals done, once it is `intervals` or more. */
    reached: (intervals) =>
      eventually(async () => {
        const done = (await cluster.snapshot()).job?.result.intervals;
        return done >= intervals && done;
      }),
  };
  return cluster;
}

export async function runningCluster(t, agents = 2, options = {}) {
  const cluster = await emptyCluster(t, options);
  await cluster.startNats();
  await cluster.startCoordinator();
  cluster.agents = await Promise.all(Array.from({ length: agents }, () => cluster.startAgent()));
  return cluster;
}
