// The fold with its legend and controls.

import { captionedFold, foldFigure, type Key, legendOf } from '../figures/fold-svg.js';
import { type Scene, type Showing, usualShowing } from '../figures/scene.js';
import { drawn, fill, html } from './dom.js';
import { saveButtons } from './saving.js';
import { SolidFold } from './solid-fold.js';

function keyElement([shape, colours, meaning]: Key): HTMLElement {
  const background = colours.length > 1 ? `linear-gradient(90deg,${colours.join()})` : colours[0];
  return html(
    'span',
    { class: 'key' },
    html('i', { class: shape, style: `background:${background}` }),
    meaning,
  );
}

export class FoldFigure {
  private readonly stage = html('div', { class: 'stage' });
  private readonly legend = html('div', { class: 'legend' });
  private readonly inputs = {
    contacts: html('input', { type: 'checkbox' }),
    real: html('input', { type: 'checkbox', checked: '' }),
    onlyHydrophobic: html('input', { type: 'checkbox' }),
    residues: html('input', { type: 'range', min: 1 }),
    cut: html('input', { type: 'range', min: 0, max: 90, value: 0 }),
  };
  private readonly realChoice = html('label', {}, this.inputs.real, 'Show the real structure');
  private readonly cutChoice = html('label', {}, 'Cut open', this.inputs.cut);
  private readonly hint = html('span');
  private readonly controls = html(
    'div',
    { class: 'controls' },
    html('label', {}, this.inputs.contacts, 'Show contacts'),
    html('label', {}, this.inputs.onlyHydrophobic, 'Only hydrophobic'),
    this.realChoice,
    this.cutChoice,
    html('label', {}, 'Follow the chain', this.inputs.residues),
    this.hint,
  );
  private readonly solid: SolidFold;
  private scene?: Scene;
  private hasChosenContacts = false;

  readonly element = html('div', { class: 'figure' }, this.stage, this.legend, this.controls);

  constructor(spins: boolean) {
    this.solid = new SolidFold(spins);
    this.inputs.contacts.addEventListener('input', () => (this.hasChosenContacts = true));
    for (const input of Object.values(this.inputs)) {
      input.addEventListener('input', () => this.draw());
    }
  }

  show(scene: Scene): void {
    const { residues, contacts } = this.inputs;
    if (scene.sequence !== this.scene?.sequence) {
      residues.value = residues.max = String(scene.sequence.length);
    }
    if (!this.hasChosenContacts) contacts.checked = usualShowing(scene).showsContacts;
    if (!this.scene) {
      this.controls.append(
        saveButtons('fold', () =>
          captionedFold(this.scene ?? scene, this.showing(), this.solid.camera),
        ),
      );
    }
    this.scene = scene;
    this.realChoice.hidden = !scene.real;
    this.cutChoice.hidden = scene.lattice.dimensions === 2;
    fill(this.legend, ...legendOf(scene, { showsContacts: true, showsReal: true }).map(keyElement));
    this.draw();
  }

  private showing(): Showing {
    const { contacts, real, onlyHydrophobic, residues, cut } = this.inputs;
    return {
      showsContacts: contacts.checked,
      showsReal: real.checked,
      showsOnlyHydrophobic: onlyHydrophobic.checked,
      residues: residues.valueAsNumber,
      frontDepth: 1 - cut.valueAsNumber / 50,
    };
  }

  private draw(): void {
    const { scene, solid, stage } = this;
    if (!scene) return;
    if (scene.lattice.dimensions === 2 || !solid.canDraw) {
      fill(this.hint, 'The first residue is ringed');
      fill(stage, drawn(foldFigure(scene, this.showing())));
      return;
    }
    fill(this.hint, 'Drag to rotate, scroll to zoom');
    // Putting it in again would end a drag.
    if (!solid.element.isConnected) fill(stage, solid.element);
    solid.draw(scene, this.showing());
  }
}
