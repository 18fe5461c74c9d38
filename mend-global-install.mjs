// Works round a fault of npm's in `npm install --global git+URL`.
//
// npm builds a git package by running `npm install` in a temporary clone. That inner command
// inherits --global, so it replaces the package's new global folder, dependencies and all, with a
// link to the clone. npm then deletes the clone. This script runs after the inner command, when npm
// is about to unpack the built package. It puts back a real folder with the dependencies.

import * as fs from 'node:fs';
import path from 'node:path';

const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
const clone = fs.realpathSync('.');
const isTemporaryClone = /[\\/]_cacache[\\/]tmp[\\/]git-clone[^\\/]*$/.test(clone);
const isInnerCommand = '_PACOTE_NO_PREPARE_' in process.env;

if (isTemporaryClone && !isInnerCommand && prefix && name) {
  const folder = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (fs.existsSync(folder) && fs.realpathSync(folder) === clone) {
    fs.unlinkSync(folder);
    /** @type {{ packages: Record<string, { dev?: boolean }> }} */
    const { packages } = JSON.parse(fs.readFileSync('package-lock.json', 'utf8'));
    for (const [place, { dev }] of Object.entries(packages)) {
      if (place && !dev && fs.existsSync(place)) {
        fs.cpSync(place, path.join(folder, place), { recursive: true });
      }
    }
  }
}
