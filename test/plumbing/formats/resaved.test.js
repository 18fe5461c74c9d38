// Structures, folds and tables as other programs save them.

import test from 'ava';
import { fit, score } from '../../../dist/library/index.js';
import { parseFold } from '../../../dist/shared/plumbing/formats/read-fold.js';
import { parseSequences } from '../../../dist/shared/plumbing/formats/sequences.js';
import { THREE_LETTER_CODES } from '../../../dist/shared/science/model/residues.js';

const [FIRST, SECOND] = ['ACDEFGHIK', 'WYVTSRQ'];

/** A zigzag along x, with peptide bonds of the right length. */
function backbone(sequence, { start = [0, 0, 0], number = 1, ...labels } = {}) {
  return Array.from(sequence, (letter, at) => ({
    name: THREE_LETTER_CODES[letter],
    number: number + at,
    place: [start[0] + 3.6 * at, start[1] + 1.2 * (at % 2), start[2]],
    ...labels,
  }));
}
const second = (labels) => backbone(SECOND, { start: [0, 20, 0], ...labels });
const changed = (residues, at, change) => residues.with(at, { ...residues[at], ...change });

const OFFSETS = { N: -1.2, CA: 0, C: 1.3 };
const atomsOf = ({ atoms = ['N', 'CA', 'C'], place: [x, y, z] }) =>
  atoms.map((atom) => [atom, [x + (OFFSETS[atom] ?? 1.5), y, z]]);

/** Each part is a line or a list of residues. */
function pdb(...parts) {
  let serial = 0;
  const linesOf = (residue) =>
    atomsOf(residue).map(([atom, point]) => {
      const {
        name,
        number,
        chain = ' ',
        segment = '',
        record = 'ATOM',
        wrap = (at) => at,
      } = residue;
      const xyz = wrap(point).map((value) => value.toFixed(3).padStart(8));
      return `${record.padEnd(6)}${String(++serial).padStart(5)}  ${atom.padEnd(4)}${name.padEnd(4)}${chain}${String(number).padStart(4)}    ${xyz.join('')}  1.00  0.00      ${segment}`;
    });
  return parts.flatMap((part) => (Array.isArray(part) ? part.flatMap(linesOf) : part)).join('\n');
}

/** As Biopython writes it: no entities, and no place in the sequence for HETATM. */
function cif(residues) {
  const fields =
    'group_PDB id label_atom_id label_comp_id label_seq_id Cartn_x Cartn_y Cartn_z auth_seq_id auth_asym_id';
  const rows = residues.flatMap((residue) =>
    atomsOf(residue).map(([atom, point]) => {
      const { name, number, record = 'ATOM' } = residue;
      return `${record} 1 ${atom} ${name} ${record === 'ATOM' ? number : '.'} ${point.join(' ')} ${number} A`;
    }),
  );
  return [
    'data_x',
    'loop_',
    ...fields.split(' ').map((field) => `_atom_site.${field}`),
    ...rows,
  ].join('\n');
}

function read(text) {
  const warnings = [];
  const records = parseSequences(text, { warn: (message) => warnings.push(message) });
  return {
    sequences: records.map(({ sequence }) => sequence).join(' '),
    warning: warnings.join(),
    records,
  };
}

const chain = backbone(FIRST);
const selenium = changed(changed(chain, 0, { name: 'MSE', record: 'HETATM' }), 4, {
  name: 'MSE',
  record: 'HETATM',
});
const ligand = (name, change) => [
  { name, number: 90, place: [9, 9, 9], record: 'HETATM', ...change },
];
const cap = (name, at, atoms) => [{ name, number: at + 1, place: [3.6 * at, 1.2, 0], atoms }];
const seqres = (sequence) =>
  `SEQRES   1 A${String(sequence.length).padStart(5)}  ${Array.from(sequence, (letter) => THREE_LETTER_CODES[letter]).join(' ')}`;
const inA = backbone(FIRST, { chain: 'A' });
const [BOTH, WITH_SELENIUM] = [`${FIRST} ${SECOND}`, 'MCDEMGHIK'];
const isHetero = ({ record }) => record === 'HETATM';

