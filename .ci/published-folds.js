// Scores folds that others have published, given as a table with coordinates.

import { score } from 'firefold';
import { fromCoordinates, toMoves } from '../dist/shared/science/model/conformation.js';
import { LATTICES } from '../dist/shared/science/lattices/lattices.js';
import { readTsv } from '../test/support/tables.js';

const folds = readTsv(process.argv[2]);
const wrong = folds.filter(({ lattice, energy_model, energy, sequence, coordinates }) => {
  const points = coordinates.split(';').map((point) => point.split(',').map(Number));
  const moves = toMoves(LATTICES[lattice], fromCoordinates(LATTICES[lattice], points));
  return score(sequence, moves, { lattice, energy: energy_model }).energy !== Number(energy);
});
for (const { id } of wrong) console.log(`  the scorer disagrees about ${id}`);
console.log(`  ${folds.length - wrong.length} tests passed\n  ${wrong.length} tests failed`);
process.exitCode = wrong.length > 0 ? 1 : 0;
