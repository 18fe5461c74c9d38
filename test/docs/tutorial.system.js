// Runs the tutorial's examples as a reader would, in a network namespace of their own.

import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { examplesOf, patternOf } from '../support/examples.js';
import { BIN, ROOT, scratch, startProgram, succeeds } from '../support/processes.js';

const { PYTHON = 'python3' } = process.env;

test("the tutorial's examples run, and print what it says", async (t) => {
  const cwd = scratch(t);
  mkdirSync(path.join(cwd, 'bin'));
  symlinkSync(BIN, path.join(cwd, 'bin/firefold'));
  const env = {
    PATH: `${cwd}/bin:${process.env.PATH}:/usr/sbin`,
    PYTHONPATH: path.join(ROOT, 'library/python'),
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const examples = examplesOf(readFileSync('docs/tutorial.md', 'utf8'));
  t.true(examples.length >= 9);
  for (const { language, code, output } of examples) {
    const program = language === 'python' ? [PYTHON, '-c', code] : ['bash', '-ec', code];
    // As the first process of its namespace, the example takes with it whatever it leaves running.
    const isolated = ['--map-root-user', '--net', '--pid', '--mount-proc', '--kill-child'];
    const withLoopback = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
    const example = startProgram('unshare', [...isolated, ...withLoopback, ...program], {
      cwd,
      env,
    });
    t.teardown(() => example.signal('SIGKILL'));
    const stdout = await succeeds(example);
    for (const line of output) t.regex(stdout, patternOf(line));
  }
});
