import { gzipSync } from 'node:zlib';
import test from 'ava';
import { decodeText } from '../../../dist/shared/plumbing/formats/decode.js';
import {
  looksLikeNucleotides,
  parseSequences,
} from '../../../dist/shared/plumbing/formats/sequences.js';

const read = (content) => parseSequences(decodeText(Buffer.from(content)));

const UBIQUITIN = 'MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLVLRLRGG';
const FASTA = `>ubq café\n${UBIQUITIN.slice(0, 60)}\n${UBIQUITIN.slice(60)}\n`;
const blocks = (from, to) =>
  UBIQUITIN.slice(from, to)
    .match(/.{1,10}/g)
    .join(' ');
const NUMBERED = `        1 ${blocks(0, 60)}\n       61 ${blocks(60)}\n`.toLowerCase();
const utf16 = (text) => Buffer.from(text, 'utf16le');

const SAME_RECORD = {
  'wrapped lines': FASTA,
  'lower case': FASTA.toLowerCase(),
  CRLF: FASTA.replaceAll('\n', '\r\n'),
  CR: FASTA.replaceAll('\n', '\r'),
  'a byte-order mark': `\ufeff${FASTA}`,
  'UTF-16LE': utf16(`\ufeff${FASTA}`),
  'UTF-16BE': utf16(`\ufeff${FASTA}`).swap16(),
  'UTF-16 without a mark': utf16(FASTA),
  'a legacy code page': Buffer.from(FASTA, 'latin1'),
  'blank lines and indents': `\n\n${FASTA.replaceAll('\n', ' \n\n\t\u00a0')}`,
  comments: `; from UniProt\n# twice\n${FASTA.replace('\n', '\n;note\n')}`,
  'a final star': `${FASTA.trim()}*`,
  'numbered blocks': `>ubq café\n${NUMBERED}`,
  gzip: gzipSync(FASTA),
  'gzipped UTF-16 with CRLF': gzipSync(utf16(`\ufeff${FASTA.replaceAll('\n', '\r\n')}`)),
};

for (const [form, content] of Object.entries(SAME_RECORD)) {
  test(`FASTA with ${form} reads as the clean form`, (t) => {
    t.like(read(content), [{ id: 'ubq', description: 'café', sequence: UBIQUITIN }]);
  });
}

const SAME_SEQUENCE = {
  'bare text': [UBIQUITIN, 'sequence'],
  "GenBank's ORIGIN block": [`ORIGIN\n${NUMBERED}//\n`, 'sequence'],
  'that block on one line': [NUMBERED.replaceAll('\n', ' '), 'sequence'],
  'positions at the ends of lines': [`${blocks(0, 60)} 60\n${blocks(60)} 76`, 'sequence'],
  'positions on both sides': [
    `1 ${UBIQUITIN.slice(0, 7)} 7\n8 ${UBIQUITIN.slice(7)} 76`,
    'sequence',
  ],
  'a ruler above the blocks': [
    `10 20 30 40 50\n${blocks(0, 50)}\n60 70\n${blocks(50)}`,
    'sequence',
  ],
  'a GenBank flat file': [
    `LOCUS       1UBQ_A   76 aa\nDEFINITION  Ubiquitin.\nORIGIN      \n${NUMBERED}//\n`,
    '1UBQ_A',
  ],
  'a UniProt flat file': [
    `ID   UBQ_HUMAN   Reviewed;\nAC   P0CG48;\nSQ   SEQUENCE   76 AA;\n     ${blocks(0)}\n//\n`,
    'UBQ_HUMAN',
  ],
  'a UniProt header': [
    `>sp|P0CG48|UBC_HUMAN Polyubiquitin-C OS=Homo sapiens\n${UBIQUITIN}`,
    'sp|P0CG48|UBC_HUMAN',
  ],
  'a PDB header': [`>1UBQ_1|Chain A|UBIQUITIN|Homo sapiens (9606)\n${UBIQUITIN}`, '1UBQ_1'],
  'an empty header': [`>\n${UBIQUITIN}`, 'sequence-1'],
};

for (const [form, [content, id]] of Object.entries(SAME_SEQUENCE)) {
  test(`${form} gives the sequence`, (t) => t.like(read(content), [{ id, sequence: UBIQUITIN }]));
}

test('run lengths expand, however they are printed', (t) => {
  for (const text of [
    '(HP)2PH2P3',
    '(HP)₂PH₂P₃',
    '(HP)²PH²P³',
    '(hp)2 p h2 p3',
    '[HP]_2PH^2P_{3}',
    '((HP)2\nP)1H2P3',
  ]) {
    t.is(read(text)[0].sequence, 'HPHPPHHPPP', text);
  }
  t.is(read('H₁₂(P(HP)2)2')[0].sequence, `${'H'.repeat(12)}PHPHPPHPHP`);
  t.is(read('M(GS)3')[0].sequence, 'MGSGSGS');
});

test('three-letter codes are not taken for three residues', (t) => {
  for (const text of ['Met-Gln-Ile', 'MET GLN ILE', 'MetGlnIle*']) {
    t.is(read(text)[0].sequence, 'MQI');
  }
});

test('files that were joined keep all their records', (t) => {
  t.deepEqual(
    read('\ufeff>a\nHP*\n\ufeff>b\nPH\n').map(({ id, sequence }) => id + sequence),
    ['aHP', 'bPH'],
  );
});

const REFUSED = [
  ['', /empty/],
  ['>a\nHP\n>b\nHP?H', /^record 2 \("b"\): "\?" at position 3/],
  ['HP*HP', /"\*" at position 3/],
  ['H 2 P 3', /number 2 .* not a position/],
  [`1 ${blocks(0, 20)}\n41 ${blocks(40, 60)}`, /number 41 after residue 20.*missing line/],
  ['P\n10\nH\n20', /not a position/],
  ['MET GLN MSE ILE', /"MSE" .*three-letter code/],
  [`LOCUS   A   77 aa\nORIGIN\n${NUMBERED}//`, /announces 77 residues but has 76/],
  ['MQIF10VK', /"F10" at position 4 is not a repeat/],
  ['H0P', /not a repeat/],
  ['(HP2', /never closed/],
  ['HP)2', /closes no bracket/],
  ['HPßH', /"ß" at position 3/],
  ['((H999)999)999', /more than 5,000/],
  [`H${'9'.repeat(400)}`, /more than 5,000/],
  ['H'.repeat(5001), /more than 5,000/],
  ['My protein\n>a\nHP', /text before the first ">"/],
  ['>a\nHP\n'.repeat(200_001), /more than 200,000 records/],
  [Buffer.from('PK\x03\x04\x14\0\0\0'), /not plain text/],
  [gzipSync(FASTA).subarray(0, 30), /damaged gzip/],
  [gzipSync(Buffer.alloc(129 * 2 ** 20, 'H'), { level: 1 }), /more than 128 MiB/],
];

test('what could be misread is refused with its cause', (t) => {
  for (const [content, message] of REFUSED) {
    t.throws(() => read(content), { name: 'InputError', message });
  }
});

test('DNA and RNA are told from protein', (t) => {
  t.deepEqual(
    ['ATGCAGATCTTCGTN', 'AUGCAGAUCUUC', UBIQUITIN, 'HPHPHPHPHP', 'GAGA'].map(looksLikeNucleotides),
    [true, true, false, false, false],
  );
});

test('the punctuation of windows-1252 stays punctuation', (t) => {
  t.is(read(Buffer.from('>a 5\x92 \x96 \x80 \x9f\xe9\nHP', 'latin1'))[0].description, '5’ – € Ÿé');
});
