// Results go to stdout; everything else goes to stderr.

import { type Log, SILENT } from '../../shared/plumbing/log/log.js';
import { printable } from '../../shared/text.js';

const ERASE_LINE = '\r\x1b[K';
const MOST_WARNINGS = 20;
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

/** Waits for a slow reader, so that the output does not pile up in memory. False if the reader has left. */
export function printAndWait(text: string): Promise<boolean> {
  eraseLiveLine();
  // Only the write itself can tell, since Node clears the error of stdout at once.
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

export function tell(line: string): void {
  eraseLiveLine();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(line: string): void {
  tell(`warning: ${line}`);
}

/** Warns of the first few things only, since a large file could have thousands of one kind. */
export function warnOfSome(): (line: string) => void {
  let count = 0;
  return (line) => {
    if (++count <= MOST_WARNINGS) warn(line);
    else if (count === MOST_WARNINGS + 1) warn('further warnings are left out');
  };
}

/** The log of a run on one machine, whose user needs to hear only of trouble. */
export const TROUBLE_LOG: Log = { ...SILENT, warn, error: warn };