// prettier-ignore
const CASES = {
  'a TER between bonded residues': [pdb(chain.slice(0, 4), 'TER', chain.slice(4)), FIRST],
  'a TER at a gap in the numbers': [pdb(inA.slice(0, 4), 'TER', inA.slice(6)), 'ACDEHIK', /breaks after residue 4/],
  'a TER between chains without ids': [pdb(chain, 'TER', second({ number: 10 })), BOTH],
  'chains told apart by segments': [pdb(backbone(FIRST, { segment: 'P1' }), second({ segment: 'P2', number: 10 })), BOTH],
  'chains told apart by their numbers': [pdb(chain, second()), BOTH],
  'chains told apart by a terminal oxygen': [pdb(changed(chain, 8, { atoms: ['N', 'CA', 'C', 'OXT'] }), second({ number: 10 })), BOTH],
  'a dimer without ids': [pdb(chain, 'TER', backbone(FIRST, { start: [0, 9, 0] })), `${FIRST} ${FIRST}`],
  'frames without MODEL': [pdb(chain, backbone(FIRST, { start: [0, 1, 0] })), FIRST, /frames without MODEL/],
  'frames of two chains': [pdb(inA, second({ chain: 'B' }), inA, second({ chain: 'B' })), BOTH, /frames/],
  'frames under a SEQRES': [pdb(seqres(FIRST), inA, 'TER', inA), FIRST, /frames/],
  'atoms after END': [pdb(inA, 'END', second({ chain: 'B' })), FIRST, /after the END of line 28/],
  'modified residues as HETATM in mmCIF': [cif(selenium), WITH_SELENIUM],
  'modified residues sorted after the chain': [pdb(selenium.filter((one) => !isHetero(one)), 'TER', selenium.filter(isHetero)), WITH_SELENIUM],
  'an unknown residue inside the chain': [pdb(changed(chain, 2, { name: 'Q7X', record: 'HETATM' })), 'ACXEFGHIK'],
  'ligands with a backbone': [pdb(chain, ligand('SAM'), ligand('GLU', { number: 91, place: [30, 9, 9] })), FIRST],
  'ligands with a backbone, in mmCIF': [cif([...chain, ...ligand('SAM'), ...ligand('MSE', { number: 91, place: [30, 9, 9] })]), FIRST],
  'caps of any name': [pdb(cap('ACX', -1, ['CA', 'C']), chain, cap('NMX', 9, ['N', 'CA'])), FIRST],
  'the terminal names of Amber, and those of GROMACS': [pdb(changed(changed(changed(chain, 0, { name: 'NALA' }), 6, { name: 'HISB' }), 8, { name: 'CASN' })), 'ACDEFGHIN'],
  'a mutant under its old SEQRES': [pdb(seqres('MMACDEWGHIK'), inA), 'MMACDEFGHIK', /SEQRES.* W7F/],
  'another protein under an old SEQRES': [pdb(seqres('WYVTSRQWYV'), inA), FIRST, /only the residues with atoms/],
  'a dipeptide that is a ligand': [pdb(seqres(FIRST), inA, 'TER', backbone('VK', { chain: 'A', record: 'HETATM', number: 20, start: [30, 9, 0] })), FIRST],
  'a free amino acid as ATOM': [pdb(seqres(FIRST), inA, 'TER', ligand('TRP', { chain: 'A', record: 'ATOM' })), FIRST],
  'a free amino acid numbered into a gap': [pdb(inA.slice(0, 4), inA.slice(6), ligand('TRP', { chain: 'A', number: 5 })), 'ACDEHIK', /breaks/],
  'chains without ids whose numbers jump': [pdb(chain, 'TER', second({ number: 21 })), BOTH],
  'a dimer under one id and one SEQRES': [pdb(seqres(FIRST), inA, 'TER', backbone(FIRST, { chain: 'A', start: [0, 20, 0] })), `${FIRST} ${FIRST}`],
  'a deletion under its old SEQRES': [pdb(seqres('ACDEWWFGHIK'), inA), FIRST, /2 residues, first W5 deleted/],
  'a mutation of the last seen residue': [pdb(seqres('ACDEFGHIWSK'), inA), 'ACDEFGHIKSK', /W9K/],
  'a lost header with a capital': ['>a\nACDEFGHIKL\nmCherry\nACDEFGHIKL', 'ACDEFGHIKLMCHERRYACDEFGHIKL', /line 3 .* header/],
  'a short second column of sequences': ['name,antigen,peptide_b\na,ACDEFGHIKLMNPQRSTVWYACDEFGHIKL,WYVTSRQ', 'ACDEFGHIKLMNPQRSTVWYACDEFGHIKL', /columns 2 and 3/],
  'a short column beside one headed "sequence"': ['sequence,other\nACDEFGHIKLMNPQRSTVWY,WYVTSRQ', 'ACDEFGHIKLMNPQRSTVWY'],
  'a lost header that could be residues': ['>a\nACDEFGHIK\nvariant\nACDEFGHIK', 'ACDEFGHIKVARIANTACDEFGHIK', /line 3 .* header/],
  'a masked line': [`>a\n${'A'.repeat(60)}\n${'c'.repeat(60)}\nDE`, `${'A'.repeat(60)}${'C'.repeat(60)}DE`],
};

