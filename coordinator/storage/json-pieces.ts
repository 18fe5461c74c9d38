// Writes large JSON a little at a time, so that the event loop has turns in between.

import { nextTurn } from '../../shared/pacing.js';

/** A list that is longer than this is written item by item. */
const LONGEST_WHOLE_LIST = 16;

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value?.constructor === Object;
}

/** Joined, these are what `JSON.stringify` gives. */
function* fragmentsOf(value: unknown): Generator<string> {
  if (Array.isArray(value) && value.length > LONGEST_WHOLE_LIST) {
    for (const [at, item] of value.entries()) {
      yield `${at === 0 ? '[' : ','}${JSON.stringify(item ?? null)}`;
    }
    yield ']';
  } else if (isPlainObject(value)) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    yield '{';
    for (const [at, [name, field]] of fields.entries()) {
      yield `${at === 0 ? '' : ','}${JSON.stringify(name)}:`;
      yield* fragmentsOf(field);
    }
    yield '}';
  } else yield JSON.stringify(value);
}

/** The JSON in pieces of about `length` characters. The value must not change meanwhile. */
export async function jsonInPieces(value: unknown, length: number): Promise<Buffer[]> {
  const pieces: Buffer[] = [];
  let text = '';
  for (const fragment of fragmentsOf(value)) {
    if (text.length + fragment.length > length && text !== '') {
      pieces.push(Buffer.from(text));
      text = '';
      await nextTurn();
    }
    text += fragment;
  }
  return [...pieces, Buffer.from(text)];
}
