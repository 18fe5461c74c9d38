import test from 'ava';
import * as library from 'firefold';
import { essence, result, startProgram } from '../support/processes.js';

const { fold, foldBatch, InputError, score } = library;
const SEQUENCE = '(HP)2PH2PHP2HPH2P2HPH';

test('the public surface is small', (t) => {
  t.deepEqual(Object.keys(library), [
    'EnvironmentError',
    'InputError',
    'design',
    'exact',
    'exactBatch',
    'fit',
    'fold',
    'foldBatch',
    'score',
    'stability',
    'stabilityBatch',
    'thermo',
    'thermoBatch',
  ]);
});

test.serial('fold() gives what the command gives', async (t) => {
  const own = await fold(SEQUENCE, { lattice: 'square', seed: 8, population: 3, maxIntervals: 6 });
  t.deepEqual(essence(own), essence(await result(own.replay.split(' ').slice(1))));
});

test.serial('an abort gives the best fold so far, after progress has been heard', async (t) => {
  const stop = new AbortController();
  const heard = [];
  const onProgress = (progress) => heard.push(progress) && progress.energy < 0 && stop.abort();
  const { stopReason, energy, moves } = await fold(SEQUENCE, {
    time: '5m',
    threads: 1,
    signal: stop.signal,
    onProgress,
  });
  t.is(stopReason, 'cancelled');
  t.like(heard.at(-1), { state: 'ended', energy, moves });
  t.is(score(SEQUENCE, moves).energy, energy);
  await t.throwsAsync(fold(SEQUENCE, { signal: stop.signal }), { name: 'AbortError', any: true });
});

test.serial(
  'it prints nothing, ignores the environment, and lets its process end, even after a failure',
  async (t) => {
    const script = `import { fold } from 'firefold';
    await fold('ATGCAGATCTTC', { maxIntervals: 2 });
    await fold('HPPH', { time: '5m', onProgress() { throw new Error('mine'); } }).catch((error) => (process.exitCode = error.message === 'mine' ? 7 : 1));`;
    const ended = await startProgram(process.execPath, ['--input-type=module', '-e', script], {
      env: { FIREFOLD_POPULATION: 'abc' },
    }).ended;
    t.deepEqual(ended, { code: 7, stdout: '', stderr: '' });
  },
);

test('a matrix can be an object or text, and bad input is an InputError', async (t) => {
  t.is(
    score('HPPH', 'FRB', {
      energy: {
        alphabet: 'HP',
        rows: [
          [-2.5, 0],
          [0, 0],
        ],
      },
    }).energy,
    -2.5,
  );
  t.is(score('HPPH', 'FRB', { energy: 'H P\nH -3\nP 0 0' }).energy, -3);
  for (const [sequence, options, message] of [
    ['HP?', {}, /position 3/],
    [undefined, {}, /must be a string/],
    ['HPPH', { populaton: 2 }, /did you mean "population"/],
    ['HPPH', { population: -1 }, /^population must be/],
    [
      'HPPH',
      {
        energy: {
          alphabet: 'HP',
          rows: [
            [0, 1],
            [2, 0],
          ],
        },
      },
      /not symmetric/,
    ],
  ]) {
    await t.throwsAsync(fold(sequence, options), { instanceOf: InputError, message });
  }
});

async function all(results) {
  const list = [];
  for await (const one of results) list.push(one);
  return list;
}

test.serial(
  'foldBatch() gives what fold() gives for each, in order, from text or records',
  async (t) => {
    const options = { seed: 2, population: 2, maxIntervals: 3, threads: 2 };
    const heard = [];
    const records = [SEQUENCE, { id: 'two', sequence: 'MQIFVKTLTG' }, '>three\nHPPHHPH'];
    const listed = await all(
      foldBatch(records, { ...options, onProgress: (progress) => heard.push(progress) }),
    );
    t.deepEqual(
      listed.map(({ id }) => id),
      ['sequence-1', 'two', 'three'],
    );
    t.deepEqual(heard.at(-1), { records: 3, ended: 3 });
    for (const one of listed) t.deepEqual(essence(one), essence(await fold(one.sequence, options)));
    const text = listed.map(({ id, sequence }) => `>${id}\n${sequence}\n`).join('');
    t.deepEqual((await all(foldBatch(text, options))).map(essence), listed.map(essence));
    t.deepEqual(await all(foldBatch([])), []);
    await t.throwsAsync(all(foldBatch(['HPPH', 'HP?'])), {
      instanceOf: InputError,
      message: /^record 2: .*position 3/,
    });
    await t.throwsAsync(all(foldBatch(7)), {
      instanceOf: InputError,
      message: /list of sequences/,
    });
  },
);

test.serial('an aborted batch gives the folds of the records that had started', async (t) => {
  const stop = new AbortController();
  let looks = 0;
  const onProgress = () => ++looks === 3 && stop.abort();
  const results = await all(
    foldBatch(Array(50).fill(SEQUENCE), {
      time: '5m',
      threads: 2,
      signal: stop.signal,
      onProgress,
    }),
  );
  t.deepEqual(
    results.map(({ stopReason }) => stopReason),
    ['cancelled', 'cancelled'],
  );
});

test.serial('leaving a batch early lets the process end', async (t) => {
  const script = `import { foldBatch } from 'firefold';
    for await (const { id } of foldBatch(['HPPH', 'P30'], { target: -1, time: '1h' })) { console.log(id); break; }`;
  const ended = await startProgram(process.execPath, ['--input-type=module', '-e', script]).ended;
  t.deepEqual(ended, { code: 0, stdout: 'sequence-1\n', stderr: '' });
});

test.serial("the replay command of a matrix of one's own carries the matrix", async (t) => {
  for (const energy of [
    { alphabet: 'HPN', rows: [[-2.5], [-0.000001, 0], [1, 0, 1000]] },
    'H P N\nH -3\nP 0 0\nN 1 -1 0',
  ]) {
    const own = await fold('HPNHHPNHHP', { energy, population: 2, maxIntervals: 2 });
    t.like(await result(own.replay.split(' ').slice(1)), { ...essence(own), matrix: own.matrix });
  }
  t.throws(() => score('HPPH', 'FRB', { energy: 'HP:-1,0' }), { message: /needs the 3 numbers/ });
});
