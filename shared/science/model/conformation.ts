import { InputError } from '../../errors.js';
import { listOf, quote } from '../../text.js';
import { directionOf, type Lattice, type Point } from '../lattices/lattice.js';

/** One direction per bond. */
export type Conformation = Uint8Array;

/** A conformation with its energy, in millionths. */
export interface Fold {
  conformation: Conformation;
  energy: number;
}

/** A fully extended chain. On a lattice with no straight line, it is a zigzag. */
export function straightChain({ steps, neighbours }: Lattice, residues: number): Conformation {
  const straight = new Uint8Array(residues - 1);
  return steps.length === neighbours
    ? straight
    : straight.map((_, bond) => (bond % 2) * (neighbours + 1));
}

export function toCoordinates(lattice: Lattice, conformation: Conformation): Point[] {
  const points: Point[] = [[0, 0, 0]];
  for (const direction of conformation) {
    const [x, y, z] = points[points.length - 1];
    const step = lattice.steps[direction];
    points.push([x + step[0], y + step[1], z + step[2]]);
  }
  return points;
}

export function fromCoordinates(lattice: Lattice, points: readonly Point[]): Conformation {
  return Uint8Array.from(points.slice(1), ([x, y, z], bond) => {
    const from = points[bond];
    const direction = directionOf(lattice, [x - from[0], y - from[1], z - from[2]]);
    if (direction >= 0) return direction;
    throw new InputError(
      `residues ${bond + 1} and ${bond + 2} are not neighbours on the ${lattice.name} lattice; ` +
        'check the coordinates and --lattice',
    );
  });
}

export function toMoves(lattice: Lattice, conformation: Conformation): string {
  let moves = '';
  for (let bond = 0; bond < conformation.length; bond++) moves += lattice.moves[conformation[bond]];
  return moves;
}

export function fromMoves(lattice: Lattice, moves: string): Conformation {
  const letters = moves.replace(/\s/g, '');
  const width = lattice.moves[0].length;
  return Uint8Array.from({ length: Math.ceil(letters.length / width) }, (_, bond) => {
    const move = letters.slice(bond * width, (bond + 1) * width);
    const direction = lattice.moves.indexOf(move.toUpperCase());
    if (direction >= 0) return direction;
    throw new InputError(
      `move ${bond + 1} is ${quote(move)}, which the ${lattice.name} lattice lacks; ` +
        `use ${listOf(lattice.moves)}, or another --lattice`,
    );
  });
}

/** Whether a rotation or reflection turns one conformation into the other. */
export function isSameShape(lattice: Lattice, a: Conformation, b: Conformation): boolean {
  return lattice.symmetries.some((turned) => a.every((step, bond) => turned[step] === b[bond]));
}

/** Text that is the same for all rotations and reflections of a conformation, and for no other. */
export function shapeOf({ symmetries }: Lattice, conformation: Conformation): string {
  let earliest = symmetries;
  for (let bond = 0; bond < conformation.length && earliest.length > 1; bond++) {
    const least = Math.min(...earliest.map((turned) => turned[conformation[bond]]));
    earliest = earliest.filter((turned) => turned[conformation[bond]] === least);
  }
  return String.fromCharCode(...conformation.map((direction) => earliest[0][direction]));
}
