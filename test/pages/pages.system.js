import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { fastaOf } from '../support/batches.js';
import { launchBrowser, openPage } from '../support/browser.js';
import { runningCluster } from '../support/cluster.js';
import { eventually, result, scratch, start, succeeds } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

const HOSTILE = '</script><script>alert(1)</script> <img src=x onerror=alert(2)> \x1b[31m';
const browser = await launchBrowser();
test.after.always(() => browser.close());

async function openReport(t, args, { input, ...options } = {}) {
  const out = scratch(t);
  const folded = await result([...args, '--out', out], { input });
  const url = pathToFileURL(path.join(out, 'report.html')).href;
  const opened = await openPage(browser, url, options);
  t.teardown(() => opened.page.close());
  return { ...opened, folded, url };
}

const figure = (page, name) =>
  page.locator('.figures div', { hasText: name }).locator('dd').textContent();
const overflows = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
const isAnyTableCut = (page) =>
  page
    .locator('.scroller')
    .evaluateAll((all) => all.some((one) => one.scrollWidth > one.clientWidth));
const picture = (page) => page.evaluate(() => document.querySelector('canvas').toDataURL());

/** The share of the canvas that has the colour of hydrophobic residues, in any light. */
function orangeShare(page) {
  return page.evaluate(() => {
    const context = new OffscreenCanvas(200, 200).getContext('2d');
    context.drawImage(document.querySelector('canvas'), 0, 0, 200, 200);
    const { data } = context.getImageData(0, 0, 200, 200);
    return data.filter((red, at) => at % 4 === 0 && red > data[at + 2] + 80).length / 200 ** 2;
  });
}

for (const [id, width] of [
  ['HP1-cubic', 1280],
  ['R1', 380],
]) {
  test.serial(
    `the report of ${id} shows its fold, offline and without errors, at ${width} px`,
    async (t) => {
      const { page, requests, errors, folded, url } = await openReport(
        t,
        ['fold', '--benchmark', id],
        { viewport: { width, height: 900 } },
      );
      t.is(await figure(page, 'Energy'), `−${-folded.energy}`);
      t.is(await page.locator('.map .contact').count(), -folded.energy);
      t.is(await page.locator('.energy .trace').count(), 1);
      t.is(await page.locator('.replay code').textContent(), folded.replay);
      t.true((await orangeShare(page)) > 0.01);
      t.false(await overflows(page));

      const before = await picture(page);
      await page.locator('canvas').hover();
      await page.mouse.down();
      await page.mouse.move(width / 4, 400, { steps: 3 });
      await page.mouse.up();
      const turned = await eventually(async () =>
        [await picture(page)].find((now) => now !== before),
      );
      const contacts = page.getByLabel('Show contacts');
      t.is(await contacts.isChecked(), id === 'HP1-cubic', 'many contacts start hidden');
      await contacts.click();
      t.true((await picture(page)) !== turned, 'contacts can be shown and hidden');
      const whole = await orangeShare(page);
      await page.getByLabel('Follow the chain').fill('8');
      t.true((await orangeShare(page)) < whole / 2, 'the chain can be drawn up to a residue');
      t.deepEqual([requests, errors], [[url], []]);
    },
  );
}

test.serial(
  'a square fold is drawn flat, each of the best can be chosen, and a header stays text',
  async (t) => {
    const args = ['fold', '-', '--lattice', 'square', '--top', 3, '--max-intervals', 5];
    const { page, errors, folded } = await openReport(t, args, {
      input: `>${HOSTILE}\n${sequenceOf('2D20')}\n`,
    });
    t.is(await page.locator('.flat .residue').count(), 20);
    t.is(await page.locator('h1').textContent(), '</script><script>alert(1)</script>');
    t.is(
      await page.locator('.description').textContent(),
      '<img src=x onerror=alert(2)> \\u001b[31m',
    );
    await page.locator('select').selectOption({ index: 2 });
    t.is(await page.locator('.moves code').textContent(), folded.folds[2].moves);
    t.is(await page.locator('.flat .contact').count(), -folded.folds[2].energy);
    await page.getByLabel('Follow the chain').fill('5');
    t.is(await page.locator('.flat .residue').count(), 5);
    t.deepEqual(errors, []);
  },
);

