// A proof and its parts as JSON. The readers score every fold again. They must trust that a search
// was exhaustive, since only repeating it could check that.

import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Count, Explored } from '../exact/explore.js';
import { MAX_DEPTH, type Piece } from '../exact/pieces.js';
import { type Proof, PROOF_METHODS, type RankedFold } from '../exact/proof.js';
import type { Protein } from '../model/protein.js';
import { checkFold } from '../search/check-outcome.js';
import { countIn, fieldsIn, foldIn, foldToJson, listIn, numberIn, textIn } from './json.js';

const MAX_PIECES = 1e6;

export function pieceIn(json: unknown): Piece {
  const fields = fieldsIn(json);
  const [path, widths] = [fields.path, fields.widths].map((list) =>
    listIn(list, MAX_DEPTH, countIn),
  );
  const fixed = countIn(fields.fixed);
  if (fixed <= path.length && path.every((choice, depth) => choice < widths[depth])) {
    return { path, widths, fixed };
  }
  throw new InputError('a piece of the search is malformed');
}

export function piecesIn(json: unknown): Piece[] {
  return listIn(json, MAX_PIECES, pieceIn);
}

function foldCountIn(json: unknown): Count {
  const { energy, folds } = fieldsIn(json);
  return { energy: numberIn(energy), folds: textIn(folds, /^(?:0|[1-9]\d{0,200})$/) };
}

function foldsIn(protein: Protein, json: unknown): RankedFold[] {
  return listIn(json, LIMITS.maxTop, (item) => {
    const [fold, { foundFrom }] = [foldIn(item), fieldsIn(item)];
    checkFold(protein, fold);
    return foundFrom === undefined
      ? fold
      : { ...fold, foundFrom: listIn(foundFrom, MAX_DEPTH, countIn) };
  });
}

export function proofToJson(proof: Proof): object {
  return {
    ...proof,
    best: proof.best.map((fold) => ({ ...foldToJson(fold), foundFrom: fold.foundFrom })),
  };
}

export function proofIn(protein: Protein, json: unknown): Proof {
  const fields = fieldsIn(json);
  const method = PROOF_METHODS.find((name) => name === fields.method);
  const [pieces, best] = [piecesIn(fields.pieces), foldsIn(protein, fields.best)];
  const isSearching = method === 'tree' || method === 'cores';
  if (!method || best.length === 0 || isSearching !== pieces.length > 0) {
    throw new InputError('the proof is malformed');
  }
  const count = fields.count === undefined ? undefined : foldCountIn(fields.count);
  return {
    method,
    floor: numberIn(fields.floor),
    basis: textIn(fields.basis, /^.{1,400}$/),
    pieces,
    best,
    count,
  };
}

export function exploredToJson(explored: Explored): object {
  return { ...explored, finds: explored.finds.map(foldToJson) };
}

export function exploredIn(protein: Protein, json: unknown): Explored {
  const fields = fieldsIn(json);
  return {
    isUnfit: fields.isUnfit === true,
    rest: fields.rest === undefined ? undefined : pieceIn(fields.rest),
    finds: foldsIn(protein, fields.finds),
    count: foldCountIn(fields.count),
    evaluations: countIn(fields.evaluations),
  };
}
