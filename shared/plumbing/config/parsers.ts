// Strict readers for settings, from which their convict formats are made. The built-in ones take
// "no" for true, "1e6" for 1 and "abc" for NaN.

import { LIMITS } from '../../limits.js';
import { parseSides } from '../../science/model/box.js';
import { areTemperatures } from '../../science/thermo/temperature-range.js';
import { grouped, listOf, parseDecimal } from '../../text.js';

export interface Parser<T> {
  /** Completes "must be …". */
  expects: string;
  /** Undefined if the value is not acceptable. */
  parse(value: unknown): T | undefined;
}

function toNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' ? parseDecimal(value.trim().replace('\u2212', '-')) : NaN;
}

export function numberWhere(expects: string, holds: (value: number) => boolean): Parser<number> {
  return {
    expects,
    parse: (value) => [toNumber(value)].find((number) => Number.isFinite(number) && holds(number)),
  };
}

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): Parser<number> {
  const range =
    most === Number.MAX_SAFE_INTEGER
      ? `from ${least} up, below 2^53`
      : `from ${least} to ${grouped(most)}`;
  return numberWhere(
    `a whole number ${range}`,
    (n) => Number.isInteger(n) && n >= least && n <= most,
  );
}

function textParser<T>(expects: string, parse: (text: string) => T | undefined): Parser<T> {
  return { expects, parse: (value) => (typeof value === 'string' ? parse(value) : undefined) };
}

export const text = textParser('text that is not empty', (value) => value || undefined);

export const letters = textParser('one-letter codes, such as AVILMFW', (value) =>
  /^[a-z]+$/i.test(value) ? [...new Set(value.toUpperCase())].join('') : undefined,
);

export function oneOf<const T extends string>(
  choices: readonly T[],
  synonyms: ReadonlyMap<string, T> = new Map(),
): Parser<T> {
  return textParser(
    listOf(choices),
    (value) =>
      choices.find((choice) => choice === value.toLowerCase()) ?? synonyms.get(value.toLowerCase()),
  );
}

export function orWord<T, const Word extends string>(
  parser: Parser<T>,
  word: Word,
): Parser<T | Word> {
  return {
    expects: `${parser.expects}, or ${word}`,
    parse: (value) => oneOf([word]).parse(value) ?? parser.parse(value),
  };
}

export function someOf<const T extends string>(choices: readonly T[]): Parser<T[]> {
  return textParser(`one or more of ${listOf(choices, 'and')}, with commas between`, (value) => {
    const names = value.split(',').map((name) => name.trim());
    const chosen = choices.filter((choice) => names.includes(choice));
    return chosen.length === new Set(names).size ? chosen : undefined;
  });
}

export const flag: Parser<boolean> = {
  expects: 'true or false',
  parse: (value) => {
    if (/^(?:true|yes|on|1)$/i.test(String(value))) return true;
    return /^(?:false|no|off|0)$/i.test(String(value)) ? false : undefined;
  },
};

const SECONDS_PER: [unit: RegExp, seconds: number][] = [
  [/^(?:ms|msecs?|milliseconds?)$/, 0.001],
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:m|mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:d|days?)$/, 86400],
];

/** A sum of parts such as 1h30m, with the largest unit first. NaN for any other text. */
function secondsIn(text: string): number {
  let [sum, unitBefore] = [0, Infinity];
  const rest = text.replace(
    /\s*(\+?[\d.]+(?:[eE][+-]?\d+)?)\s*([a-z]+)/gy,
    (_, amount: string, word: string) => {
      const [, unit = NaN] = SECONDS_PER.find(([pattern]) => pattern.test(word)) ?? [];
      sum += unit < unitBefore ? toNumber(amount) * unit : NaN;
      unitBefore = unit;
      return '';
    },
  );
  return rest.trim() === '' ? sum : NaN;
}

