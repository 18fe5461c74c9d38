// A fold in SVG: a flat lattice as it is, and the others, obliquely, where there is no canvas.

import { onPage, type Point } from '../../../science/lattices/lattice.js';
import { svg } from './dom.js';
import {
  CLASS_COLOURS,
  pathColour,
  REAL_COLOUR,
  realBonds,
  type Scene,
  type Showing,
} from '../figures/scene.js';

const STEP = 40;
const MOST_LABELLED = 300;

export function drawFlat(
  { points, classes, contacts, sequence, lattice, real = [] }: Scene,
  { showsContacts, showsReal, residues: count }: Showing,
): SVGElement {
  const spotOf = (point: Point): number[] => {
    const [x, y, z] = point;
    const [right, up] =
      lattice.dimensions === 2 ? onPage(lattice, point) : [x + 0.42 * z, y + 0.28 * z];
    return [STEP * right, -STEP * up];
  };
  const spots = points.map(spotOf);
  const realSpots = real.map((point) => point && spotOf(point));
  const all = [...spots, ...realSpots.filter((spot) => spot !== undefined)];
  const [left, top] = [0, 1].map((axis) => Math.min(...all.map((spot) => spot[axis])) - STEP);
  const [right, bottom] = [0, 1].map((axis) => Math.max(...all.map((spot) => spot[axis])) + STEP);
  const trace = realBonds(showsReal ? realSpots : [], count).map((ends) =>
    svg('polyline', { points: ends.join(' '), stroke: REAL_COLOUR, 'stroke-width': 3 }),
  );
  const dashes = contacts
    .filter(({ later }) => showsContacts && later < count)
    .map(({ earlier, later, colour }) =>
      svg('polyline', {
        points: `${spots[earlier].join()} ${spots[later].join()}`,
        stroke: colour,
        class: 'contact',
      }),
    );
  const bonds = spots.slice(1, count).map((spot, bond) =>
    svg('polyline', {
      points: `${spots[bond].join()} ${spot.join()}`,
      stroke: pathColour(bond, spots.length),
      class: 'backbone',
    }),
  );
  const residues = spots.slice(0, count).map(([x, y], residue) =>
    svg(
      'g',
      { class: `residue ${classes[residue]}` },
      svg('title', {}, `${sequence[residue]}${residue + 1}`),
      svg('circle', {
        cx: x,
        cy: y,
        r: 11,
        fill: CLASS_COLOURS[classes[residue]],
        class: residue ? '' : 'first',
      }),
      points.length <= MOST_LABELLED && svg('text', { x, y }, sequence[residue]),
    ),
  );
  return svg(
    'svg',
    {
      viewBox: [left, top, right - left, bottom - top].join(' '),
      class: 'flat',
      role: 'img',
      'aria-label': 'The fold',
    },
    ...trace,
    ...dashes,
    ...bonds,
    ...residues,
  );
}
