// A fold as a figure: a flat lattice as it lies, and any other in perspective.

import { Camera } from './camera.js';
import { shadesOf, type Shape, shapesOf } from './fold-shapes.js';
import { type Figure, INK, type Markup, type Part, signed, svg } from './markup.js';
import {
  CLASS_COLOURS,
  FAVOURABLE_COLOUR,
  PATH_COLOURS,
  REAL_COLOUR,
  type Scene,
  type Showing,
  UNFAVOURABLE_COLOUR,
  usualShowing,
} from './scene.js';

/** In pixels. */
const BOND = { flat: 40, solid: 80 };
const MOST_LABELLED = { flat: 300, solid: 70 };
/** The legend's unit is its font size. It is at least this wide, and this many such units wide at most. */
const LEGEND = { leastWidth: 380, widthInFonts: 38, lineHeight: 1.7 };

type Ball = Shape & { kind: 'ball' };

export type Key = [
  shape: 'dot' | 'dash' | 'ramp' | 'ring',
  colours: readonly string[],
  meaning: string,
];

export function legendOf(
  { classes, contacts, real }: Scene,
  showing: Pick<Showing, 'showsContacts' | 'showsReal'>,
): Key[] {
  const unfavourable = contacts.filter(({ energy }) => energy > 0).length;
  const favourable = contacts.length - unfavourable;
  const keys: (Key | false | undefined)[] = [
    ...Object.entries(CLASS_COLOURS)
      .filter(([name]) => classes.some((known) => known === name))
      .map(([name, colour]): Key => ['dot', [colour], name]),
    ['ramp', PATH_COLOURS, 'N to C'],
    real && showing.showsReal && ['ramp', [REAL_COLOUR], 'real structure'],
    showing.showsContacts && [
      'dash',
      [FAVOURABLE_COLOUR],
      `${favourable} favourable contact${favourable === 1 ? '' : 's'}`,
    ],
    showing.showsContacts &&
      unfavourable > 0 && ['dash', [UNFAVOURABLE_COLOUR], `${unfavourable} unfavourable`],
  ];
  return keys.flatMap((key) => (key ? [key] : []));
}

const shadeId = ({ colour, haze }: Ball): string =>
  `shade-${colour.slice(1)}-${Math.round(100 * haze)}`;

function gradientsOf(balls: readonly Ball[]): Markup {
  const distinct = new Map(balls.map((ball) => [shadeId(ball), ball]));
  const gradients = Array.from(distinct, ([id, { colour, haze }]) =>
    svg(
      'radialGradient',
      { id, cx: 0.42, cy: 0.4, r: 0.62, fx: 0.33, fy: 0.3 },
      ...shadesOf(colour, haze).map(([offset, shade]) =>
        svg('stop', { offset, 'stop-color': shade }),
      ),
    ),
  );
  return svg('defs', {}, ...gradients);
}

