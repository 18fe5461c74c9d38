// Containers without a container runtime: the Dockerfile's files in a directory, and its commands
// as local processes of a user who is not root. Each container gets its own loopback address.

import {
  chmodSync,
  chownSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { ROOT, startProgram, succeeds } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';

const IS_ROOT = process.getuid() === 0;

function copy(from, to, rename) {
  const isIntoFolder = !statSync(from).isDirectory() && rename.endsWith('/');
  cpSync(from, isIntoFolder ? path.join(to, path.basename(from)) : to, {
    recursive: true,
    verbatimSymlinks: true,
  });
}

/** Follows the Dockerfile. The last stage's RUN, which installs Debian packages, is not run. */
export async function buildImage(directory) {
  const context = path.join(directory, 'context');
  for (const [, kept] of readFileSync('deploy/Dockerfile.dockerignore', 'utf8').matchAll(
    /^!(.*)/gm,
  )) {
    cpSync(path.join(ROOT, kept), path.join(context, kept), { recursive: true });
  }
  // Compiling the kernel again would take a minute. The build still does so if its sources differ.
  for (const compiled of ['dist/.kernel-stamp', 'dist/shared/science/kernel/wasm']) {
    cpSync(path.join(ROOT, compiled), path.join(context, compiled), { recursive: true });
  }
  let stage;
  for (const line of readFileSync('deploy/Dockerfile', 'utf8').replaceAll('\\\n', '').split('\n')) {
    const [instruction, ...words] = line.split(/\s+/);
    if (instruction === 'FROM') {
      stage = {
        name: words[2],
        root: path.join(directory, words[2] ?? 'image'),
        workdir: '/',
        env: {},
      };
    }
    if (instruction === 'WORKDIR') {
      mkdirSync(stage.root + (stage.workdir = words[0]), { recursive: true });
    }
    if (instruction === 'ENV') Object.assign(stage.env, Object.fromEntries([words[0].split('=')]));
    if (instruction === 'USER') stage.uid = parseInt(words[0]);
    if (instruction === 'ENTRYPOINT') stage.entrypoint = JSON.parse(words.join(' '));
    if (instruction === 'RUN' && stage.name) {
      await succeeds(
        startProgram('sh', ['-c', words.join(' ')], {
          cwd: stage.root + stage.workdir,
          env: { npm_config_prefer_offline: 'true' },
        }),
      );
    }
    if (instruction === 'COPY') {
      const origin = words[0].startsWith('--from=')
        ? path.join(directory, words.shift().slice('--from='.length))
        : context;
      const target = words.pop();
      for (const source of words) {
        copy(path.join(origin, source), stage.root + path.resolve(stage.workdir, target), target);
      }
    }
  }
  chmodSync(directory, 0o755);
  return stage;
}

/**
 * `mounts` maps a path in the container to { files } or to { directory }, which is kept.
 * `hosts` maps the names of other containers to their addresses.
 */
export function runContainer(
  image,
  { command, args = [], env, mounts = {}, address, hosts, uid = image.uid },
) {
  const places = Object.entries(mounts).map(([inside, { files = {}, directory }]) => {
    const outside = directory ?? mkdtempSync(`${image.root}-mount-`);
    mkdirSync(outside, { recursive: true });
    if (IS_ROOT) chownSync(outside, uid, uid);
    return { inside, outside, files };
  });
  const replacements = { '0.0.0.0': address, '/app/': `${image.root}/app/` };
  for (const [host, at] of Object.entries(hosts)) replacements[`${host}:`] = `${at}:`;
  for (const { inside, outside } of places) replacements[inside] = outside;
  const keys = Object.keys(replacements).sort((a, b) => b.length - a.length);
  const pattern = new RegExp(`(?<=^|//| )(?:${keys.join('|')})(?!//)`, 'g');
  const mapped = (text) => text.replace(pattern, (found) => replacements[found]);
  for (const { outside, files } of places) {
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(path.join(outside, name), mapped(text));
    }
  }

  const [program, ...rest] = [...(command ?? image.entrypoint), ...args].map(mapped);
  const variables = Object.entries({ ...image.env, ...env }).map(([name, value]) => [
    name,
    mapped(value),
  ]);
  return startProgram(program === 'nats-server' ? natsServerPath() : program, rest, {
    cwd: image.root + image.workdir,
    env: Object.fromEntries(variables),
    ...(IS_ROOT ? { uid, gid: uid } : {}),
  });
}
