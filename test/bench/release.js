// The first release, built in a scratch folder, as the yardstick for this one.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/processes.js';

const COMMIT = 'fb0e4a3';

/** Returns its root. Its own build does nothing once it is up to date. */
export function buildRelease() {
  const root = path.join(ROOT, 'node_modules/.cache', `firefold-${COMMIT}`);
  if (!existsSync(path.join(root, 'build.mjs'))) {
    mkdirSync(root, { recursive: true });
    const input = execFileSync('git', ['archive', COMMIT], { cwd: ROOT, maxBuffer: 2 ** 26 });
    execFileSync('tar', ['-x', '-C', root], { input });
  }
  execFileSync(process.execPath, [path.join(root, 'build.mjs')], { stdio: 'inherit' });
  return root;
}
