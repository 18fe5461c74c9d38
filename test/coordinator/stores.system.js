// What both stores must do alike.

import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { copyOfFixture } from '../support/fixtures.js';
import { eventually, firefold, results, scratch } from '../support/processes.js';
import { SILENT } from '../../dist/shared/plumbing/log/log.js';
import { Follower } from '../../dist/coordinator/storage/stream/follower.js';
import { Journal } from '../../dist/coordinator/storage/journal/journal.js';
import { contentOf, directoryStore, jobOf, streamStore } from '../support/stores.js';

const MB = 1e6;
const sizeOf = ({ journal }) => journal.volume.segments.bytes;
const jsonOf = async ({ journal }, jobId) =>
  Buffer.concat((await journal.read(jobId)).json).toString();

for (const [name, create] of Object.entries({ directory: directoryStore, nats: streamStore })) {
  test.serial(
    `${name}: after any saves, removals, cleanings and restarts, it holds the latest of each job`,
    async (t) => {
      const { open } = await create(t);
      const number = fc.integer({ min: 1, max: 5 });
      const save = fc.record({
        numbers: fc.uniqueArray(number, { minLength: 1 }),
        padding: fc.constantFrom(0, 0, 30_000, 600_000),
        endedAt: fc.constantFrom(0, 0, 9),
      });
      const steps = fc.sample(
        fc.oneof(save, save, number, fc.constantFrom('rewrite', 'restart')),
        150,
      );
      const expected = {};
      let store = await open();
      for (const [at, step] of steps.entries()) {
        if (step === 'rewrite') await store.journal.rewrite();
        else if (step === 'restart') store = await open();
        else if (step.numbers) {
          await store.save(
            step.numbers.map((one) => jobOf(one, at + 1, step.endedAt, step.padding)),
          );
          for (const one of step.numbers) expected[`j${one}`] = at + 1;
        } else {
          await store.remove([`j${step}`]);
          delete expected[`j${step}`];
        }
        t.deepEqual(await contentOf(store), expected, `step ${at}`);
      }
    },
  );

  test.serial(`${name}: a save that fails half way leaves nothing behind`, async (t) => {
    const { open } = await create(t);
    const store = await open();
    await store.save([jobOf(1, 1)]);
    function* failing() {
      yield* [jobOf(1, 2, 0, MB), jobOf(2, 2, 0, MB)];
      throw new RangeError('planted');
    }
    await t.throwsAsync(store.save(failing()), { message: 'planted' });
    await store.save([jobOf(3, 3)]);
    t.deepEqual(await contentOf(store), { j1: 1, j3: 3 });
    t.deepEqual(await contentOf(await open()), { j1: 1, j3: 3 });
  });

  test.serial(`${name}: its size follows what it holds, not what has been written`, async (t) => {
    const { open } = await create(t);
    const store = await open();
    await store.save([jobOf(2, 1, 9, MB)]);
    for (let version = 1; version <= 30; version++) {
      await store.save([jobOf(1, version, 0, MB)]);
      t.true(sizeOf(store) < 8 * MB);
    }
    await store.remove(['j1']);
    await eventually(() => sizeOf(store) < 1.6 * MB);
    t.deepEqual((await (await open()).read('j2')).failure, jobOf(2, 1, 9, MB).failure);
  });

  test.serial(
    `${name}: at its limit it refuses new work, takes an end, and has room again after a removal`,
    async (t) => {
      const store = await (await create(t)).open({ maxBytes: 5 * MB });
      await store.save([1, 2, 3].map((number) => jobOf(number, 1, 0, MB)));
      await t.throwsAsync(store.save([jobOf(4, 1, 0, MB)]), {
        message: /store is full.*firefold delete/,
      });
      await store.save([jobOf(1, 2, 9, MB)]);
      await store.remove(['j1']);
      await store.save([jobOf(4, 1, 0, MB)]);
      t.deepEqual(await contentOf(store), { j2: 1, j3: 1, j4: 1 });
      t.true(sizeOf(store) < 5 * MB);
    },
  );

  test.serial(
    `${name}: a job of a later version says which it needs, and is kept byte for byte`,
    async (t) => {
      const { open, flags } = await create(t);
      let store = await open();
      await store.save([jobOf(1, 1), jobOf(2, 1)]);
      for (const [jobId, change] of [
        ['j1', { kind: 'melt' }],
        ['j2', { membrane: true }],
      ]) {
        const json = JSON.parse(await jsonOf(store, jobId));
        const later = JSON.stringify({
          ...json,
          writtenBy: '7.0.0',
          spec: { ...json.spec, ...change },
        });
        await store.journal.write([
          { ...(await store.journal.read(jobId)), json: [Buffer.from(later)] },
        ]);
        t.regex(
          (await store.read(jobId)).failure,
          /(?:melt|membrane).*kept as it is, and needs Firefold "7.0.0"/,
        );
      }
      const before = [await jsonOf(store, 'j1'), await jsonOf(store, 'j2')];
      const saved = path.join(scratch(t), 'saved');
      t.like(await firefold(['backup', saved, ...flags]), { code: 0 });
      const { code, stderr } = await firefold(['resume', saved]);
      t.is(code, 1);
      t.regex(stderr, /needs Firefold "7.0.0"/);
      const back = directoryStore(t);
      t.like(await firefold(['restore', saved, ...back.flags]), { code: 0 });
      store = await back.open();
      t.deepEqual([await jsonOf(store, 'j1'), await jsonOf(store, 'j2')], before);
      t.is(store.entries.get('j1').endedAt, 0);
    },
  );
}

