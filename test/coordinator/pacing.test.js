import { EventEmitter } from 'node:events';
import test from 'ava';
import fc from 'fast-check';
import { readPaced } from '../../dist/coordinator/paced-streams.js';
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

const LARGE = 2 ** 20;

/** Streams that get messages of these lengths, and are then cancelled. Returns what each has read so far. */
function cancelledAfter(streams, lengths, onLarge = () => undefined) {
  return Array.from({ length: streams }, () => {
    const [stream, read] = [new EventEmitter(), []];
    const onMessage = ({ length }) => {
      read.push(length);
      if (length === LARGE) onLarge();
    };
    readPaced(stream, onMessage, () => read.push('closed'));
    for (const length of lengths) stream.emit('data', { length });
    stream.emit('cancelled');
    return read;
  });
}

test.serial(
  'large messages that arrive together get a turn each, and no end overtakes them',
  async (t) => {
    let turn = 0;
    const turnsOfLarge = new Set();
    const read = cancelledAfter(3, [1, LARGE, 2, LARGE], () => turnsOfLarge.add(turn));
    t.deepEqual(read, [[1], [1], [1]]);
    for (; turn < 10; turn++) await nextTurn();
    t.deepEqual(read, Array(3).fill([1, LARGE, 2, LARGE, 'closed']));
    t.is(turnsOfLarge.size, 6);
  },
);

test.serial('a flood of large messages does not pile up', async (t) => {
  const [read] = cancelledAfter(1, Array(500).fill(LARGE));
  t.true(read.length > 400);
  for (let turn = 0; turn < 100; turn++) await nextTurn();
  t.deepEqual(read, [...Array(500).fill(LARGE), 'closed']);
});
