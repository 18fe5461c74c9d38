import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { score } from 'firefold';
import { catalogue } from '../../dist/shared/plumbing/benchmarks/catalogue.js';
import { readTsv } from '../support/tables.js';
import { PAGE, withCurrentTable } from './settings-table.js';

test('the table of settings is what the schema gives', (t) => {
  const page = readFileSync(PAGE, 'utf8');
  t.regex(page, /^\| Flag /m);
  t.is(page, withCurrentTable(page), 'run: node test/docs/settings-table.js');
});

test('the best fold of every instance scores what is claimed, and none beats a proof', (t) => {
  const folds = readTsv('docs/best-folds.tsv');
  for (const { id, sequence, lattice, energyModel, reference, status } of catalogue()) {
    const { moves, energy } = folds.find((fold) => fold.id === id);
    t.is(score(sequence, moves, { lattice, energy: energyModel }).energy, Number(energy), id);
    if (status === 'proven') t.is(Number(energy), reference, id);
  }
});

test("the manual's links lead somewhere", (t) => {
  for (const page of [
    'README.md',
    ...readdirSync('docs')
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ]) {
    for (const [, target] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      t.true(existsSync(path.join(path.dirname(page), target)), `${page}: ${target}`);
    }
  }
});
