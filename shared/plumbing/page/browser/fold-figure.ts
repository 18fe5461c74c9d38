// The fold with its legend.

import { fill, html } from './dom.js';
import { drawFlat } from './flat-fold.js';
import {
  CLASS_COLOURS,
  FAVOURABLE_COLOUR,
  PATH_COLOURS,
  REAL_COLOUR,
  type Scene,
  UNFAVOURABLE_COLOUR,
} from '../figures/scene.js';
import { SolidFold } from './solid-fold.js';

/** More lines than this hide the chain, so they are then shown only on request. */
const MOST_CONTACTS_UNASKED = 120;

function key(shape: 'dot' | 'dash' | 'ramp', colour: string, meaning: string): HTMLElement {
  return html(
    'span',
    { class: 'key' },
    html('i', { class: shape, style: `background:${colour}` }),
    meaning,
  );
}

function legendOf({ classes, contacts, real }: Scene): HTMLElement[] {
  const present = Object.entries(CLASS_COLOURS).filter(([name]) =>
    classes.some((known) => known === name),
  );
  const unfavourable = contacts.filter(({ energy }) => energy > 0).length;
  const favourable = contacts.length - unfavourable;
  return [
    ...present.map(([name, colour]) => key('dot', colour, name)),
    key('ramp', `linear-gradient(90deg,${PATH_COLOURS.join()})`, 'N to C'),
    ...(real ? [key('ramp', REAL_COLOUR, 'real structure')] : []),
    key(
      'dash',
      FAVOURABLE_COLOUR,
      `${favourable} favourable contact${favourable === 1 ? '' : 's'}`,
    ),
    ...(unfavourable > 0 ? [key('dash', UNFAVOURABLE_COLOUR, `${unfavourable} unfavourable`)] : []),
  ];
}

export class FoldFigure {
  private readonly stage = html('div', { class: 'stage' });
  private readonly legend = html('div', { class: 'legend' });
  private readonly toggle = html('input', { type: 'checkbox' });
  private readonly realToggle = html('input', { type: 'checkbox', checked: '' });
  private readonly realChoice = html('span');
  private readonly slider = html('input', { type: 'range', min: 1 });
  private readonly hint = html('span');
  private readonly solid: SolidFold;
  private scene?: Scene;
  private hasChosenContacts = false;

  readonly element = html(
    'div',
    { class: 'figure' },
    this.stage,
    this.legend,
    html(
      'div',
      { class: 'controls' },
      html('label', {}, this.toggle, 'Show contacts'),
      this.realChoice,
      html('label', {}, 'Follow the chain', this.slider),
      this.hint,
    ),
  );

  constructor(spins: boolean) {
    this.solid = new SolidFold(spins);
    for (const input of [this.slider, this.realToggle]) {
      input.addEventListener('input', () => this.draw());
    }
    this.toggle.addEventListener('change', () => {
      this.hasChosenContacts = true;
      this.draw();
    });
  }

  show(scene: Scene): void {
    if (scene.sequence !== this.scene?.sequence) {
      this.slider.value = this.slider.max = String(scene.sequence.length);
    }
    if (!this.hasChosenContacts) {
      this.toggle.checked = scene.contacts.length <= MOST_CONTACTS_UNASKED;
    }
    this.scene = scene;
    fill(
      this.realChoice,
      scene.real && html('label', {}, this.realToggle, 'Show the real structure'),
    );
    fill(this.legend, ...legendOf(scene));
    this.draw();
  }

  private draw(): void {
    const { scene, solid, stage } = this;
    if (!scene) return;
    const showing = {
      showsContacts: this.toggle.checked,
      showsReal: this.realToggle.checked,
      residues: this.slider.valueAsNumber,
    };
    if (scene.lattice.dimensions === 2 || !solid.canDraw) {
      fill(this.hint, 'The first residue is ringed');
      fill(stage, drawFlat(scene, showing));
      return;
    }
    fill(this.hint, 'Drag to rotate, scroll to zoom');
    // Putting it in again would end a drag.
    if (!solid.element.isConnected) fill(stage, solid.element);
    solid.draw(scene, showing);
  }
}
