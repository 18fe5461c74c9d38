// Whatever the bytes, a reader gives something sound or a one-line InputError.

import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { InputError, score } from '../../../dist/library/index.js';
import { decodeText } from '../../../dist/shared/plumbing/formats/decode.js';
import { parseMatrix } from '../../../dist/shared/plumbing/formats/matrix.js';
import { parseSequences } from '../../../dist/shared/plumbing/formats/sequences.js';
import { checkSpec } from '../../../dist/shared/science/search/check-spec.js';
import { specOf } from '../../support/science.js';
import { chainOf, toCifEntry, toPdbEntry } from '../../support/structures.js';

const CHAINS = [chainOf('A', 'MKDLF', [[0, 0, 0], [3.8, 0, 0], undefined, [3.8, 7, 0]])];

const WORDS = [
  ...'HPAX()[]{}>;#*-.,"_^ \t\n\r0129₂²−\ufeff\x1b\0'.split(''),
  'ORIGIN',
  '//',
  'ALA',
  '1e5',
  'ATOM  1',
  '"moves":',
  'null',
];

/** Noise, soup of the formats' own words, and good files with a few bytes changed. */
function contents(samples) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom('', ...WORDS)), {
    maxLength: 4,
  });
  const edited = fc
    .tuple(fc.constantFrom(...samples), edits)
    .map(([sample, changes]) =>
      changes.reduce(
        (text, [at, cut, word]) =>
          text.slice(0, at % (text.length + 1)) + word + text.slice((at % (text.length + 1)) + cut),
        sample,
      ),
    );
  const soup = fc
    .array(fc.constantFrom(...WORDS), { maxLength: 40 })
    .map((words) => words.join(''));
  const bytes = fc
    .oneof(fc.uint8Array({ maxLength: 100 }), soup, edited, edited)
    .map((content) => Buffer.from(content));
  return fc.oneof(
    bytes,
    bytes,
    bytes.map((content) => gzipSync(content)),
  );
}

function parsesOrExplains(t, samples, check) {
  const outcomes = { parsed: 0, refused: 0 };
  const property = fc.property(contents(samples), (bytes) => {
    try {
      check(decodeText(bytes));
      outcomes.parsed++;
    } catch (error) {
      if (!(error instanceof InputError) || /\p{Cc}|undefined|NaN/u.test(error.message)) {
        throw error;
      }
      outcomes.refused++;
    }
  });
  fc.assert(property, { numRuns: 4000 });
  t.true(outcomes.parsed > 100 && outcomes.refused > 100, JSON.stringify(outcomes));
}

test('the sequence reader', (t) => {
  parsesOrExplains(
    t,
    [
      '>a b\nMQIFVK\nTLTG*\n>c\n(HP)2P3\n',
      'ORIGIN\n 1 mqifvktltg ktitl\n//',
      'id,seq\na,"HPPH"\nb,HHPPH\n',
      'a HPPH -1\nb HHP 0',
      '>P1;a\nb c\nMKV*',
      '{"sequence":"HP"}',
      toPdbEntry(CHAINS),
      toCifEntry(CHAINS),
    ],
    (text) => {
      const isSound = ({ sequence, chain }) =>
        /^[A-Z.-]{0,5000}$/.test(sequence) &&
        (chain?.native() ?? sequence).length === sequence.length;
      if (!parseSequences(text).every(isSound)) {
        throw new Error('unsound');
      }
    },
  );
});

test('the matrix reader', (t) => {
  parsesOrExplains(
    t,
    [
      '\tH\tP\nH\t-1\t0.5\nP\t0.5\t0\n',
      'HPX\n-4 0 0\n0 +1 0\n0 0 0\n',
      't\n;H;P\nH;-1,5\nP;0;2\n',
      'H H -1\nH P 0\n',
      '{"H":{"P":1}}',
      'M rows = HP, cols = HP\n1\n2 3\n//',
    ],
    (text) => {
      const energyModel = parseMatrix(text, 'any');
      try {
        checkSpec(specOf({ sequence: energyModel.alphabet.repeat(2), energyModel }));
      } catch (cause) {
        throw new Error('unsound', { cause });
      }
    },
  );
});

test('the fold reader', (t) => {
  const files = ['result.json', 'fold.pdb', 'fold.cif', 'fold.xyz', 'fold.moves'].map((name) =>
    readFileSync(`test/fixtures/format-1/hp/${name}`, 'utf8'),
  );
  const { sequence } = JSON.parse(files[0]);
  parsesOrExplains(t, [...files, `[${Array(sequence.length - 1).fill(1)}]`], (text) => {
    if (score(sequence, text).coordinates.length !== sequence.length) throw new Error('unsound');
  });
});
