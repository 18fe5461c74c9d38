// The buttons that save a figure as a file.

import { type Figure, sizeOfFile, toSvgFile } from '../figures/markup.js';
import { type Child, drawn, html, panel } from './dom.js';

/** Enough for print at the figure's own size. */
const PNG_PIXELS_PER_PIXEL = 3;

function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function savePng(name: string, figure: Figure): Promise<void> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(toSvgFile(figure))}`;
  await image.decode();
  const { width, height } = sizeOfFile(figure);
  const canvas = html('canvas', {
    width: PNG_PIXELS_PER_PIXEL * width,
    height: PNG_PIXELS_PER_PIXEL * height,
  });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((content) => content && download(`${name}.png`, content));
}

/** `figure` is asked at the click, so that the file has what the page shows then. */
export function saveButtons(name: string, figure: () => Figure): HTMLElement {
  const [svg, png] = ['SVG', 'PNG'].map((format) =>
    html('button', { type: 'button', 'aria-label': `Save as ${format}` }, format),
  );
  svg.addEventListener('click', () =>
    download(`${name}.svg`, new Blob([toSvgFile(figure())], { type: 'image/svg+xml' })),
  );
  png.addEventListener('click', () => void savePng(name, figure()));
  return html('span', { class: 'save' }, 'Save ', svg, png);
}

/** Nothing if there is no figure. */
export function figurePanel(name: string, figure: Figure | undefined, ...notes: Child[]): Child {
  return (
    figure &&
    panel(
      name,
      figure.title,
      saveButtons(name, () => figure),
      html('div', { class: 'scroller' }, drawn(figure)),
      ...notes,
    )
  );
}
