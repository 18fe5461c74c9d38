import test from 'ava';
import fc from 'fast-check';
import { fastaDrafts } from '../../../dist/shared/plumbing/formats/records/fasta.js';
import { plainFastaRecords } from '../../../dist/shared/plumbing/formats/records/plain-fasta.js';
import { toRecords } from '../../../dist/shared/plumbing/formats/records/record.js';
import { parseSequences } from '../../../dist/shared/plumbing/formats/sequences.js';
import { startProgram, succeeds } from '../../support/processes.js';

/** Mostly the usual pieces, with now and then one that the general reader treats specially. */
const textOf = (usual, special) =>
  fc
    .array(
      fc.oneof(
        { weight: 12, arbitrary: fc.constantFrom(...usual) },
        { weight: 1, arbitrary: fc.constantFrom(...special) },
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((pieces) => pieces.join(''));

const record = fc
  .tuple(
    textOf(['a', '4HHB_1', '|', ' ', '.1'], ['P1;', '|Chains ', '\t', 'é', '>', 'x'.repeat(300)]),
    textOf(['HP', 'MQIF', 'K'], ['ORIGIN', 'h', '*', ' ', '\n', '10', '//', ';']),
    textOf(['\n'], ['\r', ' ', '']),
  )
  .map(([header, residues, end]) => `>${header}\n${residues}${end}`);

test('whatever the quick FASTA reader accepts, the general reader reads alike, without a warning', (t) => {
  let accepted = 0;
  const property = fc.property(fc.array(record, { minLength: 1, maxLength: 3 }), (records) => {
    const text = records.join('');
    const quick = plainFastaRecords(text, 7);
    if (!quick) return;
    accepted++;
    t.deepEqual(quick, toRecords(fastaDrafts(text, undefined, t.fail), t.fail, 7));
  });
  fc.assert(property, { numRuns: 4000, seed: 1 });
  t.true(accepted > 400 && accepted < 3600, `${accepted} were accepted`);
});

test('a header of many megabytes is shortened', (t) => {
  for (const piece of ['a', 'a ', 'a|']) {
    const [{ id, description, sequence }] = parseSequences(`>${piece.repeat(1e7)}a\nHPH\n`);
    t.true(id.length + description.length < 1000);
    t.is(sequence, 'HPH');
  }
});

test('too many plain records are refused before they fill the memory', async (t) => {
  const program = `
    import { parseSequences } from '${new URL('../../../dist/shared/plumbing/formats/sequences.js', import.meta.url).href}';
    try {
      parseSequences('>a\\nHP\\n'.repeat(5e6));
    } catch ({ message }) {
      console.log(message);
    }`;
  const flags = ['--max-old-space-size=300', '--input-type=module', '--eval', program];
  t.regex(await succeeds(startProgram(process.execPath, flags)), /more than 200,000 records/);
});
