import { cpSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { runningCluster } from '../support/cluster.js';
import { BIN, ROOT, scratch, startProgram, succeeds } from '../support/processes.js';

const { PYTHON = 'python3' } = process.env;

test('the Python package installs with pip, and passes its tests', async (t) => {
  const folder = scratch(t);
  const [source, installed] = ['source', 'installed'].map((name) => path.join(folder, name));
  // pip builds in the folder that it is given.
  cpSync(path.join(ROOT, 'library/python'), source, { recursive: true });
  const pip = [
    '-m',
    'pip',
    'install',
    '--no-index',
    '--no-build-isolation',
    '--target',
    installed,
    source,
  ];
  await succeeds(startProgram(PYTHON, pip));

  const cluster = await runningCluster(t);
  const env = {
    PYTHONPATH: installed,
    PYTHONDONTWRITEBYTECODE: '1',
    FIREFOLD_COMMAND: BIN,
    TEST_COORDINATOR: cluster.address,
  };
  const pytest = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', 'test/python'];
  t.regex(await succeeds(startProgram(PYTHON, pytest, { env })), /\d+ passed/);
});
