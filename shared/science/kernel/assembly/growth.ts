// What the host can call of beam growth.
//
// The chain grows one residue at a time. The beam is the set of the best prefixes so far, all of the
// same length. To add a residue:
//
//   1. extend.ts  tries the residue on every free site beside the end of every prefix.
//   2. select.ts  keeps the candidates that rank best, and drops those that end like a better one.
//   3. beam.ts    makes the kept candidates the new prefixes.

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
