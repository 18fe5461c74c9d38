// Annealing with guests: the kernel's entry point. A dense globule has no room for ordinary moves,
// so here the chain may pass through itself. A cell (lattice site) holds an owner, who makes
// contacts, and at most one guest, who pays a price instead. A state without guests is a fold.
//
//       1 ── 2
//       │    │        Residues 0 and 4 share a cell. If 0 is the owner, it makes the cell's
//  5 ─ 4/0 ─ 3        contacts, and 4 adds only its price to the energy.
//
// The host (search/swarm/guests.ts) calls `loadGuests`, then `sweepGuests` at falling temperatures,
// then `takeNewFold` and `storeGuests`. A sweep tries moves of every type by the Metropolis rule,
// and then adjusts the prices towards the share of guests that the host wants.
//
//   main loop   sweeps.ts; transfer.ts loads and stores the chain
//   state       residues.ts, field.ts, occupants.ts, prices.ts; folds.ts keeps the lowest fold
//   moves       hop.ts, slide.ts, reversal.ts, detour.ts
//   support     stretch.ts for slides and reversals, lanes.ts for detours, chance.ts for all moves

import { MATRIX } from './guests/field';
import { savedPrices } from './guests/prices';
import { rows } from './guests/transfer';

export { forgetFolds } from './guests/folds';
export * from './guests/sweeps';
export { loadGuests, storeGuests, takeNewFold } from './guests/transfer';

export function guestMatrixAddress(): usize {
  return MATRIX;
}

export function guestRowsAddress(): usize {
  return rows.address;
}

export function pricesAddress(): usize {
  return savedPrices.address;
}
