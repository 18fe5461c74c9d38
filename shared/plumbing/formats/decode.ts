// From bytes, as any editor or download left them, to text with plain line feeds.

import { gunzipSync } from 'node:zlib';
import { codeOf, InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';

export function tooLarge(): InputError {
  return new InputError(
    `it holds more than ${LIMITS.maxFileBytes / 2 ** 20} MiB; split it into smaller files`,
  );
}

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, at) => bytes[at] === byte);
}

export function isGzip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 0x1f, 0x8b);
}

export function damagedGzip(): InputError {
  return new InputError('it is a damaged gzip file; download or compress it again');
}

function decompress(bytes: Uint8Array): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.maxFileBytes });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw damagedGzip();
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero byte beside every ASCII character. */
export function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const isZero = (at: number): boolean => bytes[at] === 0;
  if (startsWith(bytes, 0xff, 0xfe) || (isZero(1) && isZero(3))) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || (isZero(0) && isZero(2))) return 'utf-16be';
  return undefined;
}

/** Its bytes 0x80 to 0x9F, where it differs from Latin-1. Node 20's own decoder gets them wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeCharacters(bytes: Uint8Array): string {
  const wide = wideEncodingOf(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Residues and numbers are ASCII, so a wrong guess of the code page can only misspell a name.
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
  }
}

export function normaliseText(text: string): string {
  // Byte-order marks also turn up in mid-file, where files were joined; DOS ends a file with ^Z.
  const visible = text
    .replace(/[\ufeff\u200b]+/g, '')
    .replace(/\r[\r\n]*/g, (breaks) =>
      breaks.includes('\n') ? breaks.replaceAll('\r', '') : '\n'.repeat(breaks.length),
    );
  return visible.endsWith('\x1a') ? visible.slice(0, -1) : visible;
}

export function decodeText(bytes: Uint8Array): string {
  const text = decodeCharacters(decompress(bytes));
  if (text.includes('\0') || text.startsWith('{\\rtf') || text.startsWith('%PDF')) {
    throw new InputError('it is not plain text; save it as text, in UTF-8 or UTF-16');
  }
  return normaliseText(text);
}

export interface Line {
  text: string;
  /** Not trimmed, so with the empty cells at its ends. */
  raw: string;
  number: number;
}

/** The lines that are neither blank nor comments, trimmed, one at a time. */
export function* contentLines(text: string, commentMarks = '#'): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const lineFeed = text.indexOf('\n', start);
    const end = lineFeed < 0 ? text.length : lineFeed;
    const raw = text.slice(start, end);
    const line = raw.trim();
    if (line && !commentMarks.includes(line[0])) yield { text: line, raw, number };
    start = end + 1;
  }
}
