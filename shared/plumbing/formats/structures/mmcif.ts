// Reads the chains of a PDBx/mmCIF file. Chains go by their authors' ids, as in the PDB format.

import { assemble } from './assemble.js';
import { type CifRow, readCifRows } from './cif-rows.js';
import { type Chain, type Entry, positionOf } from './entry.js';
import { type PeriodicBox, periodicBoxOf } from './periodic-box.js';
import { END_GROUPS, letterOf, plainName } from './residue-names.js';
import { BACKBONE_ATOMS, ResidueList } from './residues.js';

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

const CELL_FIELDS = [
  'length_a',
  'length_b',
  'length_c',
  'angle_alpha',
  'angle_beta',
  'angle_gamma',
];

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
  const entityIds = new Map<string, string>();
  const list = new ResidueList();
  let firstModel: string | undefined;
  let box: PeriodicBox | undefined;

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
    const model = BACKBONE_ATOMS.has(atom) && row('pdbx_pdb_model_num');
    if (model === false || model !== (firstModel ??= model)) return;
    const [chainId, place] = [row('auth_asym_id') || row('label_asym_id'), row('label_seq_id')];
    list.add(
      `${chainId} ${place} ${row('auth_seq_id')} ${row('pdbx_pdb_ins_code')}`,
      atom,
      row('label_alt_id'),
      () => positionOf(['cartn_x', 'cartn_y', 'cartn_z'].map(row), row('id')),
      () => {
        const name = row('label_comp_id') || row('auth_comp_id');
        if (place && !entityIds.has(chainId)) entityIds.set(chainId, row('label_entity_id'));
        return {
          ...{ name: name.length === 4 ? plainName(name) : name, letter: undefined },
          ...{ chainId, segment: '', serial: row('id') },
          number: Number(row('auth_seq_id') || place),
          place: place ? Number(place) - 1 : undefined,
          isHetero: row('group_pdb') === 'HETATM',
          isDeposited: false,
        };
      },
    );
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
    cell: (row) => (box = periodicBoxOf(CELL_FIELDS.map((field) => Number(row(field))))),
    atom_site: addAtom,
  });

  const entityFor = (id: string): Entity | undefined =>
    entities.get(entityIds.get(id) ?? '') ??
    [...entities.values()].find(({ chainIds }) => chainIds.includes(id));
  // The tables that explain the atoms may come after them.
  const residues = list.residues();
  for (const residue of residues) {
    const { name, chainId, place } = residue;
    const entity = place === undefined ? undefined : entityFor(chainId);
    residue.letter = letterOf(name, parents);
    residue.isDeposited =
      entity !== undefined && (entity.names.length === 0 || entity.names.includes(name));
  }
  const { chains: runs, warnings } = assemble(
    residues,
    box,
    (id) => entityFor(id)?.canonical.length ?? 0,
  );

  const seenIds = new Set(runs.map(([{ chainId }]) => chainId));
  const withAtoms = new Set(Array.from(seenIds, (id) => entityIds.get(id) ?? ''));
  const unseen = [...entities].flatMap(([entityId, entity]) => {
    const isNamed = entity.chainIds.length > 0 || withAtoms.has(entityId) || withAtoms.has('');
    return (isNamed ? entity.chainIds : [entityId])
      .filter((id) => !seenIds.has(id))
      .map((id) => ({ id, entity, run: [] }));
  });
  const withEntities = runs.map((run) => ({
    id: run[0].chainId,
    entity: entityFor(run[0].chainId),
    run,
  }));
  const chains = [...withEntities, ...unseen].flatMap(({ id, entity, run }): Chain[] => {
    const [deposited, skipped] = entity ? depositedOf(entity, parents) : ['', 0];
    const seen = run.map((residue) => {
      const place = residue.place === undefined ? undefined : residue.place - skipped;
      return { ...residue, place, letter: residue.letter ?? deposited[place ?? -1] ?? 'X' };
    });
    return entity?.isProtein === false || (!deposited && seen.length < 2)
      ? []
      : [{ id, deposited, seen }];
  });
  return { ...entry, notes: text.slice(0, 10_000), chains, warnings };
}
