import { randomFraction } from './random';
import { Table } from './table';

/** Keeps the product of two weights well inside the range of an f32. */
const MAX_EXPONENT: f32 = 30;
// Read as an integer, an f32 is nearly linear in its logarithm. These are that line's slope for
// exp(−cost), and its value at a cost of 0.
const BITS_PER_COST: f32 = f32(-0x800000 / Math.LN2);
const BITS_OF_ONE: i32 = 127 << 23;

/** exp(−cost) within 6%, by writing the exponent field directly. Good enough to propose moves. */
// @inline
export function boltzmann(cost: f32): f32 {
  // Branches, because WebAssembly's min and max pay for their NaN rules.
  if (cost > MAX_EXPONENT) cost = MAX_EXPONENT;
  if (cost < -MAX_EXPONENT) cost = -MAX_EXPONENT;
  return reinterpret<f32>(i32(cost * BITS_PER_COST) + BITS_OF_ONE);
}

/** `boltzmann` of four costs at once. */
// @inline
export function boltzmannOfLanes(costs: v128): v128 {
  const limited = f32x4.pmax(
    f32x4.pmin(costs, f32x4.splat(MAX_EXPONENT)),
    f32x4.splat(-MAX_EXPONENT),
  );
  const exponents = i32x4.trunc_sat_f32x4_s(f32x4.mul(limited, f32x4.splat(BITS_PER_COST)));
  return i32x4.add(exponents, i32x4.splat(BITS_OF_ONE));
}

/** Draws an index in proportion to its weight, given the running totals of `count` weights. */
// @inline
export function drawWeighted(runningTotals: Table<f32>, count: i32): i32 {
  const threshold = f32(randomFraction()) * runningTotals[count - 1];
  let index = 0;
  for (let k = 0; k < count - 1; k++) index += i32(runningTotals[k] <= threshold);
  return index;
}
