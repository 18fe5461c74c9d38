import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';

function importsOf(file) {
  const names = readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g);
  return Array.from(names, ([, name]) =>
    path.join(path.dirname(file), name.replace(/(\.js)?$/, '.ts')),
  );
}

test('no source file imports itself by way of others', (t) => {
  const clear = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) return t.fail([...trail, file].join(' → '));
    if (clear.has(file) || file.includes('generated')) return undefined;
    for (const imported of importsOf(file)) visit(imported, [...trail, file]);
    return clear.add(file);
  };
  const entries = [
    'cli/bin',
    'library/index',
    'library/stability/worker',
    'node-agent/worker',
    'coordinator/scoring-worker',
    'shared/plumbing/page/browser/batch',
    'shared/plumbing/page/browser/live',
    'shared/plumbing/page/browser/report',
  ];
  for (const entry of [
    ...entries,
    ...[
      'common',
      'confined',
      'exact',
      'firefly',
      'growth',
      'guests',
      'sampling',
      'stability',
      'threading',
    ].map((name) => `shared/science/kernel/assembly/${name}`),
  ]) {
    visit(path.normalize(`${entry}.ts`), []);
  }
  t.true(clear.size > 100);
});