/** In seconds, which a bare number is too. */
export const duration: Parser<number> = {
  expects: 'a duration such as 500ms, 30s, 5m, 1h30m or 7d',
  parse: (value) => {
    const text = String(value).slice(0, 40);
    return [toNumber(text), secondsIn(text)].find((seconds) => seconds > 0 && seconds < Infinity);
  },
};

export const temperatures = textParser(
  `FROM:TO:COUNT, rising from above 0, with up to ${grouped(LIMITS.maxTemperatures)} in all, such as 0.2:2:50`,
  (value) => [value.split(':').map(toNumber)].find(areTemperatures),
);

export interface Address {
  host: string;
  port: number;
}

export const address = textParser(
  'HOST:PORT, such as 127.0.0.1:7400',
  (value): Address | undefined => {
    const match = /^(?:\[([\da-f:.]+)\]|([\w.-]*)):(\d{1,5})$/i.exec(value);
    if (!match || Number(match[3]) > 65535) return undefined;
    return { host: match[1] || match[2] || '127.0.0.1', port: Number(match[3]) };
  },
);

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export const addresses = textParser(
  'HOST:PORT, such as 127.0.0.1:7400, or several with commas',
  (value) => {
    const all = value.split(',').map((one) => address.parse(one.trim()));
    return all.every((one) => one !== undefined) ? all : undefined;
  },
);

export function formatAddresses(all: readonly Address[]): string {
  return all.map(formatAddress).join(',');
}

/** In bytes. As in Kubernetes, G is 1000³ and Gi is 1024³. */
export const size: Parser<number> = {
  expects: 'a size of 1MB or more, such as 500MB or 8Gi',
  parse: (value) => {
    const [, amount, prefix = '', isBinary] =
      /^(.*?)\s*(?:([KMGT])(i)?)?B?$/i.exec(String(value).slice(0, 40)) ?? [];
    const power = prefix ? 1 + 'KMGT'.indexOf(prefix.toUpperCase()) : 0;
    return [toNumber(amount) * (isBinary ? 1024 : 1000) ** power].find(
      (bytes) => bytes >= 1e6 && bytes < Infinity,
    );
  },
};

export const streamName = textParser('up to 64 letters, digits, - and _', (value) =>
  /^[\w-]{1,64}$/.test(value) ? value : undefined,
);

export const natsUrls = textParser(
  'a URL such as nats://127.0.0.1:4222, several with commas, or none',
  (value) => {
    if (value.toLowerCase() === 'none') return [];
    const urls = value
      .split(',')
      .map((url) => (url.includes('://') ? url.trim() : `nats://${url.trim()}`));
    const isValid = (url: string): boolean =>
      /^(?:nats|tls):/.test(url) && URL.canParse(url) && new URL(url).hostname !== '';
    return urls.every(isValid) ? urls.map((url) => new URL(url)) : undefined;
  },
);

/** Replacements by letter; an empty one drops the letter. */
export const substitutions = textParser('pairs such as X=A,B=N, or -= to drop gaps', (value) => {
  const pairs = value
    .toUpperCase()
    .split(',')
    .map((pair) => pair.trim());
  if (!pairs.every((pair) => /^[A-Z.-]=[A-Z]?$/.test(pair))) return undefined;
  return new Map(pairs.map((pair) => [pair[0], pair.slice(2)]));
});

export const box = textParser('two or three sides, such as 6x6 or 4x4x3', (value) =>
  parseSides(value)?.join('x'),
);

/** Letters by position, which counts from 1. */
export const fixedResidues = textParser(
  'distinct positions with their residues, such as 1=M,12=C',
  (value) => {
    const pairs = value
      .toUpperCase()
      .split(',')
      .map((pair) => /^\s*([1-9]\d{0,3})\s*[=:]\s*([A-Z])\s*$/.exec(pair));
    const fixed = new Map(
      pairs.flatMap((pair) => (pair ? [[Number(pair[1]), pair[2]] as const] : [])),
    );
    return fixed.size === pairs.length ? fixed : undefined;
  },
);
