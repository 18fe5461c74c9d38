import { loadKernelModules } from '../../dist/shared/science/kernel/modules.js';
import { LATTICES } from '../../dist/shared/science/lattices/lattices.js';
import {
  contactAt,
  foldsAt,
  LEAF,
  NO_FOLDS,
  rootOf,
  withAt,
  withoutAt,
} from '../../dist/shared/science/stability/circuit.js';
import { Listing, PartLister } from '../../dist/shared/science/stability/listing.js';

/** The ensemble of all folds, listed on this thread. `recut` may replace the listing's parts. */
export function allOf(lattice, residues, box, recut = (parts) => parts) {
  const listing = new Listing(loadKernelModules(), LATTICES[lattice], residues, box);
  const lister = new PartLister(loadKernelModules(), listing.parts[0]);
  for (const part of recut(listing.parts)) listing.add(lister.trieOf(part));
  return listing.ensemble();
}

/** Each contact map of an ensemble, as text, with its number of folds. */
export function mapsOf({ circuit }) {
  const { nodes, contacts } = circuit;
  const below = (node, taken) => {
    if (node === NO_FOLDS) return [];
    if (contactAt(nodes, node) === LEAF) return [`${taken}: ${foldsAt(nodes, node)}`];
    return [
      ...below(withAt(nodes, node), `${taken} ${contacts[contactAt(nodes, node)]}`),
      ...below(withoutAt(nodes, node), taken),
    ];
  };
  return below(rootOf(circuit), '');
}
