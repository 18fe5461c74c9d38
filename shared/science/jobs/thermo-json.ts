// The state of sampling as JSON.

import { InputError } from '../../errors.js';
import type { GroundCount } from '../thermo/ground-count.js';
import type { Bins, Sums } from '../thermo/levels.js';
import { TRANSITION_FIELDS } from '../thermo/transitions.js';
import { type Epoch, MOST_GROUPS, type Sampling } from '../thermo/weights.js';
import { countIn, fieldsIn, listIn, numberIn } from './json.js';
import { piecesIn } from './proof-json.js';

function epochToJson(epoch: Epoch): object {
  return {
    ...epoch,
    groups: epoch.groups.map((group) => Array.from(group, ([level, sums]) => [level, ...sums])),
  };
}

export function samplingToJson(sampling: Sampling): object {
  return {
    ...sampling,
    transitions: Array.from(sampling.transitions, ([level, row]) => [level, ...row]),
    epoch: epochToJson(sampling.epoch),
    earlier: sampling.earlier && epochToJson(sampling.earlier),
  };
}

function numbersIn(json: unknown, length: number): number[] {
  const numbers = listIn(json, length, numberIn);
  if (numbers.length === length) return numbers;
  throw new InputError('a list of numbers is too short');
}

export function levelIn(json: unknown, { levels }: Bins): number {
  if (countIn(json) < levels) return countIn(json);
  throw new InputError('a level is beyond the last');
}

function epochIn(json: unknown, bins: Bins): Epoch {
  const { ground, weights, gain, steps, descents, arrivals, groups } = fieldsIn(json);
  const rowIn = (row: unknown): [number, Sums] => {
    const [level, count, excess, gyration, ends] = numbersIn(row, 5);
    return [levelIn(level, bins), [count, excess, gyration, ends]];
  };
  return {
    ground: numberIn(ground),
    weights: numbersIn(weights, bins.levels),
    gain: numberIn(gain),
    steps: countIn(steps),
    descents: countIn(descents),
    // A stored run may have only the descents. Each of them passed every level.
    arrivals: numbersIn(arrivals ?? new Array(bins.levels).fill(descents), bins.levels),
    groups: listIn(groups, MOST_GROUPS, (group) => new Map(listIn(group, bins.levels, rowIn))),
  };
}

function groundCountIn(json: unknown): GroundCount {
  const { energy, folds, pieces, stints } = fieldsIn(json);
  return {
    energy: numberIn(energy),
    folds: countIn(folds),
    pieces: piecesIn(pieces),
    stints: countIn(stints),
  };
}

export function samplingIn(json: unknown, bins: Bins): Sampling {
  const { groundCount } = fieldsIn(json);
  const { epoch, earlier, known, transitions, intervals, steps, judgedAt, growth } = fieldsIn(json);
  const transitionsIn = (row: unknown): [number, number[]] => {
    const [level, ...counts] = numbersIn(row, 1 + TRANSITION_FIELDS);
    return [levelIn(level, bins), counts];
  };
  const sampling: Sampling = {
    epoch: epochIn(epoch, bins),
    earlier: earlier === undefined ? undefined : epochIn(earlier, bins),
    known: listIn(known, bins.levels, (level) => levelIn(level, bins)),
    transitions: new Map(listIn(transitions, bins.levels, transitionsIn)),
    intervals: countIn(intervals),
    steps: countIn(steps),
    judgedAt: countIn(judgedAt),
    growth: listIn(growth, MOST_GROUPS, (pair) => numbersIn(pair, 2) as [number, number]),
    groundCount: groundCount === undefined ? undefined : groundCountIn(groundCount),
  };
  const shown = sampling.earlier ?? sampling.epoch;
  const isWhole =
    sampling.growth.length > 1 &&
    [sampling.epoch, shown].every(({ groups }) => groups.length === sampling.growth.length);
  if (isWhole && (sampling.intervals === 0 || shown.groups.every(({ size }) => size > 0))) {
    return sampling;
  }
  throw new InputError('the samples are not whole');
}
