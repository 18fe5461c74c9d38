// The same records in every shape, and the shapes that must be refused by name.

import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { score } from '../../../dist/library/index.js';
import { parseMatrix } from '../../../dist/shared/plumbing/formats/matrix.js';
import { parseSequences } from '../../../dist/shared/plumbing/formats/sequences.js';
import { AMINO_ACIDS, THREE_LETTER_CODES } from '../../../dist/shared/science/model/residues.js';
import '../../support/science.js';
import { chainOf, pdbAtom, toCifEntry, toPdbEntry } from '../../support/structures.js';

function read(text, format) {
  const warnings = [];
  const records = parseSequences(text, { format, warn: (message) => warnings.push(message) });
  return {
    sequences: records.map(({ sequence }) => sequence),
    ids: records.map(({ id }) => id),
    warnings,
  };
}

const each =
  (spell, head = '') =>
  (records) =>
    head + records.map((one, at) => `${spell(one, at)}\n`).join('');
const threeLetters = (sequence) =>
  Array.from(
    sequence,
    (letter) => letter && THREE_LETTER_CODES[letter].replace(/\B\w/g, (rest) => rest.toLowerCase()),
  ).join('-');
const asChains = (records) =>
  records.map(({ sequence }, at) =>
    chainOf(
      'ABCDEFGH'[at],
      sequence,
      Array.from(sequence, (_, k) => [3.8 * k, 0, at]),
    ),
  );

/** Those with names first. */
const NAMED = {
  tabs: each(({ id, sequence }) => `${id}\t${sequence}`),
  'spaces, with an energy': each(({ id, sequence }) => `${id}   ${sequence}  -4.5`),
  'the sequence first': each(({ id, sequence }) => `${sequence},${id}`),
  'a header and quotes': each(
    ({ id, sequence }) => `"a, ""b""",${sequence.length},"${id}","${sequence}"`,
    'note,length,name,sequence\n',
  ),
  'semicolons and an unknown header': each(
    ({ id, sequence }) => `${id};-1,5;${sequence};`,
    'Variant;dG;Residues;\n',
  ),
  'a title above the header': each(
    ({ id, sequence }) => `${id},${sequence},"two\nlines"`,
    'Table 2, 2026\n\nid,seq,note\n',
  ),
  Markdown: each(({ id, sequence }) => `| ${id} | ${sequence} |`, '| id | sequence |\n|---|:--|\n'),
  PIR: each(
    ({ id, sequence }, at) =>
      `>P1;${id}\n${at % 2 ? '' : 'a made-up protein'}\n${sequence.replace(/.{7}/g, '$&\n')}*`,
  ),
  'JSON lines': each((record) => JSON.stringify(record)),
};
const UNNAMED = {
  'one on each line': each(({ sequence }) => sequence),
  'one column with a header': each(({ sequence }) => sequence, 'sequence\n'),
  'an energy after each': each(({ sequence }, at) => `${sequence} -${at}`),
  'an index before each': each(({ sequence }, at) => `${at},${sequence}`, ',seq\n'),
  'peptides in three-letter codes': each(
    ({ id, sequence }) => `>${id}\nH-${threeLetters(sequence)}-OH`,
  ),
  'peptides in one-letter codes': each(({ id, sequence }) => `${id}\tAc-${sequence}-NH2`),
  PDB: (records) => toPdbEntry(asChains(records)),
  'PDB without SEQRES': (records) => toPdbEntry(asChains(records), { hasSeqres: false }),
  mmCIF: (records) => toCifEntry(asChains(records)),
};

/** Ever longer, since lines of falling or equal length could be one wrapped chain. */
const recordsOf = (letters) =>
  fc
    .array(fc.string({ unit: fc.constantFrom(...letters), minLength: 30, maxLength: 30 }), {
      minLength: 2,
      maxLength: 6,
    })
    .map((sequences) =>
      sequences.map((sequence, at) => ({
        id: `design_${at + 1}`,
        sequence: sequence.slice(0, 9 + 4 * at),
      })),
    );

for (const [shape, write] of Object.entries({ ...NAMED, ...UNNAMED })) {
  test(`any records read back from ${shape}`, (t) => {
    const letters = /PDB|CIF/.test(shape) ? [AMINO_ACIDS] : [AMINO_ACIDS, 'HP'];
    const property = fc.property(fc.oneof(...letters.map(recordsOf)), (records) => {
      const { sequences, ids, warnings } = read(write(records));
      t.deepEqual(
        sequences,
        records.map(({ sequence }) => sequence),
      );
      t.is(warnings.length, Number(shape === 'one on each line'), warnings.join());
      if (shape in NAMED) {
        t.deepEqual(
          ids,
          records.map(({ id }) => id),
        );
      }
    });
    fc.assert(property, { numRuns: 60 });
  });
}

