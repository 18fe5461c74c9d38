// Two coordinators on a JetStream cluster of real processes, on loopback.

import { connect } from 'nats';
import { startNatsServer } from '../../dist/cli/nats-server.js';
import { freePort } from './cluster.js';
import { eventually, jsonLines, scratch, start, succeeds, track } from './processes.js';
import { natsServerPath } from './provision.js';

async function startServers(t, count) {
  const routes = [];
  while (routes.length < count) routes.push(`nats://127.0.0.1:${await freePort()}`);
  return Promise.all(
    routes.map(async (route, at) => {
      const peers = ['--cluster_name', 'test', '--cluster', route, '--routes', routes.join(',')];
      const options = ['--jetstream', '--store_dir', scratch(t), '--name', `n${at}`];
      const server = await startNatsServer(natsServerPath(), [
        ...options,
        ...(count > 1 ? peers : []),
      ]);
      track(server.child);
      t.teardown(() => server.child.kill('SIGKILL'));
      return server;
    }),
  );
}

export async function replicatedCluster(t, { servers: count = 1, env, flags = [] } = {}) {
  const servers = await startServers(t, count);
  const nats = servers.map(({ url }) => url).join(',');
  const launch = (args) => {
    const handle = start(args, { env });
    t.teardown(() => handle.signal('SIGKILL'));
    return handle;
  };
  const startCoordinator = async (message) => {
    const handle = launch([
      'coordinator',
      '--store',
      'nats',
      '--nats',
      nats,
      '--listen',
      ':0',
      '--http',
      ':0',
      ...flags,
    ]);
    const { listen, http } = await handle.logged('coordinator started');
    await handle.logged(message);
    return Object.assign(handle, { address: listen, http: `http://${http}` });
  };
  const leader = await startCoordinator('this coordinator leads');
  const standby = await startCoordinator('standing by');
  const both = `${leader.address},${standby.address}`;
  const client = (args, address = both) => launch([...args, '--coordinator', address]);
  const agent = client(['agent', '--nats', nats, '--threads', 2]);
  await agent.logged('registered');
  const metricOf = async ({ http }, name) =>
    Number(
      new RegExp(`^firefold_${name} (.*)`, 'm').exec(
        await (await fetch(`${http}/metrics`)).text(),
      )[1],
    );
  return {
    ...{ servers, nats, leader, standby, agent, client, metricOf },
    results: async (args, address) =>
      jsonLines(await succeeds(client([...args, '--json'], address))),
    /** Resolves once this coordinator has passed a barrier. */
    passesBarriers: (coordinator) =>
      eventually(() => metricOf(coordinator, 'barrier_duration_seconds_count')),
  };
}

/** The server that leads the stream within NATS. */
export async function streamLeaderOf({ servers }) {
  const connection = await connect({ servers: servers[0].url, reconnect: false });
  const { cluster } = await (await connection.jetstreamManager()).streams.info('firefold');
  await connection.close();
  return servers[Number(cluster.leader.slice(1))];
}
