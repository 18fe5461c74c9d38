// What `stability` and `design` share: the native fold that was given, and the folds that compete with it.

import { InputError } from '../../shared/errors.js';
import type { GivenFold } from '../../shared/plumbing/formats/read-fold.js';
import type { Lattice } from '../../shared/science/lattices/lattice.js';
import { latticeNamed } from '../../shared/science/lattices/lattices.js';
import { boxFor } from '../../shared/science/model/box.js';
import type { Conformation } from '../../shared/science/model/conformation.js';
import { forEachContact } from '../../shared/science/model/scorer.js';
import type { Ensemble } from '../../shared/science/stability/ensemble.js';
import { plural } from '../../shared/text.js';
import { choicesBeside } from '../scoring.js';
import type { Choices } from '../choices.js';
import { allFolds, type FoldList, listedFolds, type Preparation } from './ensembles.js';
import { type Pool, runnerHere } from './pool.js';

export class Question {
  /** With whatever the fold's file says and the user did not. */
  readonly choices: Choices;
  readonly lattice: Lattice;
  readonly native?: Conformation;
  private readonly listed?: Ensemble;

  constructor(
    choices: Choices,
    fold: GivenFold | undefined,
    among: FoldList | undefined,
    private readonly preparation: Preparation,
  ) {
    this.choices = fold ? choicesBeside(fold, choices) : choices;
    const { lattice = 'cubic', box, relative } = this.choices.settings;
    if (among && box) {
      throw new InputError('--among and --box both name the competing folds; give one of them');
    }
    this.lattice = latticeNamed(lattice);
    this.native = fold?.conformationOn(this.lattice);
    this.listed =
      among && listedFolds(among, this.lattice, relative, (message) => choices.warn(message));
  }

  /** Refuses a chain that does not suit the native fold, the box or the list, or that has too many folds. */
  async ensembleFor(residues: number, pool: Pool): Promise<Ensemble> {
    const { lattice, native, listed } = this;
    const { box: sides } = this.choices.settings;
    const box = sides ? boxFor(sides, lattice, residues) : undefined;
    if (native) {
      const chain = { lattice, kinds: new Uint8Array(residues), box };
      forEachContact(chain, native, () => undefined);
    }
    if (listed && listed.residues !== residues) {
      throw new InputError(
        `the chain has ${plural(residues, 'residue')}, but the folds of --among have ${listed.residues}; check both, and --lattice`,
      );
    }
    const ensemble = listed ?? (await allFolds(lattice, residues, box, pool, this.preparation));
    const isAlone =
      ensemble.circuit.folds === 1 &&
      (!native || runnerHere().foldsOf(ensemble).native(native).isCompeting);
    if (isAlone) {
      throw new InputError(
        `there is only one fold, so it has no rival to be stable against; ${listed ? 'list more with --among' : 'give a longer chain, or a larger box'}`,
      );
    }
    return ensemble;
  }
}
