import { randomFraction } from './random';
import { Table } from './table';

/** Keeps the product of two weights well inside the range of an f32. */
const MAX_EXPONENT: f32 = 30;

/** exp(−cost) within 6%, by writing the exponent field directly. Good enough to propose moves. */
// @inline
export function boltzmann(cost: f32): f32 {
  // Branches, because WebAssembly's min and max pay for their NaN rules.
  if (cost > MAX_EXPONENT) cost = MAX_EXPONENT;
  if (cost < -MAX_EXPONENT) cost = -MAX_EXPONENT;
  return reinterpret<f32>(i32(cost * f32(-0x800000 / Math.LN2)) + (127 << 23));
}

/** Draws an index in proportion to its weight, given the running totals of `count` weights. */
// @inline
export function drawWeighted(runningTotals: Table<f32>, count: i32): i32 {
  const threshold = f32(randomFraction()) * runningTotals[count - 1];
  let index = 0;
  for (let k = 0; k < count - 1; k++) index += i32(runningTotals[k] <= threshold);
  return index;
}
