// A schedule lists the decisions that a run made at its barriers, which depend on the clock and on
// who was connected. A replay is given the same decisions as text, and makes none of its own. In
// "2:s4.1e8,57:p12", each entry is an interval, a letter for the kind of decision, and a value.

import { InputError } from '../../errors.js';
import { quote } from '../../text.js';

/** Each kind of decision, with the letter that stands for it. */
const LETTERS = {
  /** The number of members. */
  population: 'p',
  /**
   * The members were not kept, and are made anew from the best folds. The value is their number.
   */
  restart: 'r',
  /** The steps that each member has left until the run ends; 0 if that is not known. */
  stepsLeft: 's',
  /** A new fold is due each time that the members have taken so many steps; 0 for never. */
  period: 'd',
} as const;

export type DecisionKind = keyof typeof LETTERS;

export interface Decision {
  /** The number of intervals that were done when the decision took effect. */
  interval: number;
  kind: DecisionKind;
  value: number;
}

/** A run of months makes a few hundred decisions. After this many, a run keeps to its last ones. */
export const MAX_DECISIONS = 2000;
const NO_DECISIONS = 'none';

function numberText(value: number): string {
  const short = value.toExponential().replace('+', '');
  return short.length < String(value).length ? short : String(value);
}

export function scheduleToText(schedule: readonly Decision[]): string {
  const entries = schedule.map(
    ({ interval, kind, value }) => `${interval}:${LETTERS[kind]}${numberText(value)}`,
  );
  return entries.join(',') || NO_DECISIONS;
}

function parseDecision(entry: string): Decision {
  const [, interval, letter, number] = /^(\d{1,15}):([a-z])(\d[\d.e]{0,24})$/.exec(entry) ?? [];
  const kind = (Object.keys(LETTERS) as DecisionKind[]).find((known) => LETTERS[known] === letter);
  const value = Number(number);
  if (kind && Number(interval) > 0 && Number.isInteger(value)) {
    return { interval: Number(interval), kind, value };
  }
  throw new InputError(
    `${quote(entry)} is no entry of a schedule; copy --schedule whole from a result's replay command`,
  );
}

export function parseSchedule(text: string): Decision[] {
  const schedule = text === NO_DECISIONS ? [] : text.split(',').map(parseDecision);
  const isInOrder = schedule.every(
    ({ interval }, at) => interval >= (schedule[at - 1]?.interval ?? 0),
  );
  // Each resume of a full schedule may still add a restart.
  if (isInOrder && schedule.length <= 2 * MAX_DECISIONS) return schedule;
  throw new InputError(
    "the schedule is too long or out of order; copy it whole from a result's replay command",
  );
}

export function isAboutMembers({ kind }: Decision): boolean {
  return kind === 'population' || kind === 'restart';
}

export function populationAfter(first: number, schedule: readonly Decision[]): number {
  return schedule.findLast(isAboutMembers)?.value ?? first;
}
