// A fold as balls and rods in the order of painting, back to front. The canvas of a page and an SVG file
// both draw these, so they look alike.

import { onPage, type Point } from '../../../science/lattices/lattice.js';
import type { Camera, Spot } from './camera.js';
import { CLASS_COLOURS, pathColour, REAL_COLOUR, type Scene, type Showing } from './scene.js';

/** In bonds. Where only the hydrophobic residues show, they are larger, so that they read as one body. */
const SOLID = {
  hydrophobic: 0.23,
  alone: 0.36,
  other: 0.17,
  bond: 0.12,
  contact: 0.03,
  real: 0.07,
};
const FLAT = {
  hydrophobic: 0.275,
  alone: 0.275,
  other: 0.275,
  bond: 0.125,
  contact: 0.06,
  real: 0.075,
};
/** How far the back of the fold fades towards the page, and in how many steps. */
const HAZE = { most: 0.62, steps: 12 };

/** Places and sizes are in bonds, from the middle of the picture. */
export type Shape = { depth: number; colour: string } & (
  | { kind: 'ball'; residue: number; x: number; y: number; radius: number; haze: number }
  | {
      kind: 'backbone' | 'contact' | 'real';
      from: [number, number];
      to: [number, number];
      width: number;
    }
);

/** `share` of the way from a colour to white, or for a negative share to black. */
export function tinted(colour: string, share: number): string {
  const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const mixed = channels.map((value) =>
    Math.round(value + share * (share > 0 ? 255 - value : value)),
  );
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** A ball's colours from its highlight to its rim, each with its place along the radius. */
export function shadesOf(colour: string, haze: number): [place: number, colour: string][] {
  const stops = [
    [0, 0.75],
    [0.3, 0.15],
    [0.7, -0.12],
    [1, -0.45],
  ];
  return stops.map(([place, light]) => [place, tinted(tinted(colour, light), haze)]);
}

/** In bonds, from the fold's centre: its own points, then one for each residue of the real structure. */
export function centred({ points, lattice, real = [] }: Scene): {
  points: Point[];
  radius: number;
} {
  const centre = [0, 1, 2].map(
    (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
  );
  const all = [...points, ...real.map((point) => point ?? points[0])].map((point): Point => {
    const [x, y, z] = point.map((value, axis) => (value - centre[axis]) / lattice.bondLength);
    return [x, y, z];
  });
  return { points: all, radius: 0.5 + Math.max(...all.map((point) => Math.hypot(...point))) };
}

function spotsOf(scene: Scene, camera: Camera): Spot[] {
  const { lattice, points, real = [] } = scene;
  if (lattice.dimensions === 2) {
    return [...points, ...real.map((point) => point ?? points[0])]
      .map((point) => onPage(lattice, point))
      .map(([x, y]) => ({ x, y: -y, depth: 0, scale: 1 }));
  }
  const { points: all, radius } = centred(scene);
  return camera.view(all, radius).map(({ x, y, depth, scale }) => ({
    x: x * radius,
    y: y * radius,
    depth,
    scale: scale * radius,
  }));
}

export function shapesOf(scene: Scene, showing: Showing, camera: Camera): Shape[] {
  const { classes, contacts, points, real = [] } = scene;
  const isFlat = scene.lattice.dimensions === 2;
  const size = isFlat ? FLAT : SOLID;
  const spots = spotsOf(scene, camera);
  const depths = spots.slice(0, points.length).map(({ depth }) => depth);
  const [back, nearest] = [Math.min(...depths), Math.max(...depths)];
  const front = back + ((showing.frontDepth + 1) / 2) * (nearest - back);
  const isCut = ({ depth }: Spot): boolean => showing.frontDepth < 1 && depth > front;
  const hazeAt = (depth: number): number => {
    const behind = Math.max(0, Math.min(1, (front - depth) / (nearest - back || 1)));
    return (HAZE.most * Math.round(HAZE.steps * behind)) / HAZE.steps;
  };
  const isShown = (residue: number): boolean =>
    residue < showing.residues &&
    !isCut(spots[residue]) &&
    (!showing.showsOnlyHydrophobic || classes[residue] === 'hydrophobic');
  const hydrophobicSize = showing.showsOnlyHydrophobic ? size.alone : size.hydrophobic;
  const radiusOf = (residue: number): number =>
    classes[residue] === 'hydrophobic' ? hydrophobicSize : size.other;

  /** `ends` are how far along it starts and stops. */
  const line = (
    kind: 'backbone' | 'contact' | 'real',
    a: Spot,
    b: Spot,
    colour: string,
    ends = [0, 1],
  ): Shape => {
    const [from, to] = ends.map((part): [number, number] => [
      a.x + part * (b.x - a.x),
      a.y + part * (b.y - a.y),
    ]);
    const depth = isFlat ? -1 : (a.depth + b.depth) / 2;
    const width = (size[kind === 'backbone' ? 'bond' : kind] * (a.scale + b.scale)) / 2;
    return { kind, from, to, depth, width, colour: tinted(colour, isFlat ? 0 : hazeAt(depth)) };
  };
  // In 3D a rod starts at the surface of each ball, so that it never covers the middle of one.
  const rod = (kind: 'backbone' | 'contact', a: number, b: number, colour: string): Shape[] =>
    isShown(a) && isShown(b)
      ? [
          line(
            kind,
            spots[a],
            spots[b],
            colour,
            isFlat ? undefined : [radiusOf(a), 1 - radiusOf(b)],
          ),
        ]
      : [];
  const ball = (residue: number): Shape => {
    const { x, y, depth, scale } = spots[residue];
    const colour = CLASS_COLOURS[classes[residue]];
    return {
      kind: 'ball',
      residue,
      x,
      y,
      depth,
      radius: scale * radiusOf(residue),
      colour,
      haze: hazeAt(depth),
    };
  };
  const realBond = (_: unknown, bond: number): Shape[] => {
    const [a, b] = [spots[points.length + bond], spots[points.length + bond + 1]];
    return real[bond] && real[bond + 1] && !isCut(a) && !isCut(b)
      ? [line('real', a, b, REAL_COLOUR)]
      : [];
  };

  return [
    ...(showing.showsReal ? real.slice(1, showing.residues).flatMap(realBond) : []),
    ...(showing.showsContacts ? contacts : []).flatMap(({ earlier, later, colour }) =>
      rod('contact', earlier, later, colour),
    ),
    ...points
      .slice(1)
      .flatMap((_, bond) => rod('backbone', bond, bond + 1, pathColour(bond, points.length))),
    ...[...points.keys()].filter(isShown).map(ball),
  ].sort((a, b) => a.depth - b.depth);
}
