// Other programs' ways to spell a fold.

import { InputError } from '../../errors.js';
import { directionOf, type Lattice, type Point } from '../../science/lattices/lattice.js';
import { type Conformation, fromMoves } from '../../science/model/conformation.js';
import { quote } from '../../text.js';

/**
 * What x, y and z become under each relative move, which takes the first step of the lattice to that
 * move's. Capitals are negative. These are the conventions of the BIU library, in LatPack and CPSP.
 */
// prettier-ignore
const TURNS: Partial<Record<string, string>> = {
  F: 'xyz', B: 'XYz', R: 'Yxz', L: 'yXz', U: 'Zyx', D: 'zyX',
  FL: 'xyz', FR: 'yXz', FU: 'xZy', FD: 'xzY', BL: 'Yxz', BR: 'XYz',
  BU: 'YZx', BD: 'YzX', LU: 'Zyx', LD: 'zyX', RU: 'ZXy', RD: 'zXY',
};

function turned(turn: string, point: Point): Point {
  const [x, y, z] = Array.from(turn, (axis) =>
    'xyz'.includes(axis) ? point['xyz'.indexOf(axis)] : -point['XYZ'.indexOf(axis)],
  );
  return [x, y, z];
}

export function fromTurns(lattice: Lattice, moves: string): Conformation {
  // Where each direction of the walker's own frame points.
  let frame = [...lattice.steps.keys()];
  return fromMoves(lattice, moves).map((move) => {
    const turn = lattice.name === 'triangular' ? undefined : TURNS[lattice.moves[move]];
    if (!turn) {
      throw new InputError(
        `the ${lattice.name} lattice has no relative moves; leave out --relative`,
      );
    }
    frame = lattice.steps.map((step) => frame[directionOf(lattice, turned(turn, step))]);
    return frame[0];
  });
}

const COMPASS: Record<string, string> = { R: 'F', U: 'R', L: 'B', D: 'L' };

/** In the plane, U and D can only mean up and down the page. */
export function fromAbsoluteMoves(lattice: Lattice, moves: string): Conformation {
  const isCompass = lattice.name === 'square' && /^[UDLR\s]+$/i.test(moves) && /[UD]/i.test(moves);
  return fromMoves(
    lattice,
    isCompass ? moves.toUpperCase().replace(/\S/g, (move) => COMPASS[move]) : moves,
  );
}

export function fromProspr(lattice: Lattice, list: string): Conformation {
  const moves = list.match(/[^\s,;[\]()]+/g) ?? [];
  // prospr's own state ends with a 0 for the last residue.
  if (moves.at(-1) === '0') moves.pop();
  return Uint8Array.from(moves, (move, bond) => {
    const [x, y, z] = [1, 2, 3].map((axis) =>
      Math.abs(Number(move)) === axis ? Math.sign(Number(move)) : 0,
    );
    const direction = directionOf(lattice, [x, y, z]);
    if (direction >= 0) return direction;
    throw new InputError(
      `move ${bond + 1} is ${quote(move)}, which the ${lattice.name} lattice lacks; ` +
        'prospr lists have ±1 and ±2 on the square lattice, and ±3 too on the cubic',
    );
  });
}
