// Installs and builds whatever is missing or out of date. It prints to stderr only.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';

process.chdir(path.dirname(process.argv[1]));

const PAGE_ASSETS = 'dist/shared/plumbing/page/assets';

/**
 * @param {string} source A file or a folder.
 * @returns {string[]}
 */
function filesIn(source) {
  if (!fs.statSync(source).isDirectory()) return [source];
  return fs
    .readdirSync(source)
    .sort()
    .flatMap((name) => filesIn(path.join(source, name)));
}

/**
 * Runs a step unless its stamp shows that it has run on these very sources.
 * @param {string} stamp
 * @param {string[]} sources
 * @param {() => Promise<void> | void} step
 * @returns {Promise<void>}
 */
async function ifStale(stamp, sources, step) {
  const hash = createHash('sha256');
  for (const file of sources.flatMap(filesIn)) hash.update(file).update(fs.readFileSync(file));
  const digest = hash.digest('hex');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  fs.rmSync(stamp, { force: true });
  await step();
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  fs.writeFileSync(stamp, digest);
}

/**
 * @param {string} program
 * @param {string[]} args
 * @returns {void}
 */
function run(program, args) {
  try {
    execFileSync(program, args, {
      stdio: ['ignore', 2, 2],
      shell: program === 'npm' && process.platform === 'win32',
    });
  } catch {
    console.error(
      `build: "${path.basename(program)} ${args.join(' ')}" failed; its messages are above`,
    );
    process.exit(1);
  }
}

/** @returns {void} */
function install() {
  // When npm itself runs this script, it has just installed everything.
  if (process.env.npm_lifecycle_event === 'prepare' && fs.existsSync('node_modules/typescript')) {
    return;
  }
  console.error('build: installing dependencies');
  // The caller's own options, such as --global or --dry-run, arrive as variables.
  run('npm', [
    'ci',
    '--ignore-scripts',
    '--include=dev',
    '--global=false',
    '--dry-run=false',
    '--prefix=.',
  ]);
}

/** @returns {Promise<void>} */
async function compileKernels() {
  console.error('build: compiling the kernel');
  const kernel = await import('./shared/science/kernel/compile.mjs');
  await kernel.compileKernels('dist/shared/science/kernel/wasm');
}

/** @returns {void} */
function generateProtoTypes() {
  fs.rmSync('proto/generated', { recursive: true, force: true });
  run(process.execPath, [
    'node_modules/@grpc/proto-loader/build/bin/proto-loader-gen-types.js',
    ...['--longs=Number', '--defaults', '--grpcLib=@grpc/grpc-js', '--importFileExtension=.js'],
    ...['--includeDirs=proto', '--outDir=proto/generated', '--'],
    ...['firefold/v1/agents.proto', 'firefold/v1/jobs.proto'],
  ]);
}

/** @returns {Promise<void>} */
async function bundlePages() {
  const esbuild = await import('esbuild');
  await esbuild.build({
    entryPoints: ['report.ts', 'live.ts', 'batch.ts', 'style.css'].map(
      (name) => `shared/plumbing/page/browser/${name}`,
    ),
    outdir: PAGE_ASSETS,
    bundle: true,
    minify: true,
    target: 'es2022',
  });
}

/**
 * Every thread loads its script, and one file loads much sooner than fifty. As CommonJS, it also
 * spares the thread the start of Node's loader for ES modules.
 * @param {string} file
 * @returns {Promise<void>}
 */
async function bundleWorker(file) {
  const esbuild = await import('esbuild');
  await esbuild.build({
    entryPoints: [file],
    outfile: file.replace(/\.js$/, '.cjs'),
    bundle: true,
    platform: 'node',
    format: 'cjs',
  });
}

/**
 * The command starts a third sooner from a few files than from two hundred.
 * @returns {Promise<void>}
 */
async function bundleCommand() {
  const esbuild = await import('esbuild');
  const outdir = 'dist/cli';
  await esbuild.build({
    entryPoints: [`${outdir}/main.js`],
    outdir,
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    chunkNames: 'bundled-[name]-[hash]',
    packages: 'external',
    platform: 'node',
    format: 'esm',
    plugins: [
      {
        name: 'each module still finds the files beside it',
        setup: (build) =>
          build.onLoad({ filter: /\.js$/ }, ({ path: file }) => {
            const place = JSON.stringify(path.relative(outdir, file).replaceAll(path.sep, '/'));
            return {
              contents: fs
                .readFileSync(file, 'utf8')
                .replaceAll('import.meta.url', `new URL(${place}, import.meta.url).href`),
            };
          }),
      },
    ],
  });
}

/** @returns {Promise<void>} */
async function compileTypeScript() {
  console.error('build: compiling TypeScript');
  for (const file of filesIn('dist')) if (/\.(?:c?js|ts)$/.test(file)) fs.rmSync(file);
  generateProtoTypes();
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  fs.copyFileSync(
    'shared/plumbing/benchmarks/catalogue.tsv',
    'dist/shared/plumbing/benchmarks/catalogue.tsv',
  );
  fs.chmodSync('dist/cli/bin.js', 0o755);
  await bundlePages();
  await bundleWorker('dist/node-agent/worker.js');
  await bundleWorker('dist/library/stability/worker.js');
  await bundleWorker('dist/library/stability/design-worker.js');
  await bundleCommand();
}

const TOOLS = ['build.mjs', 'package-lock.json'];
await ifStale('node_modules/.firefold-stamp', ['package-lock.json'], install);
await ifStale(
  'dist/.kernel-stamp',
  [
    ...TOOLS,
    ...['assembly', 'compile.mjs', 'constants.ts'].map((name) => `shared/science/kernel/${name}`),
    'shared/science/lattices',
  ],
  compileKernels,
);
await ifStale(
  'dist/.typescript-stamp',
  [
    ...TOOLS,
    'tsconfig.json',
    'cli',
    'coordinator',
    ...filesIn('library').filter((file) => file.endsWith('.ts')),
    'node-agent',
    'proto/firefold',
    'shared',
  ],
  compileTypeScript,
);