test.serial(
  'the directories of both earlier formats go into JetStream and come back whole',
  async (t) => {
    const { flags } = await streamStore(t);
    t.regex((await firefold(['backup', scratch(t), ...flags])).stderr, /has no stream "firefold"/);
    for (const fixture of ['format-1', 'format-2']) {
      const [original, back] = [copyOfFixture(t, fixture), scratch(t)];
      if (fixture === 'format-2') {
        t.regex(
          (await firefold(['restore', original, ...flags])).stderr,
          /holds 2 jobs; add --force/,
        );
      }
      t.regex((await firefold(['restore', original, ...flags, '--force'])).stderr, /copied 2 jobs/);
      t.regex((await firefold(['backup', back, ...flags])).stderr, /copied 2 jobs/);
      t.deepEqual(
        await results(['resume', back]),
        await results(['resume', copyOfFixture(t, fixture)]),
      );
    }
  },
);

test.serial('nothing is restored into a stream on which a coordinator leads', async (t) => {
  const { open, flags } = await streamStore(t);
  const store = await open();
  const { code, stderr } = await firefold(['restore', copyOfFixture(t, 'format-2'), ...flags]);
  t.is(code, 2);
  t.regex(stderr, /a coordinator leads on the stream/);
  await store.save([jobOf(1, 1)]);
});

test.serial(
  'a standby that takes over does not rely on a model that its leader has cleaned away',
  async (t) => {
    const { open, stream } = await streamStore(t);
    const store = await open();
    const standby = new Follower(stream);
    await store.save([jobOf(1, 1)]);
    await store.remove(['j1']);
    await standby.catchUp();
    await store.journal.rewrite();
    await standby.catchUp();
    t.is(standby.replay.contents.models.size, 1);
    t.is(new Journal(standby, standby.replay, { log: SILENT }).contents.models.size, 0);
  },
);

test.serial(
  'a leader that does not find a job where it was steps down, rather than call the job damaged',
  async (t) => {
    const { open, stream } = await streamStore(t);
    await (await open()).save([jobOf(1, 1)]);
    const store = await open();
    const { read } = stream;
    stream.read = (number) => read.call(stream, number + 1);
    await t.throwsAsync(store.read('j1'), {
      message: /leads no longer: the stream is not as it was read/,
    });
    stream.read = read;
    t.deepEqual(await contentOf(await open()), { j1: 1 });
  },
);
