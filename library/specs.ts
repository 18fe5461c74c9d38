// From settings and sequences to jobs, with the defaults filled in.

import { randomInt } from 'node:crypto';
import { InputError, within } from '../shared/errors.js';
import type { GivenFold } from '../shared/plumbing/formats/read-fold.js';
import type { SequenceRecord } from '../shared/plumbing/formats/sequences.js';
import type { Conformation } from '../shared/science/model/conformation.js';
import { latticeNamed } from '../shared/science/lattices/lattices.js';
import { kindOf } from '../shared/science/jobs/kinds.js';
import type { JobSpec } from '../shared/science/search/job-spec.js';
import { type Choices, proteinOf } from './choices.js';
import { type KindName, limitsOf, usageOf } from './kinds.js';

/** Checks every record before it returns, so that a bad one stops the run before any search. */
export function specsOf(
  records: readonly SequenceRecord[],
  choices: Choices,
  start?: GivenFold,
  kind: KindName = 'fold',
): JobSpec[] {
  const lattice =
    choices.settings.lattice ?? (start?.lattice ? latticeNamed(start.lattice).name : undefined);
  const settings = { ...choices.settings, lattice };
  const { algorithm, initialTemperature, cooling, stopWhenFrozen, follow, top } = settings;
  const seed = settings.seed ?? randomInt(2 ** 32);
  const settled = { ...choices, settings };
  const usage = usageOf(kind, settings);
  const own = usage.fields(settings);
  const limits = limitsOf(settings, usage);
  const firefly = { initialTemperature, cooling, stopWhenFrozen, follow };
  const without = settings.without ?? [];
  let conformation: Conformation | undefined;
  return records.map((record) => {
    const { name, description, sequence, lattice, energyModel, hydrophobic, native } = proteinOf(
      record,
      settled,
    );
    conformation ??= within(
      'the starting fold',
      () => start?.conformationOn(latticeNamed(lattice)) ?? new Uint8Array(0),
    );
    // Spelt out, and sharing all that it can, because a batch holds one of these for every record.
    // prettier-ignore
    const spec: JobSpec = {
      name, description, sequence, lattice, energyModel, hydrophobic, native,
      algorithm, seed, limits, top, firefly, without,
      population: settings.population ?? 0,
      interval: settings.interval ?? 0,
      schedule: settings.schedule,
      start: conformation,
    };
    Object.assign(spec, own, settings.box && { box: settings.box });
    if (
      start?.sequence &&
      conformation.length < sequence.length - 1 &&
      sequence.includes(start.sequence)
    ) {
      throw new InputError(
        'the starting fold is of only a part of the sequence, as a fit is of the residues with coordinates; give its file as the input too, with --native',
      );
    }
    within(record.place, () => usage.refuseIfHopeless?.(spec, settings));
    within(record.place, () => kindOf(spec).check(spec));
    return spec;
  });
}
