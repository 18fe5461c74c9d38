// A page is one HTML file: its style, its data and its script are all inline.

import { readFileSync } from 'node:fs';
import { printable } from '../../text.js';

/** The live page asks its own server for snapshots. Nothing else may be loaded. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'";

const assets = new Map<string, string>();

function asset(name: string): string {
  const text =
    assets.get(name) ?? readFileSync(new URL(`./assets/${name}`, import.meta.url), 'utf8');
  assets.set(name, text);
  return text;
}

function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function renderPage(
  page: 'report' | 'live' | 'batch',
  title: string,
  data: unknown,
): string {
  const json = printable(JSON.stringify(data)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${asset('style.css')}</style>
</head>
<body>
<main></main>
<noscript>This page draws its figures with JavaScript.</noscript>
<script type="application/json" id="data">${json}</script>
<script>${asset(`${page}.js`)}</script>
</body>
</html>
`;
}
