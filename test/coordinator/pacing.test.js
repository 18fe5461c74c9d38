import { PassThrough } from 'node:stream';
import test from 'ava';
import fc from 'fast-check';
import { onPacedData } from '../../dist/coordinator/paced-streams.js';
import { jsonInPieces } from '../../dist/coordinator/storage/json-pieces.js';
import { nextTurn } from '../../dist/shared/pacing.js';

test('JSON that is written in pieces is the same as JSON that is written whole', async (t) => {
  const item = fc.option(fc.jsonValue({ stringUnit: 'binary', maxDepth: 2 }), { nil: undefined });
  const values = fc.record(
    {
      first: item,
      inner: fc.record(
        { list: fc.array(item, { maxLength: 40, size: 'max' }), last: item },
        { noNullPrototype: true },
      ),
    },
    { noNullPrototype: true },
  );
  const property = fc.asyncProperty(
    values,
    fc.integer({ min: 1, max: 300 }),
    async (value, length) => {
      t.is(Buffer.concat(await jsonInPieces(value, length)).toString(), JSON.stringify(value));
    },
  );
  await fc.assert(property, { numRuns: 50, seed: 18 });
  const members = Array.from({ length: 100 }, () => 'x'.repeat(30));
  const pieces = await jsonInPieces({ progress: { members } }, 100);
  t.true(pieces.every(({ length }) => length <= 100));
});

test('large messages that arrive together get a turn each, and each stream keeps its order', async (t) => {
  const streams = [0, 1, 2].map(() => new PassThrough({ objectMode: true }));
  const received = streams.map(() => []);
  let turn = 0;
  const turnsOfLarge = new Set();
  streams.forEach((stream, at) => {
    onPacedData(stream, ({ length }) => {
      received[at].push(length);
      if (length > 2) turnsOfLarge.add(turn);
    });
    for (const length of [1, 2 ** 20, 2]) stream.write(Buffer.alloc(length));
  });
  for (; turn < 10; turn++) await nextTurn();
  t.deepEqual(
    received,
    streams.map(() => [1, 2 ** 20, 2]),
  );
  t.is(turnsOfLarge.size, 3);
});