export function foldFigure(
  scene: Scene,
  showing = usualShowing(scene),
  camera = new Camera(),
): Figure {
  const { sequence, names, classes } = scene;
  const look = scene.lattice.dimensions === 2 ? 'flat' : 'solid';
  const unit = BOND[look];
  const shapes = shapesOf(scene, showing, camera);
  const markupOf = (shape: Shape): Markup => {
    if (shape.kind !== 'ball') {
      const [[x1, y1], [x2, y2]] = [shape.from, shape.to].map((end) =>
        end.map((value) => unit * value),
      );
      const style =
        shape.kind === 'contact' ? ['stroke-dasharray', '3 2.5'] : ['stroke-linecap', 'round'];
      return svg('line', {
        x1,
        y1,
        x2,
        y2,
        class: shape.kind,
        stroke: shape.colour,
        'stroke-width': unit * shape.width,
        [style[0]]: style[1],
      });
    }
    const { residue, colour } = shape;
    const [x, y, r] = [shape.x, shape.y, shape.radius].map((value) => unit * value);
    const isDark = classes[residue] === 'positive' || classes[residue] === 'negative';
    const outline = residue === 0 ? 3 : look === 'flat' ? 0.8 : 0;
    const letter = {
      'font-size': r,
      'font-weight': 'bold',
      'text-anchor': 'middle',
      fill: isDark ? 'white' : INK,
    };
    return svg(
      'g',
      { class: 'residue' },
      svg('title', {}, names[residue]),
      svg('circle', {
        cx: x,
        cy: y,
        r,
        fill: look === 'flat' ? colour : `url(#${shadeId(shape)})`,
        stroke: INK,
        'stroke-width': outline,
      }),
      sequence.length <= MOST_LABELLED[look] &&
        svg('text', { x, y: y + 0.35 * r, ...letter }, sequence[residue]),
    );
  };

  // The frame is that of the whole fold, so that it stays still while parts are hidden.
  const places = shapesOf(scene, { ...usualShowing(scene), showsContacts: false }, camera).flatMap(
    (shape) => (shape.kind === 'ball' ? [[shape.x, shape.y]] : [shape.from, shape.to]),
  );
  const [[left, width], [top, height]] = [0, 1].map((axis) => {
    const values = places.map((place) => place[axis]);
    const [low, high] = [
      values.reduce((a, b) => Math.min(a, b)),
      values.reduce((a, b) => Math.max(a, b)),
    ];
    return [unit * (low - 0.6), unit * (high - low + 1.2)];
  });
  const balls = shapes.filter((shape) => shape.kind === 'ball');
  const parts = [look === 'solid' && gradientsOf(balls), ...shapes.map(markupOf)];
  return {
    title: `A fold of ${sequence.length} residues`,
    kind: 'flat',
    left,
    top,
    width,
    height,
    parts,
  };
}

/** In units of the font size, starting at the origin. Text is taken to be half a unit wide for each letter. */
function keyMarkup([shape, colours, meaning]: Key): { width: number; parts: Part[] } {
  const [length, thickness] = { dot: [1, 1], ring: [1, 1], dash: [1.5, 0.25], ramp: [3, 0.4] }[
    shape
  ];
  const part = length / colours.length;
  const swatches = colours.map((fill, at) =>
    svg('rect', {
      x: 12 * at * part,
      y: -4 - 6 * thickness,
      width: 12 * part,
      height: 12 * thickness,
      rx: shape === 'dot' ? 6 : 0,
      fill,
    }),
  );
  const line = { fill: 'none', stroke: colours[0], 'stroke-width': 2.5 };
  if (shape === 'dash') {
    swatches[0] = svg('path', { d: 'M0 -4h18', 'stroke-dasharray': '3 2', ...line });
  }
  if (shape === 'ring') swatches[0] = svg('circle', { cx: 6, cy: -4, r: 5, ...line });
  const text = svg('text', { x: 12 * (length + 0.4) }, meaning);
  return { width: length + 1.6 + 0.5 * meaning.length, parts: [...swatches, text] };
}

/** The fold over its legend and energy, to stand alone in a file. */
export function captionedFold(
  scene: Scene,
  showing = usualShowing(scene),
  camera?: Camera,
): Figure {
  const fold = foldFigure(scene, showing, camera);
  const width = Math.max(fold.width, LEGEND.leastWidth);
  const left = (fold.left ?? 0) - (width - fold.width) / 2;
  const font = Math.max(12, width / LEGEND.widthInFonts);
  const energy = Number(
    scene.contacts.reduce((sum, contact) => sum + contact.energy, 0).toFixed(6),
  );
  const caption = `Energy ${signed(energy)}`;
  const items = [
    {
      width: 1.6 + 0.55 * caption.length,
      parts: [svg('text', { 'font-weight': 'bold' }, caption)],
    },
    ...legendOf(scene, showing).map(keyMarkup),
    keyMarkup(['ring', [INK], 'first residue']),
  ];
  let [column, line] = [0, 1];
  const legend = items.map((item) => {
    if (column > 0 && column + item.width > width / font - 1) [column, line] = [0, line + 1];
    const [x, y] = [
      left + font * (1 + column),
      (fold.top ?? 0) + fold.height + font * LEGEND.lineHeight * (line - 0.4),
    ];
    column += item.width;
    return svg(
      'g',
      { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${(font / 12).toFixed(3)})` },
      ...item.parts,
    );
  });
  const height = fold.height + font * LEGEND.lineHeight * (line + 0.2);
  return { ...fold, left, width, height, parts: [...fold.parts, ...legend] };
}
