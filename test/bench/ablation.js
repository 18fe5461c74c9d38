// What each part of swarm contributes. Work is counted in steps, so noise cannot sway the result.

import { toMillionths } from '../../dist/shared/model/energy-model.js';
import { SWARM_PARTS } from '../../dist/shared/search/job-spec.js';
import { intervalsOf, specOf } from '../support/science.js';
import { geometricMean, instancesOf, mean, printTable, seeds } from './measure.js';

const STEP_LIMIT = 6e7;

function run({ sequence, lattice, energyModel }, { target, stepLimit = STEP_LIMIT, ...fields }) {
  const spec = specOf({
    sequence,
    lattice,
    energy: energyModel,
    limits: { target },
    ...fields,
  });
  let outcome = { steps: 0 };
  for (const { guidance, progress } of intervalsOf(spec)) {
    outcome = {
      steps: outcome.steps + spec.population * guidance.steps,
      energy: progress.best[0].energy / 1e6,
    };
    if (outcome.steps >= stepLimit) break;
  }
  return outcome;
}

function row(name, runs, figure) {
  const instances = instancesOf(name);
  const [{ lattice, energyModel }] = instances;
  const isUsed = (part) =>
    (part !== 'threading' || energyModel === 'hp') && (part !== 'rebridging' || lattice === 'fcc');
  const measure = (without) =>
    figure(
      instances.flatMap((instance) => seeds(runs).map((seed) => ({ instance, seed, without }))),
    );
  return [
    name,
    measure([]),
    ...SWARM_PARTS.map((part) => (isUsed(part) ? measure([part]) : 'unused')),
  ];
}

export function ablation() {
  const headings = ['Set', 'All parts', ...SWARM_PARTS.map((part) => `No ${part}`)];
  const steps = (cases) =>
    geometricMean(
      cases.map(
        (c) =>
          run(c.instance, {
            seed: c.seed,
            without: c.without,
            target: toMillionths(c.instance.reference),
          }).steps,
      ),
    ) / 1e6;
  printTable('Millions of steps to the reference (geometric mean; a miss counts as 60)', headings, [
    row('hp48-cubic', 10, steps),
    row('mj48', 20, steps),
  ]);
  const energy = (cases) =>
    mean(cases.map((c) => run(c.instance, { seed: c.seed, without: c.without }).energy));
  printTable('Mean energy after 60 million steps', headings, [
    row('berrera', 4, energy),
    row('cubic-long', 3, energy),
    row('fcc-casp', 3, energy),
  ]);
}

export function growth() {
  const [instance] = instancesOf('3PNX');
  const energy = (population, millions) =>
    mean(
      seeds(4).map(
        (seed) =>
          run(instance, { seed, population, stepLimit: population * millions * 1e6 }).energy,
      ),
    );
  const rows = [
    [2, 3],
    [2, 30],
    [2, 300],
    [16, 30],
    [64, 3],
  ].map(([population, millions]) => [population, millions, energy(population, millions)]);
  printTable(
    '3PNX, by population and length of run',
    ['Members', 'Million steps each', 'Mean energy of four seeds'],
    rows,
  );
}
