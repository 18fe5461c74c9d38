// What is saved and told while the store is slow, or refuses.

import test from 'ava';
import { Checkpoints } from '../../dist/coordinator/checkpoints.js';
import { EnvironmentError } from '../../dist/shared/errors.js';
import { Sequence } from '../../dist/shared/pacing.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { JOBS } from '../support/jobs.js';
import { Simulation } from '../support/simulation.js';

for (const refuses of [false, true]) {
  test(`a job that stops during a checkpoint ${refuses ? 'that is refused ' : ''}is told only once its end is saved`, async (t) => {
    const jobs = ['a', 'b'].map((id) => ({ id, endedAt: 0, stopReason: '' }));
    const [saved, told] = [new Map(), []];
    const save = async (due) => {
      for (const { id, endedAt } of due) {
        if (id === 'a' && !jobs[1].stopReason) {
          checkpoints.markChanged(Object.assign(jobs[1], { stopReason: 'time' }));
        }
        if (refuses && endedAt === 0) throw new EnvironmentError('the store is full');
        saved.set(id, endedAt);
      }
    };
    const parts = { store: { save }, log: SILENT, now: () => 0, date: () => 7 };
    const checkpoints = new Checkpoints(parts, new Sequence(), (ended) =>
      told.push(...ended.map(({ id }) => [id, saved.get(id)])),
    );
    for (const job of jobs) checkpoints.markChanged(job);
    await checkpoints.saveAll();
    await checkpoints.saveEnds();
    t.deepEqual(told, [['b', 7]]);
  });
}

test('a cancel in the middle of a resume leaves the queue as the store has it', async (t) => {
  const simulation = new Simulation();
  const jobs = await simulation.submitBatch([JOBS[0], JOBS[1]]);
  const { coordinator, store } = simulation;
  await simulation.cancel(...jobs);
  const save = store.save.bind(store);
  let cancelled;
  store.save = async (changed) => {
    await save(changed);
    store.save = save;
    cancelled = simulation.cancel(jobs[0]);
    await new Promise(setImmediate);
  };
  t.is(await coordinator.resume(jobs[0]().batchId, { limits: {} }), 2);
  await cancelled;
  t.is(
    coordinator.queue.unfinished,
    [...store.entries.values()].filter(({ endedAt }) => endedAt === 0).length,
  );
});
