// Prepares the kernel for the method of cores, in which one search finds all the folds of one
// energy. The method needs an HP-like chain: only one kind, called H, has any energy, and only with
// itself.

import type { ExactKernel } from '../kernel/kernel.js';
import type { Packing } from '../lattices/packing.js';
import { contactEnergy } from '../model/energy-model.js';
import type { Protein } from '../model/protein.js';
import { kindsIn } from '../model/spectrum.js';
import { countChosen } from './bounds.js';

// These must match the kernel. ROOM is by dimensions: the distance from the centre of the kernel's
// box to its edge, less the steps that exact/links.ts follows.
const MOST_CELLS = 64;
const MOST_RESIDUES = 200;
const ROOM = { 2: 180, 3: 42 };
const ROLE = { polar: 100, hydrophobic: 102 };

export interface CoreModel {
  /** The kind that acts as H. */
  kind: number;
  /** How much one contact lowers the energy. */
  unit: number;
  /** The number of H residues, and of bonds between two of them. */
  sites: number;
  bonded: number;
}

/** Undefined if the method of cores cannot solve this chain. */
export function coreModelOf(protein: Protein): CoreModel | undefined {
  const { model, kinds, lattice } = protein;
  if (protein.box || !lattice.packing.layers || kinds.length > MOST_RESIDUES) return undefined;
  const present = kindsIn(protein);
  const [kind, ...others] = present.filter((a) =>
    present.some((b) => contactEnergy(model, a, b) !== 0),
  );
  if (kind === undefined || others.length > 0) return undefined;
  const core = {
    kind,
    unit: -contactEnergy(model, kind, kind),
    ...countChosen(protein, (own) => own === kind),
  };
  return core.unit > 0 && core.sites <= MOST_CELLS ? core : undefined;
}

/** The most pairs that so many sites can have if no cluster holds more than half of them. */
function mostPairsApart({ mostPairs }: Packing, sites: number): number {
  const most = [0];
  for (let total = 1; total <= sites; total++) {
    const largest = Math.min(total, Math.floor(sites / 2));
    most.push(
      Math.max(
        -1,
        ...Array.from(
          { length: largest },
          (_, less) => mostPairs(largest - less) + most[total - largest + less],
        ),
      ),
    );
  }
  return most[sites];
}

function pairsAt({ unit, bonded }: CoreModel, energy: number): number {
  return bonded - energy / unit;
}

/** Whether every fold of that energy has one cluster with most of its H residues. */
export function hasMainCluster({ lattice }: Protein, core: CoreModel, energy: number): boolean {
  return pairsAt(core, energy) > mostPairsApart(lattice.packing, core.sites);
}

/** The most residues in a row that can be outside the main cluster. */
function longestLoop({ kinds, lattice }: Protein, core: CoreModel, pairs: number): number {
  const { mostPairs } = lattice.packing;
  let strays = Math.floor((core.sites - 1) / 2);
  while (strays > 0 && mostPairs(core.sites - strays) + mostPairs(strays) < pairs) strays--;
  const places = [
    -1,
    ...[...kinds.keys()].filter((residue) => kinds[residue] === core.kind),
    kinds.length,
  ];
  return Math.max(...places.slice(strays + 1).map((place, at) => place - places[at] - 1));
}

/**
 * Fills the kernel's tables for the folds of one energy. False if such a fold might not fit in its
 * box.
 */
export function prepareCores(kernel: ExactKernel, protein: Protein, energy: number): boolean {
  const { calls } = kernel;
  const { packing, dimensions } = protein.lattice;
  const [core, layers] = [coreModelOf(protein), packing.layers];
  if (!core || !layers) return false;
  const bySize = (of: (sites: number) => number): number[] =>
    Array.from({ length: MOST_CELLS + 1 }, (_, sites) => sites && of(sites));
  const between = bySize((size) => size).flatMap((below) =>
    bySize((above) => layers.between(below, above)),
  );
  kernel.write(calls.mostPairsAddress(), Int32Array.from(bySize(packing.mostPairs)));
  kernel.write(calls.withinAddress(), Int32Array.from(bySize(layers.within)));
  kernel.write(calls.betweenAddress(), Int32Array.from(between));
  kernel.write(
    calls.rolesAddress(),
    protein.kinds.map((kind) => (kind === core.kind ? ROLE.hydrophobic : ROLE.polar)),
  );
  calls.prepareLoops(energy);
  const pairs = pairsAt(core, energy);
  return (
    calls.prepareLayers(core.sites, pairs) + longestLoop(protein, core, pairs) <= ROOM[dimensions]
  );
}