for (const [name, [text, sequences, warning = /^$/]] of Object.entries(CASES)) {
  test(`${name}: ${sequences.slice(0, 20)}`, (t) => {
    t.is(read(text).sequences, sequences);
    t.regex(read(text).warning, warning);
  });
}

for (const [shape, cell, edge] of [
  ['a cube', '20 20 20 90 90 90', [20, 0, 0]],
  ['a dodecahedron', '20 20 20 60 60 90', [10, 10, 10 * Math.SQRT2]],
]) {
  test(`a chain that ${shape} wraps is made whole`, (t) => {
    const wrap = (point) => point.map((value, axis) => value - (point[0] > 15 ? edge[axis] : 0));
    const { warning, records } = read(pdb(`CRYST1 ${cell} P 1`, backbone(FIRST, { wrap })));
    t.regex(warning, /^a chain is wrapped by the periodic box[^,]*, and is made whole$/);
    const misses = records[0].chain
      .native()
      .map((point, at) => Math.hypot(...point.map((value, axis) => value - chain[at].place[axis])));
    t.true(Math.max(...misses) < 0.01);
  });
}

test('a chain is chosen by its number or its segment, where no chain has that id', (t) => {
  const text = pdb(
    backbone('ACD', { segment: 'PROA' }),
    backbone('WYV', { segment: 'PROB', start: [0, 9, 0] }),
  );
  for (const id of ['2', 'PROB']) t.is(fit(text, { chain: id }).sequence, 'WYV');
  t.throws(() => fit(text, { chain: '3' }), { message: /use "PROA", "PROB" or a number up to 2/ });
});

test('what cannot be read is refused by name', (t) => {
  for (const [text, message] of [
    [
      'ATOM 1 N ALA 1 1.000 2.000 3.000 -0.4 1.8\nATOM 2 CA ALA 1 1.500 2.000 3.000 0.1 1.9',
      /line 1 .* PQR/,
    ],
    ['title\n 1\n    1ALA     CA    1   0.100   0.200   0.300\n 1 1 1', /GROMACS .*gmx editconf/],
    ['* title\n*\n 1\n 1 1 ALA CA 1.0 2.0 3.0 P 1 0', /CHARMM/],
    ['@<TRIPOS>MOLECULE\nx', /mol2/],
    ['>a\nACDEFGHIK\nknockout\nACDEFGHIK', /line 3 .* header/],
  ]) {
    t.throws(() => read(text), { message });
  }
});

test("a diamond fold may start on either kind of site, with residues for an XYZ file's elements", (t) => {
  const ring = [
    [0, 0, 0],
    [1, 1, 1],
    [2, 0, 2],
    [1, -1, 3],
    [0, -2, 2],
    [-1, -1, 1],
  ];
  for (const sign of [1, -1]) {
    const rows = ring.map(
      (point, at) =>
        `${'LKKKKV'[at]} ${point.map((value) => (sign * value) / Math.sqrt(3)).join(' ')}`,
    );
    const text = `6\n\n${rows.join('\n')}\n`;
    t.like(score('LKKKKV', text, { energy: 'hp' }), { lattice: 'diamond', energy: -1 });
    t.is(read(text).sequences, 'LKKKKV');
  }
});

test('a table of residues and moves is a fold, with or without its header and score', (t) => {
  for (const text of ['amino,fold\nH,1\nP,2\nP,-1\nH,0\nscore,-1', 'H;1\nP;2\nP;-1\nH;0']) {
    t.is(parseFold(text).sequence, 'HPPH');
    t.like(score('HPPH', text, { lattice: 'square' }), { moves: 'FRB', energy: -1 });
  }
});
