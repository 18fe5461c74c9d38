import test from 'ava';
import { decodeText } from '../../../dist/shared/plumbing/formats/decode.js';
import { parseMatrix } from '../../../dist/shared/plumbing/formats/matrix.js';
import { builtInModel, contactEnergy } from '../../../dist/shared/science/model/energy-model.js';
import { THREE_LETTER_CODES } from '../../../dist/shared/science/model/residues.js';

const read = (content) => parseMatrix(decodeText(Buffer.from(content)), 'mj');

const MJ = builtInModel('mj');
const LETTERS = [...MJ.alphabet];

function write({
  separator = '\t',
  corner = '',
  label = (letter) => letter,
  number = (text) => text,
  keep = () => true,
  blank,
  rowLabels = true,
} = {}) {
  const rows = LETTERS.map((letter, row) => [
    ...(rowLabels ? [label(letter)] : []),
    ...LETTERS.flatMap((_, column) =>
      keep(row, column) ? number((contactEnergy(MJ, row, column) / 1e6).toFixed(2)) : (blank ?? []),
    ),
  ]);
  return [[corner, ...LETTERS.map(label)], ...rows]
    .map((row) => `${row.join(separator)}\n`)
    .join('');
}

const comma = (text) => text.replace('.', ',');
const body = (text) => text.slice(text.indexOf('\n') + 1);
const lower = (row, column) => column <= row;
const upper = (row, column) => column >= row;

const pairs = (spell) =>
  LETTERS.flatMap((a, row) =>
    LETTERS.slice(row).map((b, at) => spell(a, b, contactEnergy(MJ, row, row + at) / 1e6)),
  );
const withColumn = (heading, cell, separator = '\t') =>
  write({ separator }).replace(
    /\n/g,
    (_, at, text) => `${separator}${at === text.indexOf('\n') ? heading : cell}\n`,
  );
const aaindex = (keep) =>
  `H TEST01\nD Energies 1985\nM rows = ${MJ.alphabet}, cols = ${MJ.alphabet}\n${body(write({ keep, separator: '  ', rowLabels: false }))}//\n`;

const FORMS = {
  'zeros above the diagonal': write({ keep: lower, blank: '0' }),
  'zeros below the diagonal': write({ keep: upper, blank: '0.00', separator: ',' }),
  "AAindex's triangle": aaindex(lower),
  "AAindex's square": aaindex(),
  'pairs in columns': `a,b,energy\n${pairs((...cells) => cells.join()).join('\n')}`,
  'pairs as words': pairs(
    (a, b, energy) => `${THREE_LETTER_CODES[a]}-${THREE_LETTER_CODES[b]}: ${energy}`,
  ).join('\n'),
  'pairs as JSON keys': JSON.stringify(
    Object.fromEntries(pairs((a, b, energy) => [a + b, energy])),
  ),
  'pairs as JSON lists': JSON.stringify(pairs((...cells) => cells)),
  'pairs as JSON objects': JSON.stringify(pairs((a, b, energy) => ({ a, b, energy }))),
  'a column and a row for "*"': `${withColumn('*', '0', ' ')}* ${'0 '.repeat(21)}\n`,
  'a column of notes': withColumn('Notes', 'see table 6'),
  'labels in the last column': write().replace(/^(\w)\t(.*)$/gm, '$2\t$1'),
  'negatives in brackets': write({ number: (text) => text.replace(/^-(.*)/, '($1)') }),
  tabs: write(),
  commas: write({ separator: ',' }),
  semicolons: write({ separator: ';' }),
  spaces: write({ separator: '   ' }),
  'commas and spaces': write({ separator: ', ' }),
  'decimal commas with semicolons': write({ separator: ';', number: comma }),
  'decimal commas with tabs': write({ number: comma }),
  'decimal commas with spaces': write({ separator: ' ', number: comma }),
  'quoted decimal commas': write({
    separator: ',',
    number: (text) => `"${comma(text)}"`,
    label: (letter) => `"${letter}"`,
  }),
  'a Unicode minus': write({ number: (text) => text.replace('-', '−') }),
  'a soft hyphen for a minus': write({ number: (text) => text.replace('-', '\u00ad') }),
  'an en dash in a legacy code page': Buffer.from(
    write({ number: (text) => text.replace('-', '\x96') }),
    'latin1',
  ),
  'exponents and binary noise': write({ number: (text) => Number(text).toExponential(18) }),
  'a title and a footnote': `Table 6. Contact energies, in RT (1985)\n\n${write()}\nSource: Macromolecules 18, 534\n`,
  "a spreadsheet's padding": `sep=,\nMJ,,,\n,,,\n${write({ separator: ',' }).replaceAll('\n', ',,\r\n')},,,\r\n`,
  'a corner cell': write({ corner: 'Amino acid' }),
  'an X in the corner': write({ corner: 'X' }),
  'three-letter codes': write({ label: (letter) => THREE_LETTER_CODES[letter].toLowerCase() }),
  'the lower triangle': write({ keep: lower }),
  'the upper triangle': write({ keep: upper, separator: ' ' }),
  'a triangle with empty cells': write({ keep: upper, separator: ',', blank: '' }),
  'a triangle with dashes': write({ keep: lower, blank: '–' }),
  'rows in another order': write().replace(/\n(C\t.*)\n(M\t.*)/, '\n$2\n$1'),
  'no row labels': write({ rowLabels: false, separator: ',' }),
  'no column labels': body(write()),
  "LatPack's layout": `${MJ.alphabet}\n${body(write({ separator: ' ', rowLabels: false, number: (text) => (text[0] === '-' ? text : `+${text}`) }))}`,
  'UTF-16': Buffer.from(`\ufeff${write()}`, 'utf16le'),
};

