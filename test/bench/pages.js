// How the pages answer in headless Chromium, which has no graphics card and renders in software.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { withCleanup } from '../../dist/shared/lifetime.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { runningCluster } from '../support/cluster.js';
import { result, scratch } from '../support/processes.js';
import { flagsOf, inTurn, printTable, seeds, timed, unseenChain } from './measure.js';

/** Resolves once the frame after the next has begun, so the next has been drawn. */
const drawn = (page) =>
  page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );

async function inMs(action) {
  const [value, seconds] = await timed(action);
  return [1000 * seconds, value];
}

async function measure(browser, url) {
  const [openMs, page] = await inMs(async () => {
    const { page } = await openPage(browser, url);
    await page.locator('canvas').waitFor();
    await drawn(page);
    return page;
  });
  await page.getByLabel('Show contacts').check();
  await page.locator('canvas').hover();
  await page.mouse.down();
  const drags = await inTurn(seeds(40), (step) =>
    inMs(async () => {
      await page.mouse.move(300 + 5 * step, 400);
      await drawn(page);
    }),
  );
  await page.close();
  return [openMs / 1000, Math.round(Math.max(...drags.map(([ms]) => ms)))];
}

export function pages() {
  return withCleanup(async (defer) => {
    const t = { teardown: defer };
    const browser = await launchBrowser();
    defer(() => browser.close());
    const cluster = await runningCluster(t, 1);
    const rows = await inTurn([200, 2000], async (length) => {
      const command = flagsOf(unseenChain('fcc', 'berrera', length));
      const out = scratch(t);
      await result([...command, '--time', 1, '--out', out]);
      const report = await measure(browser, pathToFileURL(path.join(out, 'report.html')).href);
      const [{ jobId }] = await cluster.results([...command, '--time', 60, '--detach']);
      await cluster.reached(5);
      const live = await measure(browser, cluster.http);
      await cluster.results(['cancel', jobId]);
      return [
        ['report', length, ...report],
        ['live', length, ...live],
      ];
    });
    printTable(
      'The pages, on FCC folds with all their contacts shown',
      ['Page', 'Residues', 'Seconds to open', 'Slowest of 40 drags, ms'],
      rows.flat(),
    );
  });
}
