// A fold in 3D, drawn by 3Dmol.js.

import type { AtomSpec, GLViewer } from '3dmol';
import { BOND_ANGSTROMS } from '../../formats/atoms.js';
import {
  BOND_COLOUR,
  CLASS_COLOURS,
  FAVOURABLE_COLOUR,
  type Scene,
  UNFAVOURABLE_COLOUR,
} from './scene.js';

declare const $3Dmol: { createViewer(element: HTMLElement, config: object): GLViewer };

const RADIUS = { hydrophobic: 0.95, other: 0.72, bond: 0.21, contact: 0.055 };

export function hasWebGl(): boolean {
  return document.createElement('canvas').getContext('webgl2') !== null;
}

export class SolidFold {
  private readonly viewer: GLViewer;
  private framedSequence = '';
  private framedRadius = 0;

  /** The element must be in the document, with its size. */
  constructor(
    private readonly element: HTMLElement,
    spins: boolean,
  ) {
    this.viewer = $3Dmol.createViewer(element, { backgroundColor: 'white', antialias: true });
    this.viewer.rotate(28, 'y').rotate(20, 'x');
    if (spins && !matchMedia('(prefers-reduced-motion: reduce)').matches) {
      this.viewer.spin('vy', 0.4);
    }
  }

  draw(scene: Scene, showsContacts: boolean): void {
    const { viewer } = this;
    const { points, classes, contacts, lattice } = scene;
    const centre = [0, 1, 2].map(
      (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
    );
    const places = points.map((point) => {
      const [x, y, z] = point.map(
        (value, axis) => ((value - centre[axis]) * BOND_ANGSTROMS) / lattice.bondLength,
      );
      return { x, y, z };
    });
    const addBonds = (pairs: number[][], color: string, radius: number): void => {
      const atoms = places.map((place, index) => ({ ...place, index, bonds: [] as number[] }));
      for (const [a, b] of pairs) {
        atoms[a].bonds.push(b);
        atoms[b].bonds.push(a);
      }
      const bonded = atoms.map((atom): AtomSpec => ({
        ...atom,
        bondOrder: atom.bonds.map(() => 1),
      }));
      const model = viewer.addModel();
      model.addAtoms(bonded);
      model.setStyle(
        { predicate: (atom) => Boolean(atom.bonds?.length) },
        { stick: { color, radius } },
      );
    };

    viewer.removeAllModels().removeAllLabels();
    addBonds(
      points.slice(1).map((_, bond) => [bond, bond + 1]),
      BOND_COLOUR,
      RADIUS.bond,
    );
    for (const colour of showsContacts ? [FAVOURABLE_COLOUR, UNFAVOURABLE_COLOUR] : []) {
      const pairs = contacts
        .filter((contact) => contact.colour === colour)
        .map((c) => [c.earlier, c.later]);
      addBonds(pairs, colour, RADIUS.contact);
    }
    viewer.addModel().addAtoms(
      places.map((place, residue) => {
        const radius = classes[residue] === 'hydrophobic' ? RADIUS.hydrophobic : RADIUS.other;
        return { ...place, style: { sphere: { radius, color: CLASS_COLOURS[classes[residue]] } } };
      }),
    );
    const label = {
      fontSize: 13,
      fontColor: 'white',
      backgroundColor: '#2a3038',
      alignment: 'center',
    };
    viewer.addLabel('N', { ...label, position: places[0] });
    viewer.addLabel('C', { ...label, position: places[places.length - 1] });
    this.frame(scene.sequence, Math.max(...places.map(({ x, y, z }) => Math.hypot(x, y, z))) + 1);
    viewer.render();
  }

  /** Keeps the user's zoom while Sbest changes, unless it outgrows the frame or shrinks much. */
  private frame(sequence: string, radius: number): void {
    if (
      sequence === this.framedSequence &&
      radius <= this.framedRadius &&
      radius > 0.85 * this.framedRadius
    ) {
      return;
    }
    this.framedSequence = sequence;
    this.framedRadius = radius;
    this.viewer.resize();
    this.viewer
      .zoomTo()
      .zoom(0.96 * Math.min(1, this.element.clientWidth / this.element.clientHeight));
  }
}
