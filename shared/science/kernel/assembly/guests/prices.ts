// The price that each residue pays while it is a guest. The price rises while the residue is a
// guest and falls otherwise. So every residue, however buried, is a guest for the same share of the
// time.

import { length } from '../chain';
import { Table } from '../table';
import { MAX_RESIDUES } from '../variant';
import { guestCount, guestOf, sharedCells } from './occupants';
import { FIRST, PRICE_OF } from './residues';

/** The host reads and writes the prices here. */
export const savedPrices = changetype<Table<f32>>(memory.data((MAX_RESIDUES + 4) * 4, 16));
/**
 * The working prices are f64, because a slow anneal changes them by less than an f32 can resolve.
 */
const prices = changetype<Table<f64>>(memory.data((MAX_RESIDUES + 4) * 8, 16));
/** Fields have 16 bits, so a price need never be further from zero than this. */
const HIGHEST_PRICE: f64 = i16.MAX_VALUE;

export let priceTotal: f64 = 0;

/**
 * Adds `shift` to every price, and writes the prices as integers to PRICE_OF, where the moves read
 * them.
 */
function shiftPrices(shift: f64): void {
  let totals = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) {
    const address = prices.address + 8 * i;
    const shifted = f64x2.add(v128.load(address), f64x2.splat(shift));
    const pair = f64x2.pmin(
      f64x2.splat(HIGHEST_PRICE),
      f64x2.pmax(f64x2.splat(-HIGHEST_PRICE), shifted),
    );
    v128.store(address, pair);
    v128.store64_lane(4 * i, i32x4.trunc_sat_f64x2_s_zero(pair), 0, PRICE_OF + FIRST);
    totals = f64x2.add(totals, pair);
  }
  const spare = length & 1 ? prices[length] : 0;
  priceTotal = f64x2.extract_lane(totals, 0) + f64x2.extract_lane(totals, 1) - spare;
}

export function loadPrices(): void {
  for (let i = 0; i < length; i++) prices[i] = savedPrices[i];
  prices[length] = 0;
  shiftPrices(0);
}

export function storePrices(): void {
  for (let i = 0; i < length; i++) savedPrices[i] = f32(prices[i]);
}

/**
 * Adjusts the prices so that `share` of the residues are guests. `ownRate` moves each price by
 * whether its own residue is a guest. `commonRate` moves all prices by the excess of guests in the
 * whole chain.
 */
export function steerPrices(share: f64, ownRate: f64, commonRate: f64): void {
  for (let k = 0; k < guestCount; k++) prices[(guestOf(sharedCells[k]) - FIRST) >> 2] += ownRate;
  shiftPrices(commonRate * (f64(guestCount) / length - share) - ownRate * share);
}
