import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, InputError, messageOf, within } from '../../errors.js';
import { decodeText, normaliseText, tooLarge } from '../formats/decode.js';
import { LIMITS } from '../../limits.js';
import { quote } from '../../text.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file; check the path',
  ENOTDIR: 'there is no such file; check the path',
  EISDIR: 'it is a directory; name a file in it',
  EACCES: 'permission is denied; make it readable',
};

/** Stops as soon as the input is known to be too large, so a pipe or device is safe too. */
async function readCapped(file: string): Promise<Uint8Array> {
  // Node's realpath stops following links after a synchronous stat of a pipe.
  if (file !== '-' && (await stat(file)).size > LIMITS.maxFileBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  const stream: AsyncIterable<Buffer> = file === '-' ? process.stdin : createReadStream(file);
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > LIMITS.maxFileBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** How messages refer to a file. */
export function placeOf(file: string): string {
  return file === '-' ? 'standard input' : quote(file, 200);
}

export function readFailure(file: string, error: unknown): InputError {
  return new InputError(
    `cannot read ${placeOf(file)}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}`,
  );
}

/** Reads and parses a text file, or stdin for "-". Any complaint names the file. */
export async function readTextFile<T>(file: string, parse: (text: string) => T): Promise<T> {
  const bytes = await readCapped(file).catch((error: unknown) => {
    throw readFailure(file, error);
  });
  return within(placeOf(file), () => parse(decodeText(bytes)));
}

export function namesFile(argument: string): boolean {
  if (argument === '-' || existsSync(argument)) return true;
  if (/^[A-Z]{2,}(?:\/[A-Z]{2,})+$/.test(argument)) return false;
  // A mistyped path should be reported as one, not as a strange sequence.
  return !/[>\n]/.test(argument) && /[/\\]|\.(?:[a-z][a-z\d]{1,5})$/.test(argument);
}

/** For an argument that is either the text itself or the name of a file that holds it. */
export async function readTextOrFile<T>(argument: string, parse: (text: string) => T): Promise<T> {
  return namesFile(argument) ? readTextFile(argument, parse) : parse(normaliseText(argument));
}

const pipes = new Map<string, Promise<string>>();

/** For a file that may be rotated. A pipe, as from `<(vault read …)`, can be read only once, and is remembered. */
export async function rereadTextFile<T>(file: string, parse: (text: string) => T): Promise<T> {
  const isPipe = file === '-' || (await stat(file).catch(() => undefined))?.isFIFO();
  if (isPipe && !pipes.has(file)) {
    pipes.set(
      file,
      readTextFile(file, (text) => text),
    );
  }
  const text = await pipes.get(file);
  return text === undefined
    ? readTextFile(file, parse)
    : within(quote(file, 200), () => parse(text));
}
