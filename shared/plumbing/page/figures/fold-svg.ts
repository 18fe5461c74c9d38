// A fold as a self-contained SVG file: a flat lattice as it lies, and any other in perspective.

import { onPage, type Point } from '../../../science/lattices/lattice.js';
import { Camera, type Spot } from './camera.js';
import { CLASS_COLOURS, pathColour, type Scene } from './scene.js';

/** In pixels. */
const BOND = 44;
const LARGEST_SIDE = 520;
const MOST_LABELLED = 300;
const INK = '#1d232b';

/** Parts are painted from back to front. */
interface Part {
  depth: number;
  markup: string;
}

/** In bonds. A spot's `scale` is 1 at the centre of the fold. */
function spotsOf({ lattice, points }: Scene): Spot[] {
  if (lattice.dimensions === 2) {
    return points
      .map((point) => onPage(lattice, point))
      .map(([x, y]) => ({ x, y: -y, depth: 0, scale: 1 }));
  }
  const centre = [0, 1, 2].map(
    (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
  );
  const centred = points.map(([x, y, z]): Point => [x - centre[0], y - centre[1], z - centre[2]]);
  const radius = Math.max(...centred.map((point) => Math.hypot(...point)));
  const unit = radius / lattice.bondLength;
  return new Camera()
    .view(centred, radius)
    .map(({ x, y, depth, scale }) => ({ x: x * unit, y: y * unit, depth, scale: scale * radius }));
}

const pixels = (bonds: number): number => Number((BOND * bonds).toFixed(1));

export function foldSvg(scene: Scene): string {
  const { sequence, classes, contacts, lattice } = scene;
  const spots = spotsOf(scene);
  const size = lattice.dimensions === 2 ? 0.27 : 0.2;
  const line = (a: Spot, b: Spot, style: string): Part => ({
    depth: Math.min(a.depth, b.depth) - 1e-6,
    markup: `<path d="M${pixels(a.x)} ${pixels(a.y)}L${pixels(b.x)} ${pixels(b.y)}" ${style}/>`,
  });
  const bead = ({ x, y, depth, scale }: Spot, residue: number): Part => {
    const isDark = classes[residue] === 'positive' || classes[residue] === 'negative';
    const label = `<text x="${pixels(x)}" y="${pixels(y)}" dy=".35em" font-size="${pixels(size * scale)}" fill="${isDark ? 'white' : INK}">${sequence[residue]}</text>`;
    const circle = `<circle cx="${pixels(x)}" cy="${pixels(y)}" r="${pixels(size * scale)}" fill="${CLASS_COLOURS[classes[residue]]}" stroke="${INK}" stroke-width="${residue === 0 ? 2.5 : 0.8}"/>`;
    return {
      depth,
      markup: `<g><title>${sequence[residue]}${residue + 1}</title>${circle}${spots.length <= MOST_LABELLED ? label : ''}</g>`,
    };
  };
  const parts = [
    ...contacts.map(({ earlier, later, colour }) =>
      line(
        spots[earlier],
        spots[later],
        `stroke="${colour}" stroke-width="1.6" stroke-dasharray="3 2.5"`,
      ),
    ),
    ...spots
      .slice(1)
      .map((spot, bond) =>
        line(
          spots[bond],
          spot,
          `stroke="${pathColour(bond, spots.length)}" stroke-width="4.5" stroke-linecap="round"`,
        ),
      ),
    ...spots.map(bead),
  ].sort((a, b) => a.depth - b.depth);

  const [[left, width], [top, height]] = (['x', 'y'] as const).map((axis) => {
    const values = spots.map((spot) => spot[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [pixels(low - 0.5), pixels(high - low + 1)];
  });
  const zoom = Math.min(lattice.dimensions === 2 ? 1 : 1.6, LARGEST_SIDE / Math.max(width, height));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" width="${Math.round(zoom * width)}" height="${Math.round(zoom * height)}" role="img" aria-label="A fold of ${spots.length} residues" font-family="Helvetica, Arial, sans-serif" font-weight="600" text-anchor="middle">`,
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="white"/>`,
    ...parts.map(({ markup }) => markup),
    '</svg>\n',
  ].join('\n');
}
