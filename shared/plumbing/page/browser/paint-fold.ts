// Paints a fold on a plain canvas, back to front. Each shaded ball is a copy of a small picture, so
// thousands are quick even without a graphics card, where shaded meshes take seconds.

import { shadesOf, type Shape } from '../figures/fold-shapes.js';
import { INK } from '../figures/markup.js';

/** In pixels. A small ball gets a small picture, which is quicker to copy. */
const SPRITE_SIDES = [16, 32, 64, 128, 256];
const sprites = new Map<string, HTMLCanvasElement>();

function spriteOf(colour: string, haze: number, diameter: number): HTMLCanvasElement {
  const side = SPRITE_SIDES.find((one) => one >= diameter) ?? 256;
  const key = `${colour} ${haze} ${side}`;
  const known = sprites.get(key);
  if (known) return known;
  const sprite = Object.assign(document.createElement('canvas'), { width: side, height: side });
  const context = sprite.getContext('2d');
  if (context) {
    context.scale(side, side);
    const shading = context.createRadialGradient(0.33, 0.3, 0, 0.42, 0.4, 0.62);
    for (const [place, shade] of shadesOf(colour, haze)) shading.addColorStop(place, shade);
    context.fillStyle = shading;
    context.arc(0.5, 0.5, 0.5, 0, 2 * Math.PI);
    context.fill();
  }
  sprites.set(key, sprite);
  return sprite;
}

/** The context's origin is the middle of the picture. `labels` are by residue. */
export function paintFold(
  context: CanvasRenderingContext2D,
  shapes: readonly Shape[],
  pixelsPerBond: number,
  labels: ReadonlyMap<number, string>,
): void {
  context.lineCap = 'round';
  for (const shape of shapes) {
    if (shape.kind === 'ball') {
      const [x, y, radius] = [shape.x, shape.y, shape.radius].map((value) => pixelsPerBond * value);
      const sprite = spriteOf(shape.colour, shape.haze, 2 * radius * devicePixelRatio);
      context.drawImage(sprite, x - radius, y - radius, 2 * radius, 2 * radius);
      continue;
    }
    context.beginPath();
    for (const [x, y] of [shape.from, shape.to]) {
      context.lineTo(pixelsPerBond * x, pixelsPerBond * y);
    }
    context.strokeStyle = shape.colour;
    context.lineWidth = pixelsPerBond * shape.width;
    context.stroke();
  }

  context.font = '600 12px Helvetica, Arial, sans-serif';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (const shape of shapes) {
    const text = shape.kind === 'ball' && labels.get(shape.residue);
    if (!text) continue;
    const [x, y] = [pixelsPerBond * shape.x, pixelsPerBond * shape.y];
    const width = context.measureText(text).width + 8;
    context.fillStyle = INK;
    context.fillRect(x - width / 2, y - 9, width, 18);
    context.fillStyle = 'white';
    context.fillText(text, x, y + 1);
  }
}
