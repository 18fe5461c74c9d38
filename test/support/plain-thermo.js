// Thermodynamics by a plain sum over every conformation, which shares no code with `thermo`.

import { toCoordinates } from '../../dist/shared/science/model/conformation.js';
import { toProtein } from '../../dist/shared/science/model/protein.js';
import { forEachConformation } from './enumeration.js';
import { specOf } from './science.js';

export const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** Every conformation's energy and squared lengths, the lowest energy first. */
export function plainList(chain) {
  const protein = toProtein(specOf(chain));
  const squared = (point, from) =>
    sumOf(point.map((value, axis) => (value - from[axis]) ** 2)) / protein.lattice.bondLength ** 2;
  const all = [];
  forEachConformation(protein, (directions, millionths) => {
    const points = toCoordinates(protein.lattice, directions);
    const centre = [0, 1, 2].map((axis) => sumOf(points.map((at) => at[axis])) / points.length);
    const gyration = sumOf(points.map((point) => squared(point, centre))) / points.length;
    all.push({ energy: millionths / 1e6, gyration, ends: squared(points.at(-1), points[0]) });
  });
  return all.sort((a, b) => a.energy - b.energy);
}

export function plainAverages(all, temperature) {
  const lowest = all[0].energy;
  const weights = all.map(({ energy }) => Math.exp((lowest - energy) / temperature));
  const total = sumOf(weights);
  const mean = (of) => sumOf(all.map((one, at) => of(one) * weights[at])) / total;
  const energy = lowest + mean((one) => one.energy - lowest);
  const freeEnergy = lowest - temperature * Math.log(total);
  return {
    energy,
    freeEnergy,
    entropy: (energy - freeEnergy) / temperature,
    heatCapacity: mean((one) => (one.energy - energy) ** 2) / temperature ** 2,
    radiusOfGyration: Math.sqrt(mean(({ gyration }) => gyration)),
    endToEnd: Math.sqrt(mean(({ ends }) => ends)),
    groundStateProbability: mean((one) => Number(one.energy === lowest)),
  };
}
