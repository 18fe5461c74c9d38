import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

export function launchBrowser() {
  const candidates = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('install Chromium, or set CHROMIUM to its path');
  // No name resolves, so that neither the page nor the browser itself can reach beyond loopback.
  const offline = [
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--no-proxy-server',
    '--disable-quic',
  ];
  return chromium.launch({ executablePath, args: offline });
}

/** A page, with all that it requests and all that goes wrong on it. */
export async function openPage(browser, url, { before, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
  page.setDefaultTimeout(60_000);
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('dialog', (dialog) => errors.push(`dialog: ${dialog.message()}`));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  if (before) await page.addInitScript(before);
  await page.goto(url);
  return { page, requests, errors };
}
