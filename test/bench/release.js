// Earlier releases, built in a scratch folder, as yardsticks for this checkout.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/processes.js';

export const RELEASES = { first: 'fb0e4a3', latest: '633a676' };

/** Returns its root. Its own build does nothing once it is up to date. */
export function buildRelease(commit = RELEASES.latest) {
  const root = path.join(ROOT, 'node_modules/.cache', `firefold-${commit}`);
  if (!existsSync(path.join(root, 'build.mjs'))) {
    mkdirSync(root, { recursive: true });
    const input = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: 2 ** 26 });
    execFileSync('tar', ['-x', '-C', root], { input });
  }
  execFileSync(process.execPath, [path.join(root, 'build.mjs')], { stdio: 'inherit' });
  return root;
}
