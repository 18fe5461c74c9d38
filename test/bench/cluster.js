import { setTimeout as sleep } from 'node:timers/promises';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { swarm } from '../../dist/shared/science/search/swarm/swarm.js';
import { runningCluster } from '../support/cluster.js';
import { eventually, jsonLines, result, ROOT, startProgram } from '../support/processes.js';
import { replicatedCluster, streamLeaderOf } from '../support/replicated.js';
import { specOf } from '../support/science.js';
import { curveOf } from './by-steps.js';
import {
  alternately,
  instancesOf,
  inTurn,
  median,
  printTable,
  ratioCells,
  seeds,
} from './measure.js';
import { rateOf } from './one-machine.js';

const withCluster = (agents, use) =>
  withCleanup(async (defer) => use(await runningCluster({ teardown: defer }, agents), defer));

/** A job's first intervals are short, so barriers weigh more in a short run. */
export async function throughput() {
  const runs = [
    [5, 20],
    [30, 6],
  ];
  const rows = await withCluster(2, (cluster) =>
    inTurn(runs, async ([seconds, count]) => {
      const flags = ['--benchmark', '3NBM', '--population', 8, '--time', seconds];
      const job = (seed) => ['fold', ...flags, '--seed', seed];
      const rounds = await alternately(count, [
        async (seed) => rateOf((await cluster.results(job(seed)))[0]),
        async (seed) => rateOf(await result([...job(seed), '--threads', 2])),
      ]);
      const rates = [0, 1].map((at) => median(rounds.map((round) => round[at])));
      return [seconds, count, ...rates, ...ratioCells(rounds)];
    }),
  );
  printTable(
    'Evaluations of 3NBM, 108 residues, in millions a second',
    ['Seconds', 'Rounds', 'Two agents', 'Two local threads', 'Ratio', 'Single rounds'],
    rows,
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

/** Seconds that a thread takes for a step of this job. */
function stepSeconds(spec) {
  const start = performance.now();
  const [steps] = curveOf({ ...spec, population: 1 }, 6e7).at(-1);
  return (performance.now() - start) / 1000 / steps;
}

/** The share of the time lost once intervals are at their longest, and over the first 10 minutes. */
function lossesOf(spec, threads, barrierSeconds) {
  const perStep = (stepSeconds(spec) * spec.population) / threads;
  const work = (interval) => perStep * swarm.defaultSteps(spec, interval, spec.population);
  let intervals = 0;
  for (let seconds = 0; seconds < 600; intervals++) seconds += barrierSeconds + work(intervals);
  const shares = [
    barrierSeconds / (barrierSeconds + work(1e6)),
    (intervals * barrierSeconds) / 600,
  ];
  return [work(1e6), ...shares.map((share) => `${(100 * share).toFixed(1)}%`)];
}

export async function barrier() {
  const rows = await inTurn([8, 32, 128], (agents) =>
    withCluster(0, async (cluster, defer) => {
      const light = startProgram(process.execPath, [
        'test/bench/light-agents.js',
        ROOT,
        cluster.natsUrl,
        cluster.address,
        agents,
      ]);
      defer(() => light.signal('SIGKILL'));
      await eventually(async () => (await readMetrics(cluster)).agents === agents);
      return inTurn(
        instancesOf('3D103', '3NBM'),
        async ({ id, sequence, lattice, energyModel }) => {
          const [{ jobId }] = await cluster.results([
            'fold',
            '--benchmark',
            id,
            '--time',
            60,
            '--detach',
          ]);
          await sleep(3000);
          const before = await readMetrics(cluster);
          await sleep(4000);
          const after = await readMetrics(cluster);
          const [{ population }] = await cluster.results(['cancel', jobId]);
          const [wallMs, cpuMs] = ['at', 'cpuMs'].map(
            (key) => (after[key] - before[key]) / (after.barriers - before.barriers),
          );
          const spec = specOf({ sequence, lattice, energy: energyModel, population });
          return [
            id,
            agents,
            population,
            wallMs,
            cpuMs,
            ...lossesOf(spec, 8 * agents, wallMs / 1000),
          ];
        },
      );
    }),
  );
  printTable(
    'The barrier, for agents of 8 threads and default settings',
    [
      'Job',
      'Agents',
      'Members',
      'Barrier, ms',
      'Of CPU, ms',
      'Longest interval, s',
      'Lost then',
      'Lost in the first 10 min',
    ],
    rows.flat(),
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

/** From the signal until the standby has passed a barrier of the job. */
export async function takeover() {
  const fates = [
    ['SIGKILL', 1],
    ['SIGSTOP', 1],
    ['SIGTERM', 1],
    ['SIGKILL', 3],
  ];
  const rows = await inTurn(fates, async ([signal, servers]) => {
    const delays = await inTurn(seeds(2), () =>
      withCleanup(async (teardown) => {
        const cluster = await replicatedCluster({ teardown }, { servers });
        await cluster.results([
          'fold',
          '--benchmark',
          '3NBM',
          '--population',
          8,
          '--time',
          600,
          '--detach',
        ]);
        await cluster.passesBarriers(cluster.leader);
        if (servers > 1) (await streamLeaderOf(cluster)).child.kill(signal);
        cluster.leader.child.kill(signal);
        const struckAt = performance.now();
        await cluster.passesBarriers(cluster.standby);
        return (performance.now() - struckAt) / 1000;
      }),
    );
    return [signal + (servers > 1 ? ", with the stream's own leader" : ''), Math.max(...delays)];
  });
  printTable(
    'Seconds until the job goes on (worse of two)',
    ['Signal to the leader', 'Seconds'],
    rows,
  );
}
