import { readFileSync } from 'node:fs';

/** The rows of a tab-separated file, as objects keyed by its first line. */
export function readTsv(file) {
  const [heading, ...rows] = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(heading.map((key, column) => [key, row[column]])));
}
