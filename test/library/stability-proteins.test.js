import test from 'ava';
import fc from 'fast-check';
import { proteinOf } from '../../dist/library/choices.js';
import { proteinReader } from '../../dist/library/stability/proteins.js';
import { builtInModel } from '../../dist/shared/science/model/energy-model.js';

const ALPHABETS = ['HP', 'HPC', 'HPNX', 'ACGT', 'HHHHPPPPW', 'ACDEFGHIKLMNPQRSTVWY', 'WKDEXBZ-'];

const WITHOUT_P = { ...builtInModel('hp'), name: 'without P', alphabet: 'HX' };

const sequences = fc
  .tuple(fc.constantFrom(...ALPHABETS), fc.constantFrom(1, 3, 8))
  .chain(([letters, length]) =>
    fc.string({ unit: fc.constantFrom(...letters), minLength: length, maxLength: length }),
  );

const settings = fc.record(
  {
    hydrophobic: fc.constant('WCP'),
    substitute: fc.constant(new Map([['K', 'H']])),
    box: fc.constant('2x2x1'),
  },
  { requiredKeys: [] },
);

/** Each record's protein or refusal, and its warnings. */
function outcomes(readerFor, records, choices) {
  const events = [];
  const read = readerFor({ ...choices, warn: (message) => events.push(message) });
  for (const record of records) {
    try {
      events.push(read(record));
    } catch (error) {
      events.push(error.message);
    }
  }
  return events;
}

test('a record that is like an earlier one gets the protein, warnings and refusals that it would get alone', (t) => {
  const property = fc.property(
    fc.array(sequences, { minLength: 30, maxLength: 30 }),
    fc.constantFrom(undefined, ...['hp', 'hpnx', 'mj'].map(builtInModel), WITHOUT_P),
    fc.oneof(fc.constant({}), settings),
    (all, model, chosen) => {
      const records = all.map((sequence, at) => {
        return { id: `s${at}`, description: `d${at}`, place: `record ${at}`, sequence };
      });
      const choices = { settings: chosen, model };
      t.deepEqual(
        outcomes(proteinReader, records, choices),
        outcomes((own) => (record) => proteinOf(record, own), records, choices),
      );
    },
  );
  fc.assert(property, { numRuns: 150, seed: 1 });
});
