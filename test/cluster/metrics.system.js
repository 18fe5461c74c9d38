import test from 'ava';
import { runningCluster } from '../support/cluster.js';
import { startProgram } from '../support/processes.js';

test("promtool accepts both services' metrics, and their number does not grow with finished jobs", async (t) => {
  const cluster = await runningCluster(t, 0);
  const { http } = await (await cluster.startAgent('--http', ':0')).logged('agent started');
  const scrape = () =>
    Promise.all(
      [cluster.http, `http://${http}`].map(async (url) => (await fetch(`${url}/metrics`)).text()),
    );
  const before = await scrape();
  const [{ evaluations }] = await cluster.results([
    'bench',
    'MJ1',
    '--runs',
    10,
    '--population',
    2,
    '--max-intervals',
    2,
  ]);
  const after = await scrape();
  for (const side of [0, 1]) {
    const checked = await startProgram('promtool', ['check', 'metrics'], { input: after[side] })
      .ended;
    t.deepEqual(checked, { code: 0, stdout: '', stderr: '' });
    t.is(after[side].split('\n').length, before[side].split('\n').length);
    t.is(
      Math.round(/^firefold_\w*evaluations_total (\d+)/m.exec(after[side])[1] / 10),
      evaluations.mean,
    );
  }
  t.regex(after[0], /^firefold_agents 1\n/m);
  for (const name of [
    'best_energy',
    'barrier_duration_seconds_count',
    'reassignments_total',
    'queue_length',
    'checkpoint_age_seconds',
  ]) {
    t.regex(after[0], new RegExp(`^firefold_${name} \\d`, 'm'));
  }
});
