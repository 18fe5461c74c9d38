// Paints a fold on a plain canvas, back to front. A few thousand flat shapes are quick even without
// a graphics card, where shaded meshes take seconds.

import type { Spot } from '../figures/camera.js';
import {
  CLASS_COLOURS,
  pathColour,
  REAL_COLOUR,
  realBonds,
  type Scene,
  type Showing,
} from '../figures/scene.js';

/** In bonds. */
const SIZE = { hydrophobic: 0.2, other: 0.155, bond: 0.13, contact: 0.025, real: 0.07 };
const OUTLINE = '#2a3038';
/** How far the back of the fold fades towards the page. */
const HAZE = 0.5;

interface Shape {
  depth: number;
  paint(): void;
}

function hazed(colour: string, depth: number): string {
  const haze = (HAZE * (1 - depth)) / 2;
  const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return `rgb(${channels.map((value) => Math.round(value + haze * (255 - value))).join()})`;
}

/** The spots are in pixels, and their `scale` is that of one bond. */
export function paintFold(
  context: CanvasRenderingContext2D,
  { classes, contacts, sequence }: Scene,
  spots: readonly Spot[],
  realSpots: readonly (Spot | undefined)[],
  { showsContacts, showsReal, residues }: Showing,
): void {
  const radiusOf = (residue: number): number =>
    spots[residue].scale * (classes[residue] === 'hydrophobic' ? SIZE.hydrophobic : SIZE.other);

  /** `parts` are how far along it starts and ends. */
  const line = (from: Spot, to: Spot, parts: number[], colour: string, width: number): Shape => {
    const depth = (from.depth + to.depth) / 2;
    const paint = (): void => {
      context.beginPath();
      for (const part of parts) {
        context.lineTo(from.x + part * (to.x - from.x), from.y + part * (to.y - from.y));
      }
      context.strokeStyle = hazed(colour, depth);
      context.lineWidth = width * from.scale;
      context.stroke();
    };
    return { depth, paint };
  };

  // A rod starts at the surface of each ball, so that it never covers the middle of one.
  const rod = (a: number, b: number, colour: string, width: number): Shape =>
    line(
      spots[a],
      spots[b],
      [radiusOf(a) / spots[a].scale, 1 - radiusOf(b) / spots[b].scale],
      colour,
      width,
    );

  const ball = ({ x, y, depth }: Spot, residue: number): Shape => ({
    depth,
    paint: () => {
      context.beginPath();
      context.arc(x, y, radiusOf(residue), 0, 2 * Math.PI);
      context.fillStyle = hazed(CLASS_COLOURS[classes[residue]], depth);
      context.strokeStyle = hazed(OUTLINE, depth);
      context.lineWidth = Math.min(1, radiusOf(residue) / 8);
      context.fill();
      context.stroke();
    },
  });

  const label = ({ x, y }: Spot, text: string): void => {
    const width = context.measureText(text).width + 8;
    context.fillStyle = OUTLINE;
    context.fillRect(x - width / 2, y - 9, width, 18);
    context.fillStyle = 'white';
    context.fillText(text, x, y + 1);
  };

  const shown = spots.slice(0, residues);
  const shapes = [
    ...shown.map(ball),
    ...realBonds(showsReal ? realSpots : [], residues).map(([from, to]) =>
      line(from, to, [0, 1], REAL_COLOUR, SIZE.real),
    ),
    ...shown
      .slice(1)
      .map((_, bond) => rod(bond, bond + 1, pathColour(bond, spots.length), SIZE.bond)),
    ...contacts
      .filter(({ later }) => showsContacts && later < residues)
      .map(({ earlier, later, colour }) => rod(earlier, later, colour, SIZE.contact)),
  ];
  context.lineCap = 'round';
  for (const shape of shapes.sort((a, b) => a.depth - b.depth)) shape.paint();

  context.font = '600 12px Helvetica, Arial, sans-serif';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  label(spots[0], 'N');
  label(spots[residues - 1], residues === spots.length ? 'C' : sequence[residues - 1] + residues);
}
