// Weighs all single mutants of a sequence at once.
//
// A mutation changes only the contacts of its own residue. So for each residue, the contact maps are
// put into groups: the maps of a group are those in which that residue has the same partners. One
// loop over all maps sums each group's weight under the given sequence. A mutant's weight is then a
// short sum over its residue's groups, each with the factors of its partners exchanged.

import type { StabilityCalls } from '../kernel/calls.js';
import {
  type Circuit,
  contactAt,
  earlierIn,
  foldsAt,
  laterIn,
  LEAF,
  NO_FOLDS,
  rootOf,
  withAt,
  withoutAt,
} from './circuit.js';
import type { Ensemble } from './ensemble.js';
import { boltzmann, type Conditions, type Native } from './weighing.js';

/** A group's number has 16 bits. Long listed folds can have more groups. */
const MOST_GROUPS = 2 ** 16;

/**
 * Group r is that in which residue r has no partner. Each later group adds one partner to an earlier
 * group, its parent.
 */
interface Group {
  residue: number;
  parent: number;
  partner: number;
}

/** By group and kind, the product of the Boltzmann factors that this kind has with the group's partners. */
function productsOf(
  groups: readonly Group[],
  kinds: Uint8Array,
  { model, temperature }: Conditions,
): Float64Array {
  const kindCount = model.alphabet.length;
  const factors = Float64Array.from(model.contacts, (energy) => boltzmann(energy, temperature));
  const products = new Float64Array(groups.length * kindCount).fill(1);
  for (let group = kinds.length; group < groups.length; group++) {
    const { parent, partner } = groups[group];
    for (let kind = 0; kind < kindCount; kind++) {
      const factor = factors[kinds[partner] * kindCount + kind];
      products[group * kindCount + kind] = products[parent * kindCount + kind] * factor;
    }
  }
  return products;
}

export class MutantGroups {
  private readonly residues: number;
  private readonly groups: Group[];
  // These four are in the kernel's memory, where kernel/assembly/stability/groups.ts describes them.
  private readonly shares: Float64Array;
  private readonly weights: Float64Array;
  private readonly folds: Uint32Array;
  private readonly rows: Uint16Array;

  /** It takes all the memory of this kernel. */
  constructor(
    private readonly calls: StabilityCalls,
    { circuit, residues, maps }: Ensemble,
  ) {
    const groupBytes = Float64Array.BYTES_PER_ELEMENT * MOST_GROUPS;
    const start = calls.openTables(2 * groupBytes + 4 * maps + 2 * maps * residues);
    const { buffer } = calls.memory;
    this.shares = new Float64Array(buffer, start, MOST_GROUPS);
    this.weights = new Float64Array(buffer, start + groupBytes, MOST_GROUPS);
    this.folds = new Uint32Array(buffer, start + 2 * groupBytes, maps);
    this.rows = new Uint16Array(buffer, this.folds.byteOffset + 4 * maps, maps * residues);
    this.residues = residues;
    this.groups = Array.from({ length: residues }, (_, residue) => ({
      residue,
      parent: residue,
      partner: residue,
    }));
    this.listMaps(circuit);
  }

  /** Whether the groups outgrew their numbers. `rivalsWeights` must not be called then. */
  get areTooMany(): boolean {
    return this.groups.length > MOST_GROUPS;
  }

  /**
   * The sum of exp(−E/T) over the native fold's rivals, for each residue and each kind in its place.
   * The caller must have seen that no weight can overflow.
   */
  rivalsWeights(kinds: Uint8Array, conditions: Conditions, native: Native): Float64Array[] {
    const { groups, shares, weights } = this;
    const kindCount = conditions.model.alphabet.length;
    const products = productsOf(groups, kinds, conditions);
    const ownProducts = groups.map(({ residue }, at) => products[at * kindCount + kinds[residue]]);
    // A contact is in the groups of both its residues, so each takes the square root of its factor.
    shares.set(ownProducts.map(Math.sqrt));
    this.weighAllBut(native);
    const sums = Array.from(kinds, () => new Float64Array(kindCount));
    groups.forEach(({ residue }, group) => {
      const withoutPartners = weights[group] / ownProducts[group];
      for (let kind = 0; kind < kindCount; kind++) {
        sums[residue][kind] += withoutPartners * products[group * kindCount + kind];
      }
    });
    return sums;
  }

  private weighAllBut({ contacts, isCompeting }: Native): void {
    const { shares, weights, rows, folds } = this;
    const nativeMap = isCompeting ? this.mapWith(contacts) : undefined;
    weights.fill(0, 0, this.groups.length);
    if (nativeMap !== undefined) folds[nativeMap]--;
    this.calls.weighGroups(
      shares.byteOffset,
      weights.byteOffset,
      rows.byteOffset,
      folds.byteOffset,
      folds.length,
      this.residues,
    );
    if (nativeMap !== undefined) folds[nativeMap]++;
  }

  /** The row of a map without any contact. */
  private emptyRow(): Uint16Array {
    return Uint16Array.from({ length: this.residues }, (_, residue) => residue);
  }

  /** Fills `rows` and `folds`, and makes each group when it is first met. */
  private listMaps(circuit: Circuit): void {
    const { nodes, contacts } = circuit;
    const { residues, groups, rows, folds } = this;
    const row = this.emptyRow();
    // By group and partner, the group that adds this partner, or 0 until that is needed.
    const extended = new Uint16Array(MOST_GROUPS * residues);
    let filled = 0;

    const addPartner = (residue: number, partner: number): void => {
      const at = row[residue] * residues + partner;
      extended[at] ||= groups.push({ residue, parent: row[residue], partner }) - 1;
      row[residue] = extended[at];
    };
    const listBelow = (top: number): void => {
      let node = top;
      for (; contactAt(nodes, node) !== LEAF; node = withoutAt(nodes, node)) {
        if (this.areTooMany) return;
        const earlier = earlierIn(contacts[contactAt(nodes, node)]);
        const later = laterIn(contacts[contactAt(nodes, node)]);
        const ofEarlier = row[earlier];
        const ofLater = row[later];
        addPartner(earlier, later);
        addPartner(later, earlier);
        listBelow(withAt(nodes, node));
        row[earlier] = ofEarlier;
        row[later] = ofLater;
      }
      if (node === NO_FOLDS) return;
      rows.set(row, filled * residues);
      folds[filled++] = foldsAt(nodes, node);
    };
    listBelow(rootOf(circuit));
  }

  /** The number of the map that has these contacts. */
  private mapWith(contacts: Int32Array): number {
    const { residues, groups, rows } = this;
    const row = this.emptyRow();
    const addPartner = (residue: number, added: number): void => {
      const isNext = ({ parent, partner }: Group): boolean =>
        parent === row[residue] && partner === added;
      row[residue] = groups.findIndex(isNext);
    };
    for (const contact of contacts) {
      addPartner(earlierIn(contact), laterIn(contact));
      addPartner(laterIn(contact), earlierIn(contact));
    }
    for (let start = 0; start < rows.length; start += residues) {
      let same = 0;
      while (same < residues && rows[start + same] === row[same]) same++;
      if (same === residues) return start / residues;
    }
    throw new Error('the native fold is not among the competing folds; please report it');
  }
}
