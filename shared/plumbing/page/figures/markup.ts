// Figures are built as trees of SVG elements, with no browser. A page turns a tree into its own nodes,
// and `toSvgFile` into text. All styling is in attributes, so a file looks the same in any program.

import { printable } from '../../../text.js';

export type Attributes = Record<string, string | number>;
export type Part = Markup | string | undefined | false;

export interface Markup {
  tag: string;
  attributes: Attributes;
  /** A string is always text, never markup. */
  children: Part[];
}

/** A whole figure. Its size is in pixels, and `left` and `top` are its first corner. */
export interface Figure {
  title: string;
  /** For a page's style sheet. */
  kind: string;
  left?: number;
  top?: number;
  width: number;
  height: number;
  parts: Part[];
}

export const INK = '#1d232b';
export const SOFT_INK = '#5b6572';

export function svg(tag: string, attributes: Attributes = {}, ...children: Part[]): Markup {
  return { tag, attributes, children };
}

/** With a true minus sign. */
export function signed(value: number | string): string {
  return String(value).replace('-', '−');
}

export function rootOf({ title, kind, left = 0, top = 0, width, height, parts }: Figure): Markup {
  const attributes = {
    viewBox: [left, top, width, height].map((value) => Number(value.toFixed(2))).join(' '),
    ...{ class: kind, role: 'img', 'aria-label': title },
    ...{ 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 12, fill: INK },
  };
  return { tag: 'svg', attributes, children: parts };
}

/** Lays out figures of one size in rows, each under its title. */
export function inGrid(title: string, figures: readonly Figure[], columns: number): Figure {
  const heading = 26;
  const [width, height] = [figures[0].width, figures[0].height + heading];
  const parts = figures.map((figure, at) =>
    svg(
      'g',
      {
        transform: `translate(${width * (at % columns)} ${heading + height * Math.floor(at / columns)})`,
      },
      svg('text', { x: 4, y: -4, 'font-size': 14, 'font-weight': 'bold' }, figure.title),
      ...figure.parts,
    ),
  );
  const rows = Math.ceil(figures.length / columns);
  return {
    title,
    kind: 'grid',
    width: width * Math.min(columns, figures.length),
    height: height * rows,
    parts,
  };
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function toXml(part: Part): string {
  if (typeof part === 'string') return escaped(part);
  if (!part) return '';
  const attributes = Object.entries(part.attributes).map(
    ([name, value]) =>
      ` ${name}="${typeof value === 'number' ? Number(value.toFixed(2)) : escaped(value)}"`,
  );
  return `<${part.tag}${attributes.join('')}>${part.children.map(toXml).join('')}</${part.tag}>`;
}

/** A file opens at its own size, or shrunk to this many pixels. */
const LARGEST_SIDE = 900;

export function sizeOfFile(
  { width, height }: Figure,
  largestSide = LARGEST_SIDE,
): { width: number; height: number } {
  const zoom = Math.min(1, largestSide / Math.max(width, height));
  return { width: Math.round(zoom * width), height: Math.round(zoom * height) };
}

export function toSvgFile(figure: Figure, largestSide?: number): string {
  const { left: x = 0, top: y = 0, width, height } = figure;
  const { attributes, children } = rootOf(figure);
  const paper = svg('rect', { x, y, width, height, fill: 'white' });
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...attributes,
    ...sizeOfFile(figure, largestSide),
    // A browser shrinks the figure to a narrow screen. Other programs ignore this.
    style: 'max-width:100%;height:auto',
  };
  return `${toXml(svg('svg', root, paper, ...children))}\n`;
}
