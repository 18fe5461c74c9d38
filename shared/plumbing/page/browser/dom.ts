// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

import { printable } from '../../../text.js';
import { type Attributes, type Figure, type Part, rootOf } from '../figures/markup.js';

export type Child = Node | string | undefined | false;

export function fill<T extends Element>(element: T, ...children: Child[]): T {
  element.replaceChildren(
    ...children.flatMap((child) => (typeof child === 'string' ? printable(child) : child || [])),
  );
  return element;
}

function withAttributes<T extends Element>(element: T, attributes: Attributes): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(withAttributes(document.createElement(tag), attributes), ...children);
}

function nodeOf(part: Part): Child {
  if (!part || typeof part === 'string') return part;
  const element = withAttributes(
    document.createElementNS('http://www.w3.org/2000/svg', part.tag),
    part.attributes,
  );
  for (const child of part.children.map(nodeOf)) {
    if (child) element.append(typeof child === 'string' ? printable(child) : child);
  }
  return element;
}

export function drawn(figure: Figure): Child {
  return nodeOf(rootOf(figure));
}

export function panel(name: string, title: string, ...children: Child[]): HTMLElement {
  return html('section', { class: `panel ${name}` }, html('h2', {}, title), ...children);
}

/** On a narrow screen, the style sheet shows each row as a card, with `data-label` before each cell. */
export function table(headings: readonly string[], rows: readonly Child[][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: readonly Child[]): HTMLElement =>
    html('tr', {}, ...cells.map((cell, at) => html(tag, { 'data-label': headings[at] }, cell)));
  const body = html('tbody', {}, ...rows.map((cells) => row('td', cells)));
  return html(
    'div',
    { class: 'scroller' },
    html('table', {}, html('thead', {}, row('th', headings)), body),
  );
}
