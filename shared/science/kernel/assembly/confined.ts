// Entry point of annealing in a box. confined/anneal.ts explains the method.

import { positions } from './confined/cells';

export {
  annealConfined,
  confinedPrice,
  lowestConfined,
  storeLowestConfined,
} from './confined/anneal';
export { defineCells, loadConfined, loadPositions, storePositions } from './confined/cells';

export function positionsAddress(): usize {
  return positions.address;
}
