// Reads the chains of a PDBx/mmCIF file. Chains go by their authors' ids, as in the PDB format.

import { type CifRow, readCifRows } from './cif-rows.js';
import { type Chain, type Entry, positionOf } from './entry.js';
import { END_GROUPS, letterOf } from './residue-names.js';

export function isMmcif(text: string): boolean {
  return /^(?:\s|#.*\n)*data_/i.test(text.slice(0, 10_000)) && /^\s*_\w+\.\w/m.test(text);
}

interface Entity {
  isProtein: boolean;
  /** As one-letter codes with modified residues replaced, and as names by place. */
  canonical: string;
  names: string[];
  chainIds: string[];
}

interface Draft extends Chain {
  entityId: string;
  lastResidue: string;
}

/** Returns how many places at the start were an end group. */
function depositedOf(
  { canonical, names }: Entity,
  parents: ReadonlyMap<string, string>,
): [string, number] {
  if (names.length === 0) return [canonical, 0];
  const letters = names.map((name, place) => {
    const own = canonical.length === names.length ? canonical[place] : 'X';
    return END_GROUPS.includes(name) ? '' : (letterOf(name, parents) ?? own);
  });
  return [letters.join(''), Number(letters[0] === '')];
}

export function readMmcif(text: string): Entry {
  const entry = { id: /^data_(\S*)/im.exec(text)?.[1] ?? '', title: '', hasSideChains: false };
  const entities = new Map<string, Entity>();
  const parents = new Map<string, string>();
  const drafts = new Map<string, Draft>();
  let firstModel: string | undefined;
  let lastNitrogen = '';

  const entityOf = (row: CifRow): Entity => {
    const entity = entities.get(row('entity_id')) ?? {
      isProtein: true,
      canonical: '',
      names: [],
      chainIds: [],
    };
    entities.set(row('entity_id'), entity);
    return entity;
  };
  const addAtom = (row: CifRow): void => {
    const atom = row('label_atom_id') || row('auth_atom_id');
    if (atom === 'CB') entry.hasSideChains = true;
    if (
      (atom !== 'CA' && atom !== 'N') ||
      row('pdbx_pdb_model_num') !== (firstModel ??= row('pdbx_pdb_model_num'))
    ) {
      return;
    }
    const [id, place] = [row('auth_asym_id') || row('label_asym_id'), row('label_seq_id')];
    const residue = `${id} ${place} ${row('auth_seq_id')} ${row('pdbx_pdb_ins_code')}`;
    if (atom === 'N') return void (lastNitrogen = residue);
    const name = row('label_comp_id') || row('auth_comp_id');
    const isAminoAcid = letterOf(name, parents) !== undefined || lastNitrogen === residue;
    const chain = drafts.get(id) ?? {
      id,
      entityId: row('label_entity_id'),
      deposited: '',
      seen: [],
      lastResidue: '',
    };
    if (
      !isAminoAcid ||
      (!place && row('group_pdb') === 'HETATM') ||
      chain.lastResidue === residue
    ) {
      return;
    }
    chain.lastResidue = residue;
    const position = positionOf(['cartn_x', 'cartn_y', 'cartn_z'].map(row), row('id'));
    chain.seen.push({ name, letter: '', position, place: place ? Number(place) - 1 : undefined });
    drafts.set(id, chain);
  };

  readCifRows(text, {
    struct: (row) => (entry.title = row('title').replace(/\s+/g, ' ').trim()),
    entity_poly: (row) =>
      Object.assign(entityOf(row), {
        isProtein: /^(?:polypeptide|$)/i.test(row('type')),
        canonical: (row('pdbx_seq_one_letter_code_can') || row('pdbx_seq_one_letter_code'))
          .replace(/\((\w+)\)/g, (_, name: string) => letterOf(name, parents) ?? 'X')
          .replace(/\s/g, '')
          .toUpperCase()
          .replace(/[^A-Z]/g, 'X'),
        chainIds: row('pdbx_strand_id').match(/[^\s,]+/g) ?? [],
      }),
    entity_poly_seq(row) {
      const { names } = entityOf(row);
      // Where a place has several residues, the first counts.
      if (Number(row('num')) > names.length) names.push(row('mon_id'));
    },
    pdbx_struct_mod_residue: (row) => parents.set(row('label_comp_id'), row('parent_comp_id')),
    atom_site: addAtom,
  });

  const withAtoms = new Set(Array.from(drafts.values(), ({ entityId }) => entityId));
  const unseen = [...entities].flatMap(([entityId, { chainIds }]) => {
    const ids =
      chainIds.length > 0 || withAtoms.has(entityId) || withAtoms.has('') ? chainIds : [entityId];
    return ids.filter((id) => !drafts.has(id)).map((id) => ({ id, entityId, seen: [] }));
  });
  const chains = [...drafts.values(), ...unseen].flatMap(({ id, entityId, seen }): Chain[] => {
    const entity =
      entities.get(entityId) ??
      [...entities.values()].find(({ chainIds }) => chainIds.includes(id));
    const [deposited, skipped] = entity ? depositedOf(entity, parents) : ['', 0];
    for (const residue of seen) {
      if (residue.place !== undefined) residue.place -= skipped;
      residue.letter = letterOf(residue.name, parents) ?? deposited[residue.place ?? -1] ?? 'X';
    }
    return entity?.isProtein === false || (!deposited && seen.length < 2)
      ? []
      : [{ id, deposited, seen }];
  });
  return { ...entry, notes: text.slice(0, 10_000), chains };
}
