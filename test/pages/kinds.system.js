import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { launchBrowser, openPage } from '../support/browser.js';
import { runningCluster } from '../support/cluster.js';
import { result, scratch } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

let browser;
test.before(async () => (browser = await launchBrowser()));
test.after.always(() => browser.close());

async function reportOf(t, command) {
  const out = scratch(t);
  const found = await result([...command, '--out', out]);
  return { found, ...(await openPage(browser, pathToFileURL(path.join(out, 'report.html')).href)) };
}

const figure = (page, name) =>
  page
    .locator('.figures div', { has: page.getByText(name, { exact: true }) })
    .locator('dd')
    .textContent();

test.serial('the report of a proof gives the bound, what it rests on, and the count', async (t) => {
  const { page, errors } = await reportOf(t, ['exact', sequenceOf('2D20'), '--count']);
  t.deepEqual(
    await Promise.all(
      ['Lower bound', 'Optimal', 'Optimal folds'].map((name) => figure(page, name)),
    ),
    ['−11', 'proven', '1,697'],
  );
  t.regex(await page.locator('.replay .note').textContent(), /rests on exhaustive threading/);
  t.deepEqual(errors, []);
});

test.serial(
  'the triangular lattice is drawn flat, with bonds of one length, and the others solid',
  async (t) => {
    const { page } = await reportOf(t, ['fold', sequenceOf('2D20'), '--lattice', 'triangular']);
    const lengths = await page
      .locator('.backbone')
      .evaluateAll((bonds) => bonds.map((bond) => Math.round(bond.getTotalLength())));
    t.deepEqual(lengths, new Array(19).fill(40));
    for (const lattice of ['bcc', 'diamond']) {
      const solid = await reportOf(t, [
        'fold',
        sequenceOf('2D20'),
        '--lattice',
        lattice,
        '--max-intervals',
        3,
      ]);
      t.deepEqual([await solid.page.locator('canvas').count(), solid.errors], [1, []]);
      t.is(await figure(solid.page, 'Contacts'), String(-solid.found.energy));
    }
  },
);

test.serial(
  'the report of thermo has every curve with its band, and two folds for each peak',
  async (t) => {
    const { page, errors, found } = await reportOf(t, [
      'thermo',
      'HPHPHHPHPHHPPH',
      '--seed',
      1,
      '--max-intervals',
      80,
    ]);
    const counts = await Promise.all(
      ['.band', '.level', '.peak canvas'].map((selector) => page.locator(selector).count()),
    );
    t.deepEqual(counts, [8, 9, 2 * found.peaks.length]);
    t.notRegex(await page.locator('.curves').innerHTML(), /NaN/);
    t.deepEqual([await figure(page, 'Converged'), errors], ['yes', []]);

    const early = await reportOf(t, [
      'thermo',
      sequenceOf('HP1-cubic'),
      '--seed',
      1,
      '--max-intervals',
      1,
    ]);
    t.regex(await early.page.locator('.banner').textContent(), /^Not converged/);
    t.deepEqual(early.errors, []);
  },
);

test.serial('the live page shows an estimate as it forms, and a proof as it goes', async (t) => {
  const cluster = await runningCluster(t, 1);
  const [{ jobId }] = await cluster.results([
    'exact',
    'MKVLAWCFEEKDAGTYLIRS'.repeat(2),
    '--time',
    '5m',
    '--detach',
  ]);
  const { page, errors } = await openPage(browser, cluster.http);
  await page.getByText('not proven').waitFor();
  await cluster.results(['cancel', jobId]);
  await cluster.results(['thermo', sequenceOf('2D24'), '--time', '5m', '--detach']);
  const curve = page.locator('.heatCapacity .band');
  const first = await curve.getAttribute('d');
  await page.waitForFunction(
    (before) => document.querySelector('.heatCapacity .band').getAttribute('d') !== before,
    first,
  );
  t.deepEqual(errors, []);
});

test.serial(
  'the report of a stability has a cell for every mutant, red where it is less stable',
  async (t) => {
    const { found, page, errors } = await reportOf(t, [
      'stability',
      'WCKCIDNGKT',
      '--lattice',
      'square',
      '--energy',
      'mj85a',
      '--mutants',
    ]);
    t.deepEqual(
      [await figure(page, 'ΔG'), await figure(page, 'Folded fraction')],
      ['1.905', '0.1296'],
    );
    const cells = await page
      .locator('.heat-map rect')
      .evaluateAll((all) => all.map((cell) => [cell.textContent, cell.getAttribute('fill')]));
    t.is(cells.length, 190);
    for (const [at, { from, position, to, deltaDeltaG }] of found.mutants.entries()) {
      const [title, [red, , blue]] = [cells[at][0], cells[at][1].match(/\d+/g)];
      t.true(
        title.startsWith(`${from}${position}${to}:`) && (red - blue) * deltaDeltaG >= 0,
        title,
      );
    }
    t.deepEqual(errors, []);
  },
);

test.serial('the report of a design lists its sequences, and says what was shown', async (t) => {
  const { found, page, errors } = await reportOf(t, [
    'design',
    'FRBUFLB',
    '--box',
    '2x2x2',
    '--top',
    3,
    '--max-intervals',
    3,
  ]);
  t.deepEqual(await page.locator('.designs td:first-child').allTextContents(), found.sequences);
  t.true((await page.locator('.designs .note').textContent()).includes(found.verdict));
  t.deepEqual(errors, []);
});