test.serial('without a canvas, the report of a scored fold still draws it', async (t) => {
  const before = () => void (HTMLCanvasElement.prototype.getContext = () => null);
  const { page, errors } = await openReport(t, ['score', 'MKDLF', 'FRUB'], { before });
  t.is(await page.locator('.flat .residue').count(), 5);
  t.deepEqual(errors, []);
});

test.serial('the live page follows a job, behind the token and through a restart', async (t) => {
  const cluster = await runningCluster(t, 0, { env: { FIREFOLD_TOKEN: 'sesame' } });
  const status = async (route, init) => (await fetch(cluster.http + route, init)).status;
  t.deepEqual(
    [
      await status('/'),
      await status('/snapshot'),
      await status('/snapshot', { headers: { authorization: 'Bearer x' } }),
    ],
    [401, 401, 401],
  );
  t.is(
    await status('/snapshot', { method: 'POST', headers: { authorization: 'Bearer sesame' } }),
    405,
  );

  const httpCredentials = { username: 'anyone', password: 'sesame' };
  const { page, requests, errors } = await openPage(browser, cluster.http, {
    httpCredentials,
    viewport: { width: 380, height: 700 },
  });
  t.teardown(() => page.close());
  await page.getByText('No job has been submitted').waitFor();
  const submit = (input) =>
    succeeds(
      cluster.client(
        ['fold', '-', '--lattice', 'fcc', '--time', '5m', '--population', 4, '--detach'],
        { input },
      ),
    );
  await submit(`>${HOSTILE}\n${sequenceOf('3mse')}\n`);
  await page.locator('.banner', { hasText: 'waiting for agents' }).waitFor();
  await cluster.startAgent('--name', '<b>agent</b>');
  await page
    .locator('.agents tr', { hasText: /<b>agent<\/b>working14 members[\d.]+[kM]\/s/ })
    .waitFor();
  t.is(await page.locator('h1').textContent(), '</script><script>alert(1)</script>');
  t.regex(await figure(page, 'Time spent waiting'), /^\d+\.\d%$/);
  t.true((await page.locator('.spread .bar').count()) > 0);
  t.regex(await page.locator('.jobs tbody tr').textContent(), /runningfold.*min$/);
  t.is(await page.locator('.throughput .trace').count(), 1);
  t.false(await isAnyTableCut(page));
  t.true((await orangeShare(page)) > 0.01);
  const before = await picture(page);
  await eventually(async () => (await picture(page)) !== before);
  t.false(await overflows(page));
  t.deepEqual(errors, []);

  // With no more than a thread for each, jobs run whole.
  await submit('>second\nHPPH\n');
  await page.locator('.agents tr', { hasText: /working1jobs on \d threads?/ }).waitFor();

  await cluster.coordinator.signal('SIGKILL');
  await page.locator('.banner', { hasText: 'Reconnecting' }).waitFor();
  await cluster.startCoordinator();
  await page.locator('.banner').waitFor({ state: 'hidden' });
  await page.evaluate(() => [...document.querySelectorAll('.jobs a')].at(-1).click());
  await page.locator('h1', { hasText: 'second' }).waitFor();
  // The browser itself logs each poll that the dead coordinator refused.
  t.deepEqual(
    errors.filter((error) => !error.includes('net::ERR_')),
    [],
  );
  t.deepEqual(
    requests.filter((url) => !url.startsWith(`${cluster.http}/`)),
    [],
  );
});

test.serial('the live page lists every running job, and how far a batch has come', async (t) => {
  const cluster = await runningCluster(t, 0);
  await cluster.startAgent('--threads', 2);
  for (const name of ['one', 'two', 'three']) {
    await succeeds(
      cluster.client(['fold', '-', '--time', '5m', '--detach'], { input: `>${name}\nH30\n` }),
    );
  }
  const { page, errors } = await openPage(browser, cluster.http);
  t.teardown(() => page.close());
  await eventually(
    async () => (await page.locator('.jobs tr', { hasText: /running.*−\d/ }).count()) === 3,
  );
  await page.locator('.agents tr', { hasText: 'jobs on 2 threads' }).waitFor();
  await succeeds(
    cluster.client(['fold', '-', '--time', '0.3', '--detach'], { input: fastaOf(200, 40) }),
  );
  await page.locator('.batches tr', { hasText: /[1-9]\d* of 200[\d.]+ (?:s|min)/ }).waitFor();
  await page.locator('.jobs .state', { hasText: 'ended at its time limit' }).first().waitFor();
  t.deepEqual(errors, []);
});

