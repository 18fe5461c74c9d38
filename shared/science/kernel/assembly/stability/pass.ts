// One pass over a circuit, for eight sequences at once. ../../../stability/program.ts writes the program.
//
// A slot holds a set of folds, as two numbers for each sequence:
//
//   | 8 × f64: the sum of their Boltzmann weights | 8 × i32: their lowest energy |
//
// An instruction is the addresses of four slots, and means: target = without + factor × with.
// For the lowest energies, + is the minimum and × is the sum.

import { annex, openAnnex } from '../annex';

const INSTRUCTION_BYTES: usize = 16;

/** Makes room for the slots and the program, and returns its address. */
export function openSlots(bytes: usize): usize {
  openAnnex(bytes);
  return annex();
}

// @inline
function weigh(without: v128, factor: v128, withIt: v128): v128 {
  return f64x2.add(without, f64x2.mul(factor, withIt));
}

// @inline
function lower(without: v128, factor: v128, withIt: v128): v128 {
  return i32x4.min_s(without, i32x4.add(factor, withIt));
}

// @inline
function run(start: usize, end: usize, findsLowest: bool): void {
  for (let at = start; at < end; at += INSTRUCTION_BYTES) {
    const target = load<usize>(at);
    const without = load<usize>(at, 4);
    const factor = load<usize>(at, 8);
    const withIt = load<usize>(at, 12);
    // These are spelt out because an offset must be a literal to cost nothing.
    v128.store(target, weigh(v128.load(without, 0), v128.load(factor, 0), v128.load(withIt, 0)), 0);
    v128.store(
      target,
      weigh(v128.load(without, 16), v128.load(factor, 16), v128.load(withIt, 16)),
      16,
    );
    v128.store(
      target,
      weigh(v128.load(without, 32), v128.load(factor, 32), v128.load(withIt, 32)),
      32,
    );
    v128.store(
      target,
      weigh(v128.load(without, 48), v128.load(factor, 48), v128.load(withIt, 48)),
      48,
    );
    if (!findsLowest) continue;
    v128.store(
      target,
      lower(v128.load(without, 64), v128.load(factor, 64), v128.load(withIt, 64)),
      64,
    );
    v128.store(
      target,
      lower(v128.load(without, 80), v128.load(factor, 80), v128.load(withIt, 80)),
      80,
    );
  }
}

export function runProgram(start: usize, end: usize): void {
  run(start, end, true);
}

/** As `runProgram`, but leaves out the lowest energies, which are a third of the work. */
export function runWeights(start: usize, end: usize): void {
  run(start, end, false);
}
