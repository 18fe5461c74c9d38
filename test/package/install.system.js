import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import { examplesOf, patternOf } from '../support/examples.js';
import { eventually, jsonLines, ROOT, startProgram, succeeds } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';

const home = mkdtempSync(path.join(tmpdir(), 'firefold-package-'));
const clone = path.join(home, 'clone');
const env = { npm_config_prefer_offline: 'true', FIREFOLD_NATS_SERVER: natsServerPath() };
const run = (cwd, program, ...args) => succeeds(startProgram(program, args, { cwd, env }));
test.after.always(() => rmSync(home, { recursive: true, force: true }));

const [FIRST_COMMANDS, EXAMPLES] = examplesOf(readFileSync('README.md', 'utf8'));

const PROGRAM = `import { fold, type FoldResult, score } from 'firefold';
const result: FoldResult = await fold('HPPHPPH', { lattice: 'square', target: -2 });
// @ts-expect-error The options are typed.
const wrong = () => fold('HPPH', { lattice: 'hexagonal' });
console.log(score(result.sequence, result.moves, { lattice: 'square' }).energy);
`;

async function commit(...paths) {
  await run(clone, 'git', 'add', '--force', ...paths);
  await run(
    clone,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '-qm',
    'test',
  );
}

test.before(async () => {
  const files = await run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard');
  for (const file of files.trim().split('\n').filter(existsSync)) {
    cpSync(path.join(ROOT, file), path.join(clone, file));
  }
  await run(clone, 'git', 'init', '-q');
  await commit('.');
});

test.serial(
  'in a fresh clone, npm start installs, builds and folds, and passes arguments on',
  async (t) => {
    const printed = await run(clone, 'npm', 'start');
    for (const line of FIRST_COMMANDS.output) t.regex(printed, patternOf(line));
    t.like(
      JSON.parse(
        await run(clone, 'npm', 'start', '--silent', '--', 'fold', 'HPPH', '--target=-1', '--json'),
      ),
      { energy: -1 },
    );
  },
);

async function packTarball(t) {
  const [{ filename, files }] = Object.values(
    JSON.parse(await run(clone, 'npm', 'pack', '--json')),
  );
  t.deepEqual(
    files.filter((file) => /^test\/|(?<!\.d)\.ts$/.test(file.path)),
    [],
  );
  return path.join(clone, filename);
}

/** The first test has compiled the kernel from nothing. Doing that again would take a minute. */
async function gitUrl() {
  await commit('dist/.kernel-stamp', 'dist/shared/science/kernel/wasm');
  return `git+file://${clone}`;
}

for (const [name, sourceOf] of Object.entries({ tarball: packTarball, git: gitUrl })) {
  test.serial(
    `installed from ${name}, the README's examples, the cluster and the library work`,
    async (t) => {
      const project = path.join(home, name);
      mkdirSync(project);
      writeFileSync(path.join(project, 'package.json'), '{ "type": "module" }');
      await run(project, 'npm', 'install', '--global', '--prefix', project, await sourceOf(t));
      symlinkSync('lib/node_modules', path.join(project, 'node_modules'));
      const bin = path.join(project, 'bin/firefold');

      await run(project, 'bash', '-ec', `PATH="$PWD/bin:$PATH"\n${EXAMPLES.code}`);
      t.regex(readFileSync(path.join(project, 'folded/report.html'), 'utf8'), /Follow the chain/);
      t.regex(readFileSync(path.join(project, 'fold.svg'), 'utf8'), /Energy −9/);

      const cluster = startProgram(
        bin,
        ['cluster', '--agents', 1, '--listen', ':0', '--http', ':0'],
        { cwd: project, env },
      );
      t.teardown(() => cluster.signal('SIGTERM'));
      const [, address] = await eventually(() => /coordinator +(\S+)/.exec(cluster.stdout));
      t.is(
        jsonLines(
          await run(project, bin, 'fold', '--benchmark', 'HP1', '--coordinator', address, '--json'),
        )[0].energy,
        -32,
      );

      writeFileSync(path.join(project, 'program.ts'), PROGRAM);
      await run(
        project,
        path.join(ROOT, 'node_modules/.bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        '--target',
        'es2022',
        'program.ts',
      );
      t.is(await run(project, process.execPath, 'program.js'), '-2\n');
    },
  );
}