for (const [form, content] of Object.entries(FORMS)) {
  test(`a matrix with ${form} reads as the clean form`, (t) => t.deepEqual(read(content), MJ));
}

const REFUSED = [
  ['H P\nH -1 0\nP 1 0', /line 3: .*not symmetric: P–H is 1 but H–P is 0/],
  [',H,P\nH,-2,-1\nP,-1,', /line 3 has an empty cell/],
  ['\tH\tP\nH\t\t-1\nP\t-1\t0', /line 2 has an empty cell/],
  [write({ separator: ',' }).replace(',0.19,', ',,'), /row C has an empty cell/],
  ['H P -1\nP H -2', /given as both/],
  ['Title\na,b,e\nH,H,(2)\n,,\nH,P,n/a\nP,P,0', /line 5 is not a pair/],
  [
    pairs((a, b, energy) => `${a} ${b} ${energy}`)
      .slice(1)
      .join('\n'),
    /lacks C–C/,
  ],
  [write().replace('\t0.19', ''), /line 2: .*ragged: row C has 19 values, not 20/],
  [write({ keep: (row, column) => column < row }), /give a triangle its diagonal/],
  [write({ separator: ',', number: comma }), /ragged.*quote decimal commas/],
  ['H;P\nH;-1,5;0\nP;0;0.5', /use one decimal mark/],
  [write().replace('0.04', 'O.04'), /line 2: "O.04" is not a number/],
  [write().replace(/\nC\t.*/, ''), /20 column labels .* but 19 rows/],
  ['H H\nH -1 0\nH 0 0', /H appears twice/],
  ['H P\nH -1 0\nN 0 0', /no row is labelled P/],
  ['-1 0\n0 0', /labels above line 1 are missing/],
  ['H P\nH -1 0\nP 0 1e9', /rescale/],
  ['H P\nH -1 0\nP 0 0.1234567', /more than 6 decimals/],
  ['H P\nH − 1 0\nP 0 0', /line 2 has a dash that may be a minus/],
  [write().replace('-1.06', '#DIV/0!'), /line 2: "#DIV\/0!" is not a number/],
  ['', /no rows of numbers/],
];

test('what is ambiguous is refused with its cause', (t) => {
  for (const [content, message] of REFUSED) {
    t.throws(() => read(content), { name: 'InputError', message });
  }
});
