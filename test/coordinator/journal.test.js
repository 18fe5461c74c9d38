import { readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { Journal } from '../../dist/coordinator/storage/journal.js';
import { kindOf } from '../../dist/shared/science/jobs/kinds.js';
import { scratch } from '../support/processes.js';
import { specOf } from '../support/science.js';

/** `submittedAt` tells the versions of a job apart. */
function jobOf(number, submittedAt, endedAt = 0) {
  const spec = specOf({
    sequence: 'HPPH',
    name: `é\n{ "energyModel":"x" ${number}`,
    energy: number % 2 ? 'hp' : 'hp211',
  });
  return {
    id: `j${number}`,
    batchId: 'b00000000000',
    order: number,
    endedAt,
    submittedAt,
    spec,
    stopReason: '',
  };
}

const contentOf = (journal) =>
  Object.fromEntries([...journal.entries.keys()].map((id) => [id, journal.read(id).submittedAt]));

function reopened(file, use = contentOf) {
  const journal = new Journal(file, kindOf);
  try {
    return use(journal, journal.load());
  } finally {
    journal.close();
  }
}

/** Returns the size and content after each write. */
function writeHistory(file) {
  return reopened(file, (journal) =>
    [
      () => journal.save([jobOf(1, 1), jobOf(2, 1), jobOf(3, 1)]),
      () => journal.save([jobOf(1, 2)]),
      () => journal.remove(['j2']),
      () => journal.save([jobOf(1, 3, 9), jobOf(3, 3)]),
    ].map((write) => (write(), [statSync(file).size, contentOf(journal)])),
  );
}

test('after any saves, removals, compactions and restarts, it holds the latest of each job', (t) => {
  const directory = scratch(t);
  const number = fc.integer({ min: 1, max: 5 });
  const step = fc.oneof(
    fc.uniqueArray(number, { minLength: 1 }),
    number,
    fc.constantFrom('compact', 'restart'),
  );
  let run = 0;
  fc.assert(
    fc.property(fc.array(step, { maxLength: 20 }), (steps) => {
      const file = path.join(directory, String(run++));
      const expected = {};
      let journal = new Journal(file, kindOf);
      steps.forEach((one, at) => {
        if (one === 'compact') journal.compact();
        else if (one === 'restart') {
          journal.close();
          (journal = new Journal(file, kindOf)).load();
        } else if (Array.isArray(one)) {
          journal.save(one.map((id) => jobOf(id, at, at % 2)));
          for (const id of one) expected[`j${id}`] = at;
        } else {
          journal.remove([`j${one}`]);
          delete expected[`j${one}`];
        }
        t.deepEqual(contentOf(journal), expected);
      });
      journal.close();
    }),
    { numRuns: 60 },
  );
});

test('cut short at any byte, it holds just the writes that were whole, and can be added to', (t) => {
  const file = path.join(scratch(t), 'journal');
  const history = writeHistory(file);
  const whole = readFileSync(file);
  const nearEnds = history.flatMap(([size]) => [size - 8, size - 7, size - 1, size]);
  for (const size of [
    ...nearEnds,
    ...Array.from({ length: 60 }, (_, at) => Math.floor((at * whole.length) / 60)),
  ]) {
    writeFileSync(file, whole.subarray(0, size));
    const expected = history.findLast(([end]) => end <= size)?.[1] ?? {};
    reopened(file, (journal) => journal.save([jobOf(4, 4)]));
    t.deepEqual(reopened(file), { ...expected, j4: 4 }, `${size} bytes`);
  }
});

test('one changed byte takes at most two jobs back, and never gives a wrong one', (t) => {
  const file = path.join(scratch(t), 'journal');
  writeHistory(file);
  const whole = readFileSync(file);
  for (let at = 50; at < whole.length; at += 13) {
    writeFileSync(file, Buffer.from(whole).fill('~', at, at + 1));
    reopened(file, (journal, { damagedLines, isTorn }) => {
      t.true(damagedLines > 0 || isTorn, `byte ${at}`);
      t.true(journal.entries.has('j1') && journal.entries.has('j3'), `byte ${at}`);
      for (const id of journal.entries.keys()) {
        t.deepEqual(journal.read(id).spec, jobOf(Number(id[1])).spec);
      }
    });
  }
});

test('a journal that gained carriage returns on its way opens whole', (t) => {
  const file = path.join(scratch(t), 'journal');
  const [, expected] = writeHistory(file).at(-1);
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll('\n', '\r\n'));
  t.deepEqual(reopened(file), expected);
});

test("compaction drops what is outdated, but keeps an unfinished job's line before", (t) => {
  const file = path.join(scratch(t), 'journal');
  reopened(file, (journal) => {
    for (let version = 0; !journal.isWasteful; version++) {
      journal.save(Array(100).fill(jobOf(1, version)));
    }
    journal.save([jobOf(1, 1001)]);
    journal.save([jobOf(1, 1002)]);
    journal.compact();
    t.false(journal.isWasteful);
  });
  const compacted = readFileSync(file, 'utf8');
  t.is(compacted.match(/ job /g).length, 2);
  writeFileSync(file, compacted.slice(0, -50));
  t.deepEqual(reopened(file), { j1: 1001 });
});

// Writes to /dev/full fail with ENOSPC.
(process.platform === 'linux' ? test : test.skip)(
  'a compaction on a full disk leaves it whole',
  (t) => {
    const file = path.join(scratch(t), 'journal');
    const [, expected] = writeHistory(file).at(-1);
    symlinkSync('/dev/full', `${file}.tmp`);
    reopened(file, (journal) => {
      t.throws(() => journal.compact(), { code: 'ENOSPC' });
      t.deepEqual(contentOf(journal), expected);
    });
  },
);
