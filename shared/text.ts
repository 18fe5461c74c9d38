// Users' text, made safe to show.

// Control characters drive terminals; the others break lines or reorder what is displayed.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out characters that a terminal or a line-based format would act on. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** JSON in which no character can drive a terminal. */
export function printableJson(value: unknown): string {
  return printable(JSON.stringify(value));
}

export function shorten(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
}

/** A piece of input as it appears in a message. */
export function quote(text: string, limit = 60): string {
  return `"${printable(shorten(text, limit))}"`;
}

/** NaN unless the text is a plain decimal number. Number() would also take "", "0x10" and "Infinity". */
export function parseDecimal(text: string): number {
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

export function listOf(items: readonly string[], conjunction = 'or'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** 1234567 as "1,234,567". The first call of toLocaleString would take 20 ms to load its data. */
export function grouped(count: number | string): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** 1234567 as "1.23M". */
export function compactCount(count: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, count * 1.0005)) / 3));
  if (power === 0) return String(Math.round(count));
  return `${(count / 1000 ** power).toPrecision(3)}${' kMGT'.charAt(power)}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(seconds < 1 ? 3 : 2)} s`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  if (seconds < 7200) return `${(seconds / 60).toFixed(1)} min`;
  if (seconds < 1e6) return `${(seconds / 3600).toFixed(1)} h`;
  return seconds < 1e8
    ? `${Math.round(seconds / 86400)} days`
    : `${(seconds / 31_557_600).toExponential(1).replace('+', '')} years`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    }
    row = next;
  }
  return row[b.length];
}

/** The known word that a misspelt one was probably meant to be. */
export function closestWord(word: string, known: readonly string[]): string | undefined {
  const typed = word.slice(0, 64).toLowerCase();
  const [closest] = known
    .map((candidate) => ({ candidate, edits: editDistance(typed, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= 2)
    .sort((a, b) => a.edits - b.edits);
  return closest?.candidate;
}

/** Without trailing zeros. */
export function significant(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

/** Near 1, it keeps the digits that tell it from 1. */
export function formatFraction(fraction: number): string {
  const nines = fraction < 1 ? Math.floor(-Math.log10(1 - fraction)) : 0;
  return fraction < 1e-4 && fraction > 0
    ? fraction.toExponential(2)
    : significant(fraction, Math.min(12, Math.max(4, nines + 2)));
}
