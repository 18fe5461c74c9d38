import { InputError } from '../../errors.js';
import { annotationsOf, ascii, type Atom, atomsOf } from './atoms.js';
import type { ScoreResult } from './result.js';

function lines(parts: readonly string[]): string {
  return `${parts.join('\n')}\n`;
}

function column(value: number | string, width: number): string {
  return String(value).padStart(width);
}

function pdbResidue(
  serial: number,
  atomName: string,
  residueName: string,
  residue: number,
): string {
  return `${column(serial, 5)}  ${atomName.padEnd(3)} ${residueName} A${column(residue, 4)}`;
}

function pdbAtom({ residueName, position }: Atom, index: number): string {
  // A stretched chain passes 10,000 Å, where a decimal has to give way.
  const xyz = position.map((value) => column(value.toFixed(3).slice(0, 8), 8)).join('');
  const residue = pdbResidue(index + 1, 'CA', residueName, index + 1);
  return `ATOM  ${residue}    ${xyz}  1.00  0.00           C`;
}

export function toPdb(result: ScoreResult): string {
  const atoms = atomsOf(result);
  const count = atoms.length;
  const title = ascii(`${result.id} ${result.description ?? ''}`).slice(0, 70);
  const bonds = atoms.map((_, index) => {
    const serials = [index + 1, index, index + 2].filter(
      (serial) => serial >= 1 && serial <= count,
    );
    return `CONECT${serials.map((serial) => column(serial, 5)).join('')}`;
  });
  return lines([
    'HEADER    LATTICE PROTEIN',
    `TITLE     ${title}`.trimEnd(),
    ...annotationsOf(result).map((annotation) => `REMARK  99 ${annotation}`),
    ...atoms.map(pdbAtom),
    `TER   ${pdbResidue(count + 1, '', atoms[count - 1].residueName, count)}`,
    ...bonds,
    'END',
  ]);
}

function cifLoop(category: string, rows: readonly Record<string, string | number>[]): string[] {
  const tags = Object.keys(rows[0]).map((field) => `_${category}.${field}`);
  return ['#', 'loop_', ...tags, ...rows.map((row) => Object.values(row).join(' '))];
}

function cifPartner(
  side: string,
  atoms: readonly Atom[],
  index: number,
): Record<string, string | number> {
  return {
    [`${side}_label_asym_id`]: 'A',
    [`${side}_label_comp_id`]: atoms[index].residueName,
    [`${side}_label_seq_id`]: index + 1,
    [`${side}_label_atom_id`]: 'CA',
    [`${side}_auth_asym_id`]: 'A',
    [`${side}_auth_seq_id`]: index + 1,
    [`${side}_symmetry`]: '1_555',
  };
}

export function toMmcif(result: ScoreResult): string {
  const atoms = atomsOf(result);
  const sites = atoms.map(({ residueName, position: [x, y, z] }, index) => ({
    group_PDB: 'ATOM',
    id: index + 1,
    type_symbol: 'C',
    label_atom_id: 'CA',
    label_alt_id: '.',
    label_comp_id: residueName,
    label_asym_id: 'A',
    label_entity_id: 1,
    label_seq_id: index + 1,
    pdbx_PDB_ins_code: '?',
    Cartn_x: x.toFixed(3),
    Cartn_y: y.toFixed(3),
    Cartn_z: z.toFixed(3),
    occupancy: '1.00',
    B_iso_or_equiv: '0.00',
    auth_seq_id: index + 1,
    auth_asym_id: 'A',
    pdbx_PDB_model_num: 1,
  }));
  const bonds = atoms.slice(1).map((_, bond) => ({
    id: `covale${bond + 1}`,
    conn_type_id: 'covale',
    ...cifPartner('ptnr1', atoms, bond),
    ...cifPartner('ptnr2', atoms, bond + 1),
  }));
  return lines([
    'data_fold',
    ...annotationsOf(result).map((annotation) => `# ${annotation}`),
    '_entry.id fold',
    '_struct.entry_id fold',
    // A text field ends only at a line that starts with a semicolon, so it can hold any one line.
    '_struct.title',
    `;${ascii(`${result.id} ${result.description ?? ''}`).trimEnd()}`,
    ';',
    ...cifLoop('entity', [{ id: 1, type: 'polymer' }]),
    ...cifLoop('entity_poly', [{ entity_id: 1, type: "'polypeptide(L)'" }]),
    ...cifLoop('struct_asym', [{ id: 'A', entity_id: 1 }]),
    ...cifLoop('struct_conn_type', [{ id: 'covale' }]),
    ...cifLoop('struct_conn', bonds),
    ...cifLoop('atom_site', sites),
  ]);
}

/** Extended XYZ, with each residue's letter in a fifth column. */
export function toXyz(result: ScoreResult): string {
  const atoms = atomsOf(result);
  return lines([
    String(atoms.length),
    ['Properties=species:S:1:pos:R:3:residue:S:1', ...annotationsOf(result)].join(' '),
    ...atoms.map(
      ({ letter, position }) => `C ${position.map((v) => v.toFixed(3)).join(' ')} ${letter}`,
    ),
  ]);
}

/** prospr's list: ±1 for x, ±2 for y, ±3 for z. */
export function toProspr({ lattice, coordinates }: ScoreResult): string {
  if (lattice !== 'square' && lattice !== 'cubic') {
    throw new InputError(`prospr has no ${lattice} lattice; choose another format`);
  }
  const moves = coordinates
    .slice(1)
    .map((point, bond) =>
      point.reduce((sum, v, axis) => sum + (axis + 1) * (v - coordinates[bond][axis]), 0),
    );
  return `[${moves.join(', ')}]\n`;
}