test('any chain reads back however it is wrapped', (t) => {
  const chain = fc.string({
    unit: fc.constantFrom(...AMINO_ACIDS),
    minLength: 20,
    maxLength: 400,
    size: 'max',
  });
  const property = fc.property(
    chain,
    fc.integer({ min: 5, max: 130 }),
    fc.boolean(),
    (sequence, width, hasBlocks) => {
      const lines = sequence.match(new RegExp(`.{1,${hasBlocks ? 60 : width}}`, 'g'));
      t.deepEqual(
        read(lines.map((line) => (hasBlocks ? line.match(/.{1,10}/g).join(' ') : line)).join('\n'))
          .sequences,
        [sequence],
      );
    },
  );
  fc.assert(property, { numRuns: 300 });
});

test('any matrix reads back as a padded triangle, a list of pairs or JSON', (t) => {
  const entries = fc.array(
    fc.integer({ min: -999, max: 999 }).map((value) => value / 100),
    { minLength: 16, maxLength: 16 },
  );
  const letters = [...'WAKE'];
  const property = fc.property(entries, (values) => {
    const at = (a, b) => values[4 * Math.min(a, b) + Math.max(a, b)];
    const grid = (cell) =>
      `,${letters}\n${letters.map((letter, a) => [letter, ...letters.map((_, b) => cell(a, b))]).join('\n')}`;
    const nested = Object.fromEntries(
      letters.map((letter, a) => [
        letter,
        Object.fromEntries(letters.map((other, b) => [other, at(a, b)])),
      ]),
    );
    const expected = parseMatrix(grid(at), 'm');
    for (const text of [
      grid((a, b) => (b > a ? 0 : at(a, b))),
      grid((a, b) => (b < a ? 0 : at(a, b))),
      grid((a, b) => (b < a ? '' : at(a, b))),
      letters
        .flatMap((letter, a) => letters.map((other, b) => `${letter}${other}\t${at(a, b)}`))
        .join('\n'),
      JSON.stringify(nested),
    ]) {
      t.deepEqual(parseMatrix(text, 'm'), expected, text);
    }
  });
  fc.assert(property, { numRuns: 100 });
});

test('where both readings are plausible, the lines stay one chain, and it says so', (t) => {
  t.like(read('HPPHHP\nPHHPPH'), {
    sequences: ['HPPHHPPHHPPH'],
    warnings: [
      'its 2 lines are read as one chain; if each is a sequence of its own, add --input-format lines',
    ],
  });
  t.deepEqual(read('HPPHHP\nPHHPPH', 'lines').sequences, ['HPPHHP', 'PHHPPH']);
  t.deepEqual(read('HP\nPHH', 'plain').sequences, ['HPPHH']);
  t.is(
    read('HPPHHPPHHPPHHPPH\n'.repeat(400)).sequences.length,
    400,
    'unless they are too many for one',
  );
});

test('0 and 1 are P and H, and it says so', (t) => {
  for (const text of ['0110', '[0, 1, 1, 0]', '>a\n01\n10', 'name,bits\na,0110']) {
    const { sequences, warnings } = read(text);
    t.deepEqual(sequences, ['PHHP'], text);
    t.regex(warnings[0], /^1 is read as H/);
  }
});

test("Firefold's own files give their sequence", (t) => {
  for (const name of ['hp', 'protein']) {
    const file = (ending) => readFileSync(`test/fixtures/format-1/${name}/${ending}`, 'utf8');
    const { sequence, energy, moves } = JSON.parse(file('result.json'));
    for (const ending of ['result.json', 'fold.pdb', 'fold.cif', 'fold.xyz']) {
      t.deepEqual(read(file(ending)).sequences, [sequence], ending);
      t.like(score(sequence, file(ending)), { energy, moves });
    }
  }
  t.deepEqual(read(readFileSync('test/fixtures/format-2/summary.csv', 'utf8')).ids, [
    'hp',
    'protein',
  ]);
});

test('what cannot be folded as it is gets its name, and no advice that would join chains', (t) => {
  for (const [text, message] of [
    ...['P01308', 'Q9Y6K9-2', 'A0A024R161', 'NP_000198.1', '1UBQ', '4hhb_A', 'P69905\nP68871'].map(
      (id) => [id, /accession/],
    ),
    ['CLUSTAL O(1.2.4)\n\na MKV-L\nb MKVAL', /Clustal alignment/],
    ['# STOCKHOLM 1.0\na MKV.L\n//', /Stockholm alignment/],
    [' 2 10\nalpha MKVLA-WCFE\nbeta  MKVLAGWCFE', /PHYLIP alignment/],
    ['one MKVLAWCF\ntwo MKVLGWCF\n\none EEKD\ntwo EEKD', /interleaved alignment/],
    ['MKVL/AWCF', /two chains/],
    ['>a\nMKVL:AWCF', /two chains/],
    ['#4,4\t1,2\n>101\t102\nMKVLAWCF', /chains of 4,4/],
    ['>a\nMKVL*>b\nAWCF', /line 2 .* own line/],
    ['>a\nMKVLAW\nsp|P1|B_HUMAN Second\nAWCFEE', /line 3 .* header without/],
    ['>a\nMKVLAW\nseq2\nAWCFEE', /line 3 .* header without/],
    ['design_1\nMKVLAW\ndesign_2\nAWCFEE', /line 1 .* header without/],
    ['Insulin\nMALWMRLLPLLALL', /line 1 .* title/],
    ['my first design\nMALWMRLLPLLALL', /line 1 .* title/],
  ]) {
    t.notRegex(
      t.throws(() => read(text), { name: 'InputError', message }, text).message,
      /remove it/,
    );
  }
  t.deepEqual(read('H2P3H4').sequences, ['HHPPPHHHH']);
  t.deepEqual(read('H-Gly-Phe-Ser-NH2').sequences, ['GFS']);
  t.deepEqual(read('HPPH, HHPP, PPHH').sequences, ['HPPH', 'HHPP', 'PPHH']);
});

