import { loadKernelModules } from '../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../dist/shared/science/lattices/lattices.js';
import { Listing, PartLister } from '../../dist/shared/science/stability/listing.js';

/** The ensemble of all folds, listed on this thread. `recut` may replace the listing's parts. */
export function allOf(lattice, residues, box, recut = (parts) => parts) {
  const listing = new Listing(loadKernelModules(), LATTICES[lattice], residues, box);
  const lister = new PartLister(loadKernelModules(), listing.parts[0]);
  for (const part of recut(listing.parts)) listing.add(lister.trieOf(part));
  return listing.ensemble();
}
