// The journal's files, when something else has cut or changed them.

import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { contentOf, directoryStore, jobOf } from '../support/stores.js';

/** Gives the size and content after each write, and a way to start again from other bytes. */
async function withHistory(t) {
  const { open, directory } = directoryStore(t);
  const folder = path.join(directory, 'checkpoints');
  const file = path.join(folder, 'journal');
  const store = await open();
  const history = [];
  for (const write of [
    () => store.save([jobOf(1, 1), jobOf(2, 1), jobOf(3, 1)]),
    () => store.save([jobOf(1, 2)]),
    () => store.remove(['j2']),
    () => store.save([jobOf(1, 3, 9), jobOf(3, 3)]),
  ]) {
    await write();
    history.push([statSync(file).size, await contentOf(store)]);
  }
  const openWith = (bytes, options) => {
    for (const name of readdirSync(folder)) rmSync(path.join(folder, name));
    writeFileSync(file, bytes);
    return open(options);
  };
  return { open, openWith, history, folder, file, whole: readFileSync(file) };
}

test('cut short at any byte, it holds just the writes that were whole, and can be added to', async (t) => {
  const { open, openWith, history, whole } = await withHistory(t);
  const nearEnds = history.flatMap(([size]) => [size - 8, size - 7, size - 1, size]);
  const spread = Array.from({ length: 40 }, (_, at) => Math.floor((at * whole.length) / 40));
  for (const size of [...nearEnds, ...spread, 1, 20]) {
    const expected = history.findLast(([end]) => end <= size)?.[1] ?? {};
    await (await openWith(whole.subarray(0, size))).save([jobOf(4, 4)]);
    t.deepEqual(await contentOf(await open()), { ...expected, j4: 4 }, `${size} bytes`);
  }
});

test('one changed byte is reported, takes at most two jobs back, and never gives a wrong one', async (t) => {
  const { openWith, whole } = await withHistory(t);
  for (let at = 50; at < whole.length; at += 37) {
    const warnings = [];
    const log = { warn: (message) => warnings.push(message) };
    const store = await openWith(Buffer.from(whole).fill('~', at, at + 1), { log });
    t.regex(warnings[0], /damaged/, `byte ${at}`);
    t.true(store.entries.has('j1') && store.entries.has('j3'), `byte ${at}`);
    for (const id of store.entries.keys()) {
      t.deepEqual((await store.read(id)).spec, jobOf(Number(id[1])).spec);
    }
  }
});

test('a journal that gained carriage returns on its way opens whole', async (t) => {
  const { openWith, history, whole } = await withHistory(t);
  const store = await openWith(whole.toString().replaceAll('\n', '\r\n'));
  t.deepEqual(await contentOf(store), history.at(-1)[1]);
});

test('a checkpoint that is damaged while the store is open gives way to the one before, also after cleaning', async (t) => {
  const { open, directory } = directoryStore(t);
  const store = await open();
  for (const version of [1001, 1002, 1003]) await store.save([jobOf(1, version, 0, 600_000)]);
  await store.journal.rewrite();
  const folder = path.join(directory, 'checkpoints');
  for (const file of readdirSync(folder).map((name) => path.join(folder, name))) {
    const text = readFileSync(file, 'latin1');
    t.false(text.includes('"submittedAt":1001'));
    writeFileSync(file, text.replace('"submittedAt":1003', '"submittedAt":1004'), 'latin1');
  }
  t.deepEqual(await contentOf(store), { j1: 1002 });
  t.deepEqual(await contentOf(await open()), { j1: 1002 });
});

test('a journal of format 2 gets the new heading with its first write, and not before', async (t) => {
  const { openWith, file } = await withHistory(t);
  const old = readFileSync('test/fixtures/format-2/checkpoints/journal');
  const store = await openWith(old);
  const before = await contentOf(store);
  t.deepEqual(readFileSync(file), old);
  await store.save([jobOf(9, 9)]);
  t.regex(readFileSync(file, 'utf8'), /^\{"format":"firefold-journal","version":3\}\n/);
  await store.journal.rewrite();
  t.deepEqual(await contentOf(store), { ...before, j9: 9 });
});

test('what a frozen owner writes after its successor has read the journal does not count', async (t) => {
  const { open, openWith, history, whole, file } = await withHistory(t);
  const [size, expected] = history[1];
  await (await openWith(whole.subarray(0, size))).save([jobOf(4, 4)]);
  writeFileSync(file, whole);
  t.deepEqual(await contentOf(await open()), { ...expected, j4: 4 });
});
