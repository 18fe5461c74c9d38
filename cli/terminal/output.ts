// Results go to stdout; everything else goes to stderr.

import { type Log, SILENT } from '../../shared/plumbing/log/log.js';
import { printable } from '../../shared/text.js';

const ERASE_LINE = '\r\x1b[K';
let hasLiveLine = false;

export const isInteractive = process.stderr.isTTY && process.env.TERM !== 'dumb';

function eraseLiveLine(): void {
  if (hasLiveLine) process.stderr.write(ERASE_LINE);
  hasLiveLine = false;
}

/** A line that the next one overwrites. */
export function showLiveLine(line: string): void {
  process.stderr.write(ERASE_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
  hasLiveLine = true;
}

export function print(text: string): void {
  eraseLiveLine();
  process.stdout.write(text);
}

export function tell(line: string): void {
  eraseLiveLine();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(line: string): void {
  tell(`warning: ${line}`);
}

/** The log of a run on one machine, whose user needs to hear only of trouble. */
export const TROUBLE_LOG: Log = { ...SILENT, warn, error: warn };
