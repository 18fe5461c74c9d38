// Annealing in a box: the kernel's entry point. A chain that fills the user's box has no free site
// to move to, so two residues may share a cell. The owner makes contacts, and the guest pays a
// price instead. A state without guests is a fold.
//
//   # # # # #
//   # 0 1 2 #      The box is a grid of cells inside a wall (#).
//   # 5 4 3 #      Moves may put a guest on any owner's cell, but nothing on the wall.
//   # # # # #
//
// The host (search/confined/annealer.ts) calls `annealConfined` at falling temperatures. That loop
// (confined/anneal.ts) proposes a move (confined/moves.ts), makes it on the grid
// (confined/cells.ts), and undoes it unless the Metropolis rule accepts it. In a crowded box,
// confined/defects.ts helps the last guests to leave.

import { positions } from './confined/cells';
import { siteRents } from './confined/defects';

export {
  annealConfined,
  confinedPrice,
  lowestConfined,
  storeLowestConfined,
} from './confined/anneal';
export { defineCells, loadConfined, loadPositions, storePositions } from './confined/cells';
export { resetRents, loadRents, storeRents } from './confined/defects';

export function rentsAddress(): usize {
  return siteRents.address;
}

export function positionsAddress(): usize {
  return positions.address;
}
