// Which sequences a design may use, and the random changes that keep to that.

import type { Conditions } from '../stability/weighing.js';

export interface Rules extends Conditions {
  /** The kinds of residue that a free position may get. */
  allowed: number[];
  /** The positions that the user has not fixed. */
  free: number[];
  /** A sequence that keeps to the rules. */
  example: Uint8Array;
  /** If true, the free positions may only exchange their residues. */
  keepsComposition: boolean;
}

/** Uniform in [0, 1). */
export type Random = () => number;

/** SplitMix32, keyed so that a round's stream depends on nothing but the seed and its number. */
export function randomStream(seed: number, round: number): Random {
  let state = 0;
  const next = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (bits ^ (bits >>> 15)) >>> 0;
  };
  for (const key of [seed / 2 ** 32, seed, round]) state = next() ^ key;
  return () => next() / 2 ** 32;
}

function anyOf(items: readonly number[], random: Random): number {
  return items[Math.floor(random() * items.length)];
}

/** One substitution or exchange. It may happen to change nothing. */
export function changed(rules: Rules, kinds: Uint8Array, random: Random): Uint8Array {
  const { free, allowed, keepsComposition } = rules;
  const next = kinds.slice();
  if (free.length === 0) return next;
  const position = anyOf(free, random);
  const others = (keepsComposition ? free : allowed).filter(
    (other) => (keepsComposition ? kinds[other] : other) !== kinds[position],
  );
  if (others.length === 0) return next;
  const other = anyOf(others, random);
  if (keepsComposition) [next[position], next[other]] = [kinds[other], kinds[position]];
  else next[position] = other;
  return next;
}

export function randomSequence(rules: Rules, random: Random): Uint8Array {
  const { free, allowed, keepsComposition } = rules;
  const kinds = rules.example.slice();
  free.forEach((position, at) => {
    const other = free[at + Math.floor(random() * (free.length - at))];
    if (keepsComposition) [kinds[position], kinds[other]] = [kinds[other], kinds[position]];
    else kinds[position] = anyOf(allowed, random);
  });
  return kinds;
}

/** Every sequence that one substitution at `position` gives, or one exchange with a later position. */
export function changesAt(rules: Rules, kinds: Uint8Array, position: number): Uint8Array[] {
  const own = kinds[position];
  return rules.keepsComposition
    ? rules.free
        .filter((other) => other > position && kinds[other] !== own)
        .map((other) => kinds.with(position, kinds[other]).with(other, own))
    : rules.allowed.filter((kind) => kind !== own).map((kind) => kinds.with(position, kind));
}
