import { InputError, within } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import {
  contactEnergy,
  type EnergyModel,
  isTwoLetterModel,
  MAX_CONTACT_ENERGY,
  toMillionths,
} from '../model/energy-model.js';
import { toProtein } from '../model/protein.js';
import { energyOf } from '../model/scorer.js';
import { listOf } from '../../text.js';
import { ALGORITHM_NAMES, FOLLOW_RULES, type JobSpec, SWARM_PARTS } from './job-spec.js';
import { isAboutMembers, parseSchedule } from './schedule.js';

function demand(holds: boolean, rule: string): void {
  if (!holds) throw new InputError(rule);
}

function demandWhole(name: string, value: number, least: number, most: number): void {
  const holds = Number.isInteger(value) && value >= least && value <= most;
  demand(holds, `${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

function demandOneOf(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new InputError(`${name} must be ${listOf(choices)}`);
}

/** The jobs of a batch share their model, so each model is checked only once. */
const checkedModels = new WeakSet<EnergyModel>();

function checkModel(model: EnergyModel): void {
  if (checkedModels.has(model)) return;
  const size = model.alphabet.length;
  demand(
    /^[A-Z]+$/.test(model.alphabet) && new Set(model.alphabet).size === size,
    'the energy model must be a built-in one, or have an alphabet of distinct capital letters',
  );
  demand(model.contacts.length === size * size, `the matrix must have ${size * size} entries`);
  const limit = toMillionths(MAX_CONTACT_ENERGY);
  model.contacts.forEach((contact, cell) => {
    demandWhole('a contact energy, in millionths,', contact, -limit, limit);
    const mirrored = contactEnergy(model, cell % size, Math.floor(cell / size));
    demand(contact === mirrored, 'the matrix must be symmetric');
  });
  checkedModels.add(model);
}

export function largestPopulation(residues: number): number {
  return Math.min(LIMITS.maxPopulation, Math.floor(LIMITS.maxPopulationResidues / residues));
}

/** The population at the start, and after each change in a given schedule. */
export function givenPopulations({ population, schedule }: JobSpec): number[] {
  const changes = schedule ? parseSchedule(schedule).filter(isAboutMembers) : [];
  return [population, ...changes.map(({ value }) => value)];
}

function checkSchedule(spec: JobSpec): void {
  if (!spec.schedule) return;
  demand(spec.population > 0, '--schedule needs --population; copy the whole replay command');
  for (const population of givenPopulations(spec)) {
    demandWhole(
      'a population in the schedule',
      population,
      1,
      largestPopulation(spec.sequence.length),
    );
  }
}

/** Refuses a job that could not be run. */
export function checkSpec(spec: JobSpec): void {
  const { limits, firefly, energyModel } = spec;
  demand(
    Math.max(spec.name.length, spec.description.length, energyModel.name.length) <=
      LIMITS.maxNameLength,
    `a name or description can have at most ${LIMITS.maxNameLength} characters`,
  );
  checkModel(energyModel);
  demand(
    !spec.hydrophobic || (isTwoLetterModel(energyModel) && /^[A-Z]{1,26}$/.test(spec.hydrophobic)),
    'the hydrophobic set must be capital letters, and needs a model of H and P',
  );
  const protein = toProtein(spec);
  if (spec.start.length > 0) within('the starting fold', () => energyOf(protein, spec.start));

  const residues = spec.sequence.length;
  demand(
    (spec.native?.length ?? 0) <= 4 * residues,
    'the real structure has more residues than the sequence',
  );
  demandOneOf('the algorithm', spec.algorithm, ALGORITHM_NAMES);
  demand(
    spec.algorithm !== 'firefly' || protein.lattice.hasPullMoves,
    `firefly needs pull moves, which the ${spec.lattice} lattice lacks; use --algorithm swarm`,
  );
  demand(
    !spec.box || spec.algorithm === 'swarm',
    'firefly knows no box; leave out --algorithm or --box',
  );
  demandWhole('the seed', spec.seed, 0, Number.MAX_SAFE_INTEGER);
  demand(
    spec.population <= largestPopulation(residues),
    `${residues} residues allow a population of ${largestPopulation(residues)}; lower --population`,
  );
  checkSchedule(spec);
  demandWhole('the interval', spec.interval, 0, LIMITS.maxStepsPerInterval);
  demandWhole('the number of folds to keep', spec.top, 1, LIMITS.maxTop);
  for (const part of spec.without) demandOneOf('a part to leave out', part, SWARM_PARTS);
  demandOneOf('the rule for followers', firefly.follow, FOLLOW_RULES);
  demand(
    firefly.initialTemperature > 0 && firefly.initialTemperature < Infinity,
    'the initial temperature must be above 0',
  );
  demand(firefly.cooling > 0 && firefly.cooling <= 1, 'the cooling must be above 0 and at most 1');
  for (const limit of [limits.seconds, limits.intervals, limits.evaluations, limits.stall]) {
    demand(limit === undefined || (limit > 0 && limit < Infinity), 'a limit must be above 0');
  }
}
