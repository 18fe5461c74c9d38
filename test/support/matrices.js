// Seeded random matrices of the shapes that mislead an estimate of the temperature.

import { AMINO_ACIDS } from '../../dist/shared/science/model/residues.js';
import { randomSequence } from './science.js';

const bell = (random) => random() + random() + random() - 1.7;
const COMMON = AMINO_ACIDS.slice(0, 4);
const isRare = (a, b) => a >= COMMON.length || b >= COMMON.length;

/** `scale` is the size of the ordinary entries. */
const FAMILIES = {
  plain: { entry: bell },
  repulsive: { entry: (random) => (random() < 0.2 ? 1000 * random() : bell(random)) },
  'rare kinds': {
    entry: (random, a, b) => bell(random) * (isRare(a, b) ? 20 : 1),
    letters: COMMON.repeat(40) + AMINO_ACIDS,
  },
  'dominant pair': {
    entry: (random, a, b) => (a === 0 && b === 1 ? -1000 : bell(random)),
    letters: `${AMINO_ACIDS}ACAC`,
  },
  'shifted down': { entry: (random) => bell(random) - 30 },
  'shifted up': { entry: (random) => bell(random) + 0.8 },
  'scaled down': { entry: (random) => bell(random) / 1000, scale: 1e-3 },
  'scaled up': { entry: (random) => bell(random) * 500, scale: 500 },
};

export const MATRIX_FAMILIES = Object.keys(FAMILIES);

export function randomProblem(family, random, length) {
  const { entry, letters = AMINO_ACIDS, scale = 1 } = FAMILIES[family];
  const size = AMINO_ACIDS.length;
  const contacts = Array(size * size);
  for (let a = 0; a < size; a++) {
    for (let b = a; b < size; b++) {
      contacts[a * size + b] = contacts[b * size + a] = Math.round(1e6 * entry(random, a, b)) + 0;
    }
  }
  const energyModel = { name: family, alphabet: AMINO_ACIDS, contacts };
  return { sequence: randomSequence(random, letters, length), energyModel, scale };
}
