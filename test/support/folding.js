// Stability by its definition, from a plain list of all folds. It shares no code with the circuit.

import { forEachConformation, isFirstImage } from './enumeration.js';
import { proteinOf } from './science.js';

const lists = new Map();

function describe(lattice, directions) {
  const points = [[0, 0, 0]];
  for (const direction of directions) {
    points.push(points.at(-1).map((value, axis) => value + lattice.steps[direction][axis]));
  }
  const touch = (a, b) =>
    lattice.steps.some((step) => step.every((length, axis) => b[axis] - a[axis] === length));
  const along = (axis) => points.map((point) => point[axis]);
  return {
    moves: Array.from(directions, (direction) => lattice.moves[direction]).join(''),
    contacts: points.flatMap((b, later) =>
      points
        .slice(0, Math.max(0, later - 1))
        .flatMap((a, earlier) => (touch(a, b) ? [[earlier, later]] : [])),
    ),
    extents: [0, 1, 2]
      .map((axis) => 1 + Math.max(...along(axis)) - Math.min(...along(axis)))
      .sort((a, b) => b - a),
  };
}

/** Of each fold's rotations and reflections, the one whose directions come first. */
export function allFolds(latticeName, residues) {
  const key = `${latticeName} ${residues}`;
  if (lists.has(key)) return lists.get(key);
  const protein = proteinOf('P'.repeat(residues), latticeName, 'hp');
  const folds = [];
  forEachConformation(
    protein,
    (directions) =>
      isFirstImage(protein.lattice, directions) &&
      folds.push(describe(protein.lattice, directions)),
    'one first step',
  );
  lists.set(key, folds);
  return folds;
}

/** `native` is one of `folds`, and `energy` is a matrix. */
export function plainFolding(folds, native, sequence, { energy: { alphabet, rows }, temperature }) {
  const kinds = Array.from(sequence, (letter) => alphabet.indexOf(letter));
  // In millionths, so that equal energies are equal.
  const energyOf = ({ contacts }) =>
    contacts.reduce((sum, [a, b]) => sum + Math.round(1e6 * rows[kinds[a]][kinds[b]]), 0);
  const own = energyOf(native);
  const others = folds.filter((fold) => fold !== native).map(energyOf);
  const all = [own, ...others];
  const weightOf = (energies, base) =>
    energies.reduce((sum, one) => sum + Math.exp((base - one) / 1e6 / temperature), 0);
  const [lowest, lowestOther] = [Math.min(...all), Math.min(...others)];
  return {
    energy: own / 1e6,
    lnZ: Math.log(weightOf(all, lowest)) - lowest / 1e6 / temperature,
    foldedFraction: weightOf([own], lowest) / weightOf(all, lowest),
    deltaG: (own - lowestOther) / 1e6 + temperature * Math.log(weightOf(others, lowestOther)),
    gap: (lowestOther - own) / 1e6,
    degeneracy: String(all.filter((one) => one === lowest).length),
  };
}
