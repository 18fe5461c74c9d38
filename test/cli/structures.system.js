import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { runningCluster } from '../support/cluster.js';
import { result, scratch, startProgram, succeeds } from '../support/processes.js';
import { randomSequence, randomStream } from '../support/science.js';
import { chainOf, randomTrace, toCifEntry } from '../support/structures.js';

const random = randomStream(5);
const CHAIN = chainOf('A', randomSequence(random, AMINO_ACIDS, 40), randomTrace(random, 40));
const QUICK = ['--seed', 1, '--population', 2, '--max-intervals', 3];

function entryIn(t) {
  const directory = scratch(t);
  writeFileSync(path.join(directory, 'entry.cif'), toCifEntry([CHAIN]));
  return (name) => path.join(directory, name);
}

test.serial(
  'a fit starts a fold, and gemmi finds the same RMSD in the files of both',
  async (t) => {
    const file = entryIn(t);
    const fitted = await result([
      'fit',
      file('entry.cif'),
      '--lattice',
      'fcc',
      '--out',
      file('fit'),
    ]);
    const folded = await result([
      'fold',
      file('entry.cif'),
      '--start',
      file('fit/fold.cif'),
      ...QUICK,
      '--out',
      file('fold'),
    ]);
    t.true(folded.energy <= fitted.energy && folded.crmsd >= fitted.crmsd);
    for (const [name, { crmsd, drmsd }] of Object.entries({ fit: fitted, fold: folded })) {
      const args = ['test/cli/outside_rmsd.py', file('entry.cif'), file(`${name}/fold.pdb`)];
      const outside = JSON.parse(
        await succeeds(startProgram(process.env.SYSTEM_PYTHON ?? '/usr/bin/python3', args)),
      );
      t.true(
        Math.abs(outside.crmsd - crmsd) < 0.002 && Math.abs(outside.drmsd - drmsd) < 0.002,
        JSON.stringify([outside, crmsd, drmsd]),
      );
    }
    t.deepEqual(await result(['resume', file('fold')]), folded);
  },
);

test.serial('a job on a cluster keeps its real structure for a later watch', async (t) => {
  const file = entryIn(t);
  const cluster = await runningCluster(t, 1);
  const command = ['fold', CHAIN.sequence.slice(5), '--native', file('entry.cif'), ...QUICK];
  const [{ jobId }] = await cluster.results([...command, '--detach']);
  const { crmsd, drmsd, moves } = await result(command);
  t.true(crmsd > 0);
  t.like(await cluster.results(['watch', jobId]), [{ crmsd, drmsd, moves }]);
});

test.serial(
  'the report lays the real structure over the fold, and shows both contact maps',
  async (t) => {
    const file = entryIn(t);
    await result(['fit', file('entry.cif'), '--out', file('fit')]);
    const { crmsd } = JSON.parse(readFileSync(file('fit/result.json')));
    const browser = await launchBrowser();
    t.teardown(() => browser.close());
    const { page, errors } = await openPage(browser, pathToFileURL(file('fit/report.html')).href);
    t.is(
      await page.locator('.figures div', { hasText: 'cRMSD' }).locator('dd').textContent(),
      `${crmsd.toFixed(2)} Å`,
    );
    const near = CHAIN.points.flatMap((a, at) =>
      CHAIN.points.slice(at + 3).filter((b) => Math.hypot(...a.map((v, axis) => v - b[axis])) < 8),
    );
    t.is((await page.locator('.map .real').getAttribute('d')).split('M').length - 1, near.length);
    t.true((await page.locator('.map .contact').count()) > 0);
    const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
    const before = await picture();
    await page.getByLabel('Show the real structure').uncheck();
    t.true((await picture()) !== before);
    t.deepEqual(errors, []);
  },
);
