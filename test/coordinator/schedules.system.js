import test from 'ava';
import { fingerprint, JOBS } from '../support/jobs.js';
import { scheduleMishaps } from '../support/mishaps.js';
import { search } from '../support/science.js';
import { Simulation } from '../support/simulation.js';

const EXPECTED = JOBS.map((spec) => fingerprint(search(spec)));

test('in 1,000 schedules of many jobs, with lost messages, crashes, cancels and failing units, each ends as it would alone', async (t) => {
  const seen = { switched: 0, cancelledMidway: 0 };
  for (let seed = 0; seed < 1000; seed++) {
    const simulation = new Simulation(seed);
    const { random } = simulation;
    const pick = () => Math.floor(random() * JOBS.length);
    const picks = [pick(), pick(), pick()];
    const folds = await simulation.submitBatch(picks.slice(0, 2).map((at) => JOBS[at]));
    const failing = await simulation.submit({
      ...JOBS[pick()],
      kind: seed % 3 ? 'fails on agents' : 'fails on the coordinator',
    });
    const sum = await simulation.submit({ ...JOBS[0], kind: 'sum', seed: 60 });
    const cancelled = await simulation.submit({ ...JOBS[2], limits: {} });
    scheduleMishaps(simulation);
    simulation.after(3000 * random(), async () =>
      folds.push(await simulation.submit(JOBS[picks[2]])),
    );
    simulation.after(8000 * random(), () => simulation.cancel(cancelled));
    await simulation.runFor(3001);
    await simulation.finish(...folds, failing, sum, cancelled);

    const schedule = `schedule ${seed}`;
    t.deepEqual(
      folds.map((job) => fingerprint(job().progress)),
      picks.map((at) => EXPECTED[at]),
      schedule,
    );
    t.is(failing().stopReason, 'failed', schedule);
    t.regex(failing().failure, /^(?:planted|a passing fault)$/, schedule);
    t.is(sum().progress.total, (60 * 59) / 2, schedule);
    const { stopReason, progress } = cancelled();
    t.is(stopReason, 'cancelled', schedule);
    if (progress?.intervals > 0 && seed % 4 === 0) {
      seen.cancelledMidway++;
      const alone = search({ ...JOBS[2], limits: { intervals: progress.intervals } });
      t.deepEqual(fingerprint(progress), fingerprint(alone), schedule);
    }
    t.deepEqual(
      simulation.machines.flatMap(({ refusals }) => refusals),
      [],
      schedule,
    );
    const hasLeases = simulation.leases.some(({ batchId }) => batchId === folds[2]().batchId);
    seen.switched += Number(
      hasLeases && simulation.slices.some(({ jobId }) => jobId === folds[2].jobId),
    );
  }
  t.true(seen.switched > 20 && seen.cancelledMidway > 50, JSON.stringify(seen));
});
