// Beam growth: the functions that the host can call.
//
// The chain grows one residue at a time. A prefix is a conformation of its first residues. The beam
// is the set of the best prefixes so far, all of the same length, and their number is its width.
//
//     beam       candidates          next beam, of width 2
//     F F   ->   F F F, F F R   ->   F F R
//     F R   ->   F R F, F R B   ->   F R B
//
// The main loop is `growBeam` in grow.ts. To add a residue:
//
//   1. extend.ts  tries the residue on every free site beside the end of every prefix.
//   2. select.ts  keeps the candidates that rank best, and drops any that end like a better one.
//   3. beam.ts    makes the kept candidates the new prefixes.
//
// transfer.ts starts a beam, and saves it as bytes from one interval to the next. The host
// (search/swarm/growth.ts) chooses the width and how far to grow.

import { faceValues, MATRIX, rows } from './growth/extend';

export { beamAddress, loadBeam, openBeam, storeBeam } from './growth/transfer';
export { beamCutoff, beamScore, growBeam, storeGrown } from './growth/grow';

export function growthMatrixAddress(): usize {
  return MATRIX;
}

export function growthRowsAddress(): usize {
  return rows.address;
}

export function faceValuesAddress(): usize {
  return faceValues.address;
}
