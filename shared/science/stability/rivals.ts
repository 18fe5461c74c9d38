// Weighs a native fold against its rivals, from the values of a circuit's nodes.

import {
  type Circuit,
  contactAt,
  foldsAt,
  LEAF,
  NO_FOLDS,
  rootOf,
  withAt,
  withoutAt,
} from './circuit.js';
import { boltzmann, type Path, type Rivals, type Weighing } from './weighing.js';

/** The nodes of a circuit under one sequence. */
export interface Values {
  /** By contact, in millionths. */
  energies: Int32Array;
  temperature: number;
  /** The lowest energy among a node's folds. The node must have some folds. */
  lowestAt(node: number): number;
  /**
   * The sum of exp(−(E − base) / T) over a node's folds. E is a fold's energy plus `above`, plus
   * the energy of `contact` unless that is LEAF. An E below `base` may overflow, unless
   * evaluator.ts has found the sequence safe.
   */
  weightAt(node: number, contact: number, above: number, base: number): number;
}

function pathWhere(circuit: Circuit, takesContact: (node: number) => boolean): Path {
  const { nodes } = circuit;
  const path: number[] = [];
  let node = rootOf(circuit);
  while (contactAt(nodes, node) !== LEAF) {
    const isTaken = takesContact(node);
    path.push(isTaken ? node : ~node);
    node = isTaken ? withAt(nodes, node) : withoutAt(nodes, node);
  }
  path.push(node);
  return path;
}

/** The fold with these contacts must be in the circuit. */
export function pathOf(circuit: Circuit, contacts: readonly number[]): Path {
  const own = new Set(contacts);
  return pathWhere(circuit, (node) => own.has(circuit.contacts[contactAt(circuit.nodes, node)]));
}

/** The path of a lowest fold, and the lowest energy in the branches that this path passes by. */
function lowestPath(circuit: Circuit, values: Values): { path: Path; lowestBeside: number } {
  const { nodes } = circuit;
  const lowest = values.lowestAt(rootOf(circuit));
  let above = 0;
  let lowestBeside = Infinity;
  const path = pathWhere(circuit, (node) => {
    const energy = values.energies[contactAt(nodes, node)];
    const withIt = above + energy + values.lowestAt(withAt(nodes, node));
    if (withIt !== lowest) {
      lowestBeside = Math.min(lowestBeside, withIt);
      return false;
    }
    const without = withoutAt(nodes, node);
    if (without !== NO_FOLDS) {
      lowestBeside = Math.min(lowestBeside, above + values.lowestAt(without));
    }
    above += energy;
    return true;
  });
  return { path, lowestBeside };
}

function contactsOn({ nodes, contacts }: Circuit, path: Path): number[] {
  const taken = path.slice(0, -1).filter((step) => step >= 0);
  return taken.map((node) => contacts[contactAt(nodes, node)]);
}

/**
 * Visits each branch that a path passes by, with the contact that leads into it (LEAF if none), and
 * the energy of the path's contacts above it. Returns the energy of the whole path.
 */
function forEachBranch(
  { nodes }: Circuit,
  { energies }: Values,
  path: Path,
  visit: (branch: number, contact: number, above: number) => void,
): number {
  let above = 0;
  for (let at = 0; at < path.length - 1; at++) {
    const step = path[at];
    if (step < 0) visit(withAt(nodes, ~step), contactAt(nodes, ~step), above);
    else {
      if (withoutAt(nodes, step) !== NO_FOLDS) visit(withoutAt(nodes, step), LEAF, above);
      above += energies[contactAt(nodes, step)];
    }
  }
  return above;
}

/**
 * The rivals of the native fold that has this path. Without a path, the native fold is not in the
 * circuit, so all the circuit's folds are rivals. `lowestBeside` saves looking up the lowest energy
 * in the branches that the path passes by.
 */
function rivalsOf(circuit: Circuit, values: Values, path?: Path, lowestBeside?: number): Rivals {
  if (!path) {
    const lowest = lowestBeside ?? values.lowestAt(rootOf(circuit));
    return { lowest, weight: values.weightAt(rootOf(circuit), LEAF, 0, lowest) };
  }
  let lowest = lowestBeside ?? Infinity;
  const energy = forEachBranch(circuit, values, path, (branch, contact, above) => {
    if (lowestBeside !== undefined) return;
    const entry = contact === LEAF ? 0 : values.energies[contact];
    lowest = Math.min(lowest, above + entry + values.lowestAt(branch));
  });
  const sameContacts = foldsAt(circuit.nodes, path[path.length - 1]) - 1;
  if (sameContacts > 0) lowest = Math.min(lowest, energy);
  let weight = sameContacts && sameContacts * boltzmann(energy - lowest, values.temperature);
  forEachBranch(circuit, values, path, (branch, contact, above) => {
    weight += values.weightAt(branch, contact, above, lowest);
  });
  return { lowest, weight };
}

/** How many of the circuit's folds have its lowest energy. */
function countLowest(circuit: Circuit, values: Values): number {
  const { nodes } = circuit;
  const counts = new Map<number, number>();
  const countBelow = (top: number, lowest: number): number => {
    let count = counts.get(top);
    if (count !== undefined) return count;
    count = 0;
    let node = top;
    for (; contactAt(nodes, node) !== LEAF; node = withoutAt(nodes, node)) {
      const rest = lowest - values.energies[contactAt(nodes, node)];
      if (values.lowestAt(withAt(nodes, node)) === rest) {
        count += countBelow(withAt(nodes, node), rest);
      }
    }
    if (lowest === 0) count += foldsAt(nodes, node);
    counts.set(top, count);
    return count;
  };
  return countBelow(rootOf(circuit), values.lowestAt(rootOf(circuit)));
}

/** `reference` is an energy to use in place of the lowest rival's, which is then not looked up. */
export function weighingOf(circuit: Circuit, values: Values, reference?: number): Weighing {
  return {
    lowestFold() {
      const { path, lowestBeside } = lowestPath(circuit, values);
      return {
        contacts: contactsOn(circuit, path),
        energy: values.lowestAt(rootOf(circuit)),
        rivals: rivalsOf(circuit, values, path, lowestBeside),
      };
    },
    rivalsOf: ({ path }) => rivalsOf(circuit, values, path, reference),
    countLowest: () => countLowest(circuit, values),
  };
}
