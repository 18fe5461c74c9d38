import test from 'ava';
import { score } from '../../../dist/library/index.js';
import { fromMoves, isSameShape } from '../../../dist/shared/science/model/conformation.js';
import { LATTICES } from '../../../dist/shared/science/lattices/lattices.js';
import { readTsv } from '../../support/tables.js';

test('the scorer agrees with LatPack, CPSP, prospr and a Wang-Landau sampler', (t) => {
  for (const { sequence, moves, lattice, energy_model, energy } of readTsv(
    'test/fixtures/peer-folds.tsv',
  )) {
    t.is(score(sequence, moves, { lattice, energy: energy_model }).energy, Number(energy));
  }
});

test('one contact scores what each model says', (t) => {
  const cases = [
    ['hp', 'HPPH', -1],
    ['hp', 'HPPP', 0],
    ['hp211', 'HPPH', -2],
    ['hp211', 'HPPP', -1],
    ['hp211', 'PHHP', -1],
    ['hpnx', 'HXXH', -4],
    ['hpnx', 'PXXP', 1],
    ['hpnx', 'NXXN', 1],
    ['hpnx', 'PXXN', -1],
    ['hpnx', 'HXXN', 0],
    ['hpnx', 'XHHX', 0],
    ['mj', 'CAAK', 0.71],
    ['mj85a', 'FAAM', -6.68],
    ['mj96', 'LAAF', -7.28],
    ['bt99', 'MAAW', -0.94],
    ['berrera', 'CAAC', -3.477],
  ];
  for (const [energy, sequence, expected] of cases) {
    t.is(score(sequence, 'FRB', { energy }).energy, expected);
  }
});

test('amino acids are mapped to H and P by a set that can be changed', (t) => {
  t.like(score('AKKG', 'FRB', { energy: 'hp' }), {
    energy: -1,
    sequence: 'AKKG',
    hydrophobic: 'GAPVLIMFYW',
  });
  t.is(score('AKKG', 'FRB', { energy: 'hp', hydrophobic: 'AV' }).energy, 0);
  t.is(score('HKKH', 'FRB', { energy: 'hp' }).energy, 0, 'histidine is polar');
});

test('a fold that overlaps itself, is too short or has a strange move is refused', (t) => {
  t.throws(() => score('HPPHH', 'FRBL'), { message: /residue 5 lands on residue 1/ });
  t.throws(() => score('HPPH', 'FR'), { message: /2 moves, but 4 residues need 3/ });
  t.throws(() => score('HPPH', 'FRU', { lattice: 'square' }), { message: /move 3 is "U"/ });
  t.is(score('HPPH', 'FRB').energy, -1, 'a refusal leaves nothing behind');
});

test('the longest chain has no false contacts, stretched or as a hairpin', (t) => {
  const chain = 'H'.repeat(5000);
  for (const move of 'FRU') t.is(score(chain, move.repeat(4999)).energy, 0);
  t.is(score(chain, `${'U'.repeat(2499)}F${'D'.repeat(2499)}`).energy, -2499);
});

test('rotations and reflections are the same shape, and nothing else is', (t) => {
  const same = (lattice, a, b) =>
    isSameShape(LATTICES[lattice], ...[a, b].map((moves) => fromMoves(LATTICES[lattice], moves)));
  t.true(same('cubic', 'FRU', 'FRD'));
  t.true(same('square', 'FRB', 'LBR'));
  t.true(same('fcc', 'FLFU', 'LUFU'));
  t.false(same('cubic', 'FRU', 'FRB'));
  t.false(same('fcc', 'FLFU', 'FLFR'));
});
