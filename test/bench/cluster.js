import { setTimeout as sleep } from 'node:timers/promises';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { runningCluster } from '../support/cluster.js';
import { eventually, jsonLines, result, startProgram } from '../support/processes.js';
import { inTurn, median, printTable, seeds } from './measure.js';
import { rateOf } from './one-machine.js';

const withCluster = (agents, use) =>
  withCleanup(async (defer) => use(await runningCluster({ teardown: defer }, agents), defer));

export async function throughput() {
  const rounds = await withCluster(2, (cluster) =>
    inTurn(seeds(3), async (seed) => {
      const job = ['fold', '--benchmark', '3NBM', '--seed', seed, '--population', 8, '--time', 5];
      return [
        rateOf(await result([...job, '--threads', 2])),
        rateOf((await cluster.results(job))[0]),
      ];
    }),
  );
  const row = [
    '3NBM, 108 residues',
    ...[([local]) => local, ([, remote]) => remote, ([local, remote]) => remote / local].map((of) =>
      median(rounds.map(of)),
    ),
  ];
  printTable(
    'Evaluations, millions a second',
    ['Instance', 'Two local threads', 'Two agents', 'Ratio'],
    [row],
  );
}

async function readMetrics(cluster) {
  const text = await (await fetch(`${cluster.http}/metrics`)).text();
  const value = (name) => Number(new RegExp(`^${name} (.*)`, 'm').exec(text)[1]);
  return {
    at: performance.now(),
    agents: value('firefold_agents'),
    cpuMs: 1000 * value('process_cpu_seconds_total'),
    barriers: value('firefold_barrier_duration_seconds_count'),
  };
}

export async function barrier() {
  const populations = [8, 128, 1024, 4096];
  const rows = await inTurn([1, 8, 32, 128], (agents) =>
    withCluster(0, async (cluster, defer) => {
      const light = startProgram(process.execPath, [
        'test/bench/light-agents.js',
        cluster.natsUrl,
        cluster.address,
        agents,
      ]);
      defer(() => light.signal('SIGKILL'));
      await eventually(async () => (await readMetrics(cluster)).agents === agents);
      const cells = await inTurn(populations, async (population) => {
        if (population < agents) return '–';
        const [{ jobId }] = await cluster.results([
          'fold',
          '--benchmark',
          '3D103',
          '--population',
          population,
          '--time',
          60,
          '--detach',
        ]);
        await sleep(2000);
        const before = await readMetrics(cluster);
        await sleep(4000);
        const after = await readMetrics(cluster);
        await cluster.results(['cancel', jobId]);
        return ['at', 'cpuMs']
          .map((key) =>
            ((after[key] - before[key]) / (after.barriers - before.barriers)).toFixed(1),
          )
          .join(' / ');
      });
      return [agents, ...cells];
    }),
  );
  printTable(
    'Milliseconds a barrier, 103 residues: wall time / coordinator CPU',
    ['Agents', ...populations.map((size) => `${size} members`)],
    rows,
  );
}

export async function failover() {
  const rows = await inTurn(['SIGKILL', 'SIGTERM', 'SIGSTOP'], async (signal) => {
    const delays = await inTurn(seeds(3), () =>
      withCluster(1, async (cluster) => {
        const survivor = await cluster.startAgent('--log-level', 'debug');
        await cluster.results([
          'fold',
          '--benchmark',
          '3NBM',
          '--population',
          8,
          '--interval',
          3e6,
          '--time',
          60,
          '--detach',
        ]);
        await cluster.reached(4);
        const struckAt = Date.now();
        cluster.agents[0].child.kill(signal);
        const isNewSlice = ({ message, timestamp }) =>
          message === 'received a slice' && Date.parse(timestamp) >= struckAt;
        return (
          (Date.parse(
            (await eventually(() => jsonLines(survivor.stderr).find(isNewSlice))).timestamp,
          ) -
            struckAt) /
          1000
        );
      }),
    );
    return [signal, Math.max(...delays)];
  });
  printTable(
    'Seconds until another agent has the slice (worst of three)',
    ['Signal to an agent', 'Seconds'],
    rows,
  );
}
