// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

import { printable } from '../../../text.js';

export type Child = Node | string | undefined | false;
type Attributes = Record<string, string | number>;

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

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  return fill(withAttributes(element, attributes), ...children);
}

export function panel(name: string, title: string, ...children: Child[]): HTMLElement {
  return html('section', { class: `panel ${name}` }, html('h2', {}, title), ...children);
}

export function table(headings: readonly string[], rows: readonly Child[][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: readonly Child[]): HTMLElement =>
    html('tr', {}, ...cells.map((cell) => html(tag, {}, cell)));
  const body = html('tbody', {}, ...rows.map((cells) => row('td', cells)));
  return html(
    'div',
    { class: 'scroller' },
    html('table', {}, html('thead', {}, row('th', headings)), body),
  );
}

/** With a true minus sign. */
export function signed(value: number | string): string {
  return String(value).replace('-', '−');
}
