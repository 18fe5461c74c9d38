// The fold with its legend.

import { fill, html } from './dom.js';
import { drawFlat } from './flat-fold.js';
import { CLASS_COLOURS, FAVOURABLE_COLOUR, type Scene, UNFAVOURABLE_COLOUR } from './scene.js';
import { hasWebGl, SolidFold } from './solid-fold.js';

function key(shape: 'dot' | 'dash', colour: string, meaning: string): HTMLElement {
  return html(
    'span',
    { class: 'key' },
    html('i', { class: shape, style: `background:${colour}` }),
    meaning,
  );
}

function legendOf({ classes, contacts }: Scene): HTMLElement[] {
  const present = Object.entries(CLASS_COLOURS).filter(([name]) =>
    classes.some((known) => known === name),
  );
  const unfavourable = contacts.filter(({ energy }) => energy > 0).length;
  const favourable = contacts.length - unfavourable;
  return [
    ...present.map(([name, colour]) => key('dot', colour, name)),
    key(
      'dash',
      FAVOURABLE_COLOUR,
      `${favourable} favourable contact${favourable === 1 ? '' : 's'}`,
    ),
    ...(unfavourable > 0 ? [key('dash', UNFAVOURABLE_COLOUR, `${unfavourable} unfavourable`)] : []),
  ];
}

export class FoldFigure {
  private readonly flatStage = html('div', { class: 'stage', hidden: '' });
  private readonly solidStage = html('div', {
    class: 'stage',
    role: 'img',
    'aria-label': 'The fold in 3D',
  });
  private readonly legend = html('div', { class: 'legend' });
  private readonly toggle = html('input', { type: 'checkbox', checked: '' });
  private readonly hint = html('span');
  private readonly canDrawSolid = hasWebGl();
  private solid?: SolidFold;
  private scene?: Scene;

  readonly element = html(
    'div',
    { class: 'figure' },
    this.solidStage,
    this.flatStage,
    this.legend,
    html('div', { class: 'controls' }, html('label', {}, this.toggle, 'Show contacts'), this.hint),
  );

  constructor(private readonly spins: boolean) {
    this.toggle.addEventListener('change', () => this.scene && this.show(this.scene));
  }

  /** The element must be in the document. */
  show(scene: Scene): void {
    this.scene = scene;
    const isSolid = scene.lattice.dimensions === 3 && this.canDrawSolid;
    this.solidStage.hidden = !isSolid;
    this.flatStage.hidden = isSolid;
    fill(this.legend, ...legendOf(scene));
    fill(this.hint, isSolid ? 'Drag to rotate, scroll to zoom' : 'The first residue is ringed');
    if (isSolid) {
      (this.solid ??= new SolidFold(this.solidStage, this.spins)).draw(scene, this.toggle.checked);
    } else fill(this.flatStage, drawFlat(scene, this.toggle.checked));
  }
}