test('class letters that are read as amino acids get a warning that names the model', (t) => {
  const warningsOf = (sequence, energy) => {
    const warnings = [];
    score(sequence, 'FRB', { energy, onWarning: (message) => warnings.push(message) });
    return warnings.join();
  };
  t.regex(warningsOf('HCPH'), /histidine.*--energy HPC:/);
  t.regex(warningsOf('HNPH', 'hp'), /H counts as polar and its P as hydrophobic.*--energy hpnx/);
  t.deepEqual([warningsOf('HNPH', 'hpnx'), warningsOf('HCPH', 'HPC:-1,0,0,-1,0,-5')], ['', '']);
});

test('a fold can be coordinates, compass moves or turns', (t) => {
  for (const [fold, options] of [
    ['0 0\n1 0\n1 1\n0 1', { lattice: 'square' }],
    ['[(5, 5, 5), (6, 5, 5), (6, 6, 5), (5, 6, 5)]'],
    ['x,y,z\n1,1,1\n2,1,1\n2,2,1\n1,2,1'],
    ['0,0,0;1,0,0;1,1,0;0,1,0'],
    ['H 0 0 0\nP 3.8 0 0\nP 3.8 3.8 0\nH 0 3.8 0'],
    ['rul', { lattice: 'square' }],
    ['FRR', { relative: true }],
  ]) {
    t.is(score('HPPH', fold, options).moves, 'FRB', fold);
  }
  t.is(score('H5', '1 2\n-1 3').moves, 'FRBU', 'a prospr list in rows is still one');
  // Worked by hand from the turns' matrices.
  t.is(score('H6', 'FURUD', { relative: true }).moves, 'FURBR');
  t.is(score('H4', 'FLFUFU', { relative: true, lattice: 'fcc' }).moves, 'FLFUFR');
});

test('what could pass for several records, or for a title, keeps all its residues', (t) => {
  const chain =
    'MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLVLRLRGG'.repeat(2);
  const cut = (...ends) => ends.map((end, at) => chain.slice(ends[at - 1] ?? 0, end)).join('\n');
  const blocks = chain.match(/.{1,10}/g).map((block, at) => (at < 2 ? block.toLowerCase() : block));
  for (const text of [`>P1;abc\n${cut(60, 120, 152)}*`, cut(40, 100, 152), blocks.join(' ')]) {
    t.deepEqual(read(text).sequences, [chain], text);
  }
  for (const text of [
    'Met\nGln\nIle',
    'Met\nGln-Ile',
    '["MET","GLN","ILE"]',
    '["M","Q","I"]',
    'PDB,PEPTIDE\n1abc,MQI',
  ]) {
    t.deepEqual(read(text).sequences, ['MQI'], text);
  }
  t.throws(() => read(`1 ${chain.slice(0, 60)}\n61 ${chain.slice(60, 120)}\n181 MKV`), {
    message: /missing/,
  });
  t.throws(() => read('MQIFS(ph)KTL'), { message: /modification/ });
  t.regex(read('protein,MQIFVKTL\nother,GYDPETGTWG').warnings[0], /read as a heading/);
  t.regex(read('UBQ MQIFVKTLTGKT').warnings[0], /"UBQ" is read as residues/);
});

test('a PDB file without SEQRES gives one frame, no ligand, and a warning of its gaps', (t) => {
  const frame = ['MET', 'GLN', 'ILE'].map((name, at) =>
    pdbAtom(name, 'A', at + 1, [[0, 3.8, 20][at], 0, 0]),
  );
  const ligand = pdbAtom('GLU', 'A', 90, [0, 30, 0], { record: 'HETATM' });
  const { sequences, warnings } = read([...frame, ligand, 'END', ...frame, 'END'].join('\n'));
  t.deepEqual(sequences, ['MQI']);
  t.regex(warnings.join(), /after the END.*breaks after residue 2/);
});

test('a list of pairs never gives a wrong value', (t) => {
  const expected = parseMatrix('H H -2\nH P -1\nP P 0', 'm');
  const objects = ['HH', 'HP', 'PP'].map(([a, b], i) => ({ i, a, b, e: i - 2 }));
  for (const text of ['H H -2 # strong\nH P -1\nP P 0 kT', JSON.stringify(objects)]) {
    t.deepEqual(parseMatrix(text, 'm'), expected);
  }
  for (const text of ['H H -2\nH P - 1\nP P 0', 'H H -2 or so\nH P -1\nP P 0']) {
    t.throws(() => parseMatrix(text, 'm'), { message: /is not a pair/ });
  }
});
