// Made-up proteins, written as PDB and mmCIF.

import { THREE_LETTER_CODES } from '../../dist/shared/science/model/residues.js';

/** A compact random chain with bonds of 3.8 Å, and no two alpha carbons nearer than that. */
export function randomTrace(random, residues) {
  const points = [[0, 0, 0]];
  for (let tries = 0; points.length < residues; tries++) {
    const step = [0, 1, 2].map(() => random() - 0.5);
    const next = points
      .at(-1)
      .map((value, axis) => value + (3.8 * step[axis]) / Math.hypot(...step));
    const isClear = points
      .slice(0, -1)
      .every((point) => Math.hypot(...point.map((value, axis) => value - next[axis])) > 4.6);
    if (isClear && Math.hypot(...next) < 4 * Math.cbrt(residues)) {
      points.push(next);
      tries = 0;
    } else if (tries > 200) {
      points.length = Math.max(1, points.length - 6);
      tries = 0;
    }
  }
  return points.map((point) => point.map((value) => Number(value.toFixed(3))));
}

/** `points` has a hole for a residue that was not seen. `names` overrides residues' names by index. */
export const chainOf = (id, sequence, points, names = {}) => ({
  id,
  sequence,
  points,
  names: Array.from(sequence, (letter, at) => names[at] ?? THREE_LETTER_CODES[letter]),
});

export function pdbAtom(
  name,
  chain,
  number,
  point,
  { atom = 'CA', record = 'ATOM', alt = ' ', code = ' ' } = {},
) {
  const xyz = point.map((value) => value.toFixed(3).padStart(8)).join('');
  return `${record.padEnd(6)}    1  ${atom.padEnd(3)}${alt}${name.padStart(3)} ${chain}${String(number).padStart(4)}${code}   ${xyz}  1.00  0.00`;
}

export function toPdbEntry(chains, { hasSeqres = true } = {}) {
  const seqres = chains.flatMap(({ id, names }) =>
    Array.from(
      { length: Math.ceil(names.length / 13) },
      (_, line) =>
        `SEQRES${String(line + 1).padStart(4)} ${id}${String(names.length).padStart(5)}  ${names.slice(13 * line, 13 * line + 13).join(' ')}`,
    ),
  );
  const atoms = chains.flatMap(({ id, names, points }) => [
    ...points.flatMap((point, at) => (point ? [pdbAtom(names[at], id, at + 1, point)] : [])),
    'TER',
  ]);
  return [
    `${'HEADER    TEST'.padEnd(62)}9XYZ`,
    ...(hasSeqres ? seqres : []),
    ...atoms,
    'END',
    '',
  ].join('\n');
}

export function toCifEntry(chains) {
  const loop = (category, fields, rows) => [
    'loop_',
    ...fields.split(' ').map((field) => `_${category}.${field}`),
    ...rows,
    '#',
  ];
  return [
    'data_9XYZ',
    ...loop(
      'entity_poly',
      'entity_id type pdbx_seq_one_letter_code_can pdbx_strand_id',
      chains.map(
        ({ id, sequence }, entity) =>
          `${entity + 1} 'polypeptide(L)'\n;${sequence.replace(/.{60}/g, '$&\n')}\n;\n${id}`,
      ),
    ),
    ...loop(
      'atom_site',
      'group_PDB id type_symbol label_atom_id label_alt_id label_comp_id label_asym_id label_entity_id label_seq_id Cartn_x Cartn_y Cartn_z occupancy B_iso_or_equiv auth_seq_id auth_asym_id pdbx_PDB_model_num',
      chains.flatMap(({ id, names, points }, entity) =>
        points.flatMap((point, at) =>
          point
            ? [
                `ATOM ${at + 1} C CA . ${names[at]} ${id} ${entity + 1} ${at + 1} ${point.join(' ')} 1 0 ${at + 1} ${id} 1`,
              ]
            : [],
        ),
      ),
    ),
    '',
  ].join('\n');
}