test.serial("a batch's index sorts, filters, pages and links, and names stay text", async (t) => {
  const out = scratch(t);
  const input = `>${HOSTILE}\nH27\n>=1+1,"x"\nH8\n${fastaOf(1000, 6)}`;
  const flags = [
    '--population',
    1,
    '--interval',
    20_000,
    '--max-intervals',
    1,
    '--files',
    'report',
  ];
  await succeeds(start(['fold', '-', ...flags, '--out', out], { input }));
  const url = pathToFileURL(path.join(out, 'index.html')).href;
  const { page, requests, errors } = await openPage(browser, url, {
    viewport: { width: 380, height: 700 },
  });
  t.teardown(() => page.close());
  const column = (number) => page.locator(`tbody td:nth-child(${number})`).allTextContents();
  t.deepEqual((await column(2)).slice(0, 3), [
    '</script><script>alert(1)</script>',
    '=1+1,"x"',
    'r1',
  ]);
  t.false((await overflows(page)) || (await isAnyTableCut(page)));
  t.is(await page.locator('.sequence-cell').nth(1).textContent(), 'H'.repeat(8));
  t.is(await page.locator('.energies .chart, .scatter .dots').count(), 2);

  await page.getByRole('button', { name: 'Energy' }).click();
  await page.getByRole('button', { name: 'Energy' }).click();
  const energies = (await column(4)).map((text) => Number(text.replace('−', '-')));
  t.deepEqual(
    energies,
    energies.toSorted((a, b) => b - a),
  );
  await page.getByRole('button', { name: 'Next' }).click();
  t.deepEqual(await column(1), ['2', '1']);
  await page.getByLabel('Filter').fill('R100');
  t.deepEqual((await column(2)).sort(), ['r100', 'r1000']);
  t.deepEqual([requests, errors], [[url], []]);
  await page.getByRole('link', { name: 'r1000' }).click();
  await page.locator('h1', { hasText: 'r1000' }).waitFor();
});

test.serial(
  'a 3D fold names the residue under the pointer, opens up, and saves what it shows',
  async (t) => {
    const { page, errors } = await openReport(t, ['score', 'MKVLAWCFE', 'FRBUFLBU']);
    const canvas = page.locator('canvas');
    const { x, y, width, height } = await canvas.boundingBox();
    const names = new Set();
    for (let at = 0; at < 100 && names.size < 2; at++) {
      await page.mouse.move(x + width * (0.3 + 0.04 * (at % 10)), y + height * (0.3 + 0.004 * at));
      names.add(await canvas.getAttribute('title'));
      for (const none of ['', null]) names.delete(none);
    }
    t.regex([...names].join(), /^[A-Z][a-z]{2}\d,[A-Z][a-z]{2}\d$/);

    const saved = async (panel, format) => {
      const download = page.waitForEvent('download');
      await page.locator(panel).getByLabel(`Save as ${format}`).click();
      return readFileSync(await (await download).path());
    };
    const savedResidues = async () =>
      String(await saved('.fold', 'SVG')).match(/class="residue"/g).length;
    t.is(await savedResidues(), 9);
    await page.getByLabel('Only hydrophobic').check();
    t.is(await savedResidues(), 7);
    await page.getByLabel('Cut open').fill('50');
    t.true((await savedResidues()) < 7);
    for (const panel of ['.fold', '.map']) {
      const png = await saved(panel, 'PNG');
      t.true(png.subarray(1, 4).toString() === 'PNG' && png.readUInt32BE(16) > 1000);
    }
    t.deepEqual(errors, []);
  },
);

test.serial('every kind of figure file opens in a browser', async (t) => {
  for (const [args, selector, count] of [
    [['exact', 'HPHPPHHPH', '--lattice', 'square'], '.residue', 9],
    [['fold', 'H12', '--max-intervals', 1], '.residue', 12],
    [['thermo', 'HPHPPHHPH', '--exact'], '.trace', 8],
    [['stability', 'WCKCIDNGKT', '--lattice', 'square', '--mutants'], 'g > rect', 190],
  ]) {
    const file = path.join(scratch(t), 'figure.svg');
    await succeeds(start([...args, '--out', file]));
    const { page, errors, requests } = await openPage(browser, pathToFileURL(file).href);
    t.deepEqual([await page.locator(selector).count(), errors, requests.length], [count, [], 1]);
    await page.close();
  }
});
