// Core threading: the functions that the host can call. The "core" is the protein's hydrophobic
// core: one lattice cell for each H residue. "Threading" is laying the chain through that core.
// Neither word has its CPU meaning here.
//
//     core            route
//     . . . .         . P-P .
//                       | |
//     . # # .         . H H .       A route is the chain as it lies. It may overlap itself.
//                       | |         A route without overlaps is a fold. If its H residues fill
//     . # # .         . H H .       the core, that fold has all of the core's contacts.
//
// The host (search/swarm/threading.ts) first gets a core from core-search.ts, and then calls
// `thread` in rounds.ts. Each round of that loop has three steps:
//
//   1. repair.ts   reroutes short windows of the chain, preferring cheap cells.
//   2. market.ts   raises the prices of crowded cells, and lowers those of empty core cells.
//   3. reshape.ts  moves core cells to where the H residues want to be.
//
// The state is in pattern.ts (the H/P sequence), core.ts, route.ts and market.ts. census.ts detects
// cores that the sequence cannot fill. snapshot.ts saves the state from one interval to the next.

import { hydrophobic } from './threading/pattern';
import { snapshot } from './threading/snapshot';

export * from './threading/rounds';
export { shortfall, surveySequence } from './threading/census';
export { restoreThreading, saveThreading } from './threading/snapshot';
export { accreteCore, annealCore } from './threading/core-search';

export function snapshotAddress(): usize {
  return snapshot.address;
}

export function hydrophobicAddress(): usize {
  return hydrophobic.address;
}
