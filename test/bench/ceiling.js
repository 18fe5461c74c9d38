// What bounds one coordinator: the time of its main thread, and the stalls of its event loop.

import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { fastaOf } from '../support/batches.js';
import { emptyCluster } from '../support/cluster.js';
import {
  eventually,
  jsonLines,
  ROOT,
  scratch,
  startProgram,
  succeeds,
} from '../support/processes.js';
import { flagsOf, inTurn, printTable, unseenChain } from './measure.js';
import { buildRelease, RELEASES } from './release.js';

const LARGE_JOB = [...flagsOf(unseenChain('cubic', 'mj', 500, 1)), '--population', 4096];
const PROOF = ['exact', unseenChain('cubic', 'mj', 30, 1).sequence, '--count'];

function mainThreadMs({ coordinator }) {
  const { pid } = coordinator.child;
  return Number(readFileSync(`/proc/${pid}/task/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
}

async function metricOf(cluster, name) {
  const text = await (await fetch(`${cluster.http}/metrics`)).text();
  return Number(new RegExp(`^firefold_${name} (.*)`, 'm').exec(text)[1]);
}

function withLightCluster(root, { agents, env, store }, use) {
  return withCleanup(async (teardown) => {
    const cluster = await emptyCluster(
      { teardown },
      { env, bin: path.join(root, 'dist/cli/bin.js') },
    );
    await cluster.startNats(store ? ['--jetstream', '--store_dir', scratch({ teardown })] : []);
    await cluster.startCoordinator(...(store ? ['--store', store] : []));
    const light = startProgram(process.execPath, [
      'test/bench/light-agents.js',
      root,
      cluster.natsUrl,
      cluster.address,
      agents,
    ]);
    teardown(() => light.signal('SIGKILL'));
    await eventually(async () => (await metricOf(cluster, 'agents')) === agents);
    return use(cluster);
  });
}

/** The main thread's milliseconds for each step of a counter. */
async function costOf(root, agents, job, counter, [warmUpMs, measuredMs]) {
  return withLightCluster(root, { agents }, async (cluster) => {
    await cluster.results([...job, '--time', '1h', '--detach']);
    await eventually(async () => (await metricOf(cluster, counter)) > 0);
    const read = async () => [await metricOf(cluster, counter), mainThreadMs(cluster)];
    await sleep(warmUpMs);
    const before = await read();
    await sleep(measuredMs);
    const after = await read();
    return (after[1] - before[1]) / (after[0] - before[0]);
  });
}

export async function barrierCost() {
  // Growth sends no member back, so without it the barrier is at its dearest, and the same on both sides.
  const costs = await inTurn(
    [
      [buildRelease(), []],
      [ROOT, ['--without', 'growth']],
    ],
    ([root, flags]) =>
      costOf(root, 32, [...LARGE_JOB, ...flags], 'barrier_duration_seconds_count', [3000, 10_000]),
  );
  printTable(
    "A barrier of 4,096 members of 500 residues: ms of the coordinator's main thread, checkpoints included",
    [RELEASES.latest, 'Here', 'Ratio'],
    [[...costs, costs[1] / costs[0]]],
  );
}

export async function answerCost() {
  const rows = await inTurn(
    [
      [RELEASES.latest, buildRelease()],
      ['Here', ROOT],
    ],
    async ([name, root]) => [
      name,
      ...(await inTurn([2, 128], (agents) =>
        costOf(root, agents, PROOF, 'evaluations_total', [4000, 3000]),
      )),
    ],
  );
  printTable(
    "An answer to a proof: ms of the coordinator's main thread",
    ['Version', '16 threads', '1,024 threads'],
    rows,
  );
}

async function longestStall({ coordinator }) {
  const reports = () =>
    jsonLines(coordinator.stderr).filter(({ message }) => message === 'longest stall');
  const before = reports().length;
  coordinator.child.kill('SIGUSR2');
  return (await eventually(() => reports()[before])).ms;
}

export async function stalls() {
  const env = {
    NODE_OPTIONS: `--require=${JSON.stringify(path.join(ROOT, 'test/bench/loop-delay.cjs'))}`,
  };
  const rows = await inTurn([undefined, 'nats'], async (store) => {
    const large = await withLightCluster(ROOT, { agents: 16, env, store }, async (cluster) => {
      await longestStall(cluster);
      for (let job = 0; job < 8; job++) {
        await cluster.results([...LARGE_JOB, '--without', 'growth', '--time', '1h', '--detach']);
      }
      await sleep(15_000);
      return longestStall(cluster);
    });
    const many = await withLightCluster(ROOT, { agents: 0, env, store }, async (cluster) => {
      const submit = async (records) => {
        const client = cluster.client(['fold', '-', '--detach', '--json'], {
          input: fastaOf(records),
        });
        return jsonLines((await succeeds(client)).slice(0, 1000))[0].batchId;
      };
      await longestStall(cluster);
      const batchId = await submit(80_000);
      await succeeds(cluster.client(['cancel', batchId]));
      await submit(200_000);
      const submitting = await longestStall(cluster);
      // That leaves enough outdated lines for all the 200,000 to be moved.
      await succeeds(cluster.client(['delete', batchId]));
      await sleep(8000);
      return [submitting, await longestStall(cluster)];
    });
    return [store ?? 'directory', large, ...many];
  });
  printTable(
    "The longest stall of the coordinator's event loop, ms",
    ['Store', 'Eight large jobs', '200,000 submitted', 'Cleaning'],
    rows,
  );
}
