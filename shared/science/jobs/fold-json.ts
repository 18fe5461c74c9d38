// A fold's progress as JSON. Stored runs have this shape, so its fields can only be added to.

import { LIMITS } from '../../limits.js';
import { NO_DEADLINE, NO_PACE } from '../search/deadline.js';
import { MAX_TRACE_POINTS, type Progress, type TracePoint } from '../search/progress.js';
import { parseSchedule, scheduleToText } from '../search/schedule.js';
import {
  bytesIn,
  bytesToJson,
  countIn,
  fieldsIn,
  foldIn,
  foldToJson,
  listIn,
  numberIn,
  textIn,
} from './json.js';

const MAX_ADVICE = 64;

export function progressToJson(progress: Progress): object {
  return {
    ...progress,
    members: progress.members.map(({ conformation, energy, memory }) => ({
      conformation: bytesToJson(conformation),
      energy,
      memory: bytesToJson(memory),
    })),
    sbest: foldToJson(progress.sbest),
    best: progress.best.map(foldToJson),
    schedule: scheduleToText(progress.schedule),
  };
}

function pointIn(json: unknown): TracePoint {
  const { intervals, evaluations, seconds, energy } = fieldsIn(json);
  return {
    intervals: countIn(intervals),
    evaluations: countIn(evaluations),
    seconds: numberIn(seconds),
    energy: numberIn(energy),
  };
}

/**
 * Reads an object of numbers with the same fields as `none`. Returns `none` if a stored run lacks
 * the object.
 */
function numbersIn<Numbers extends object>(json: unknown, none: Numbers): Numbers {
  if (json === undefined) return none;
  const entries = Object.keys(none).map((name) => [name, numberIn(fieldsIn(json)[name])]);
  return Object.fromEntries(entries) as Numbers;
}

export function progressIn(json: unknown): Progress {
  const fields = fieldsIn(json);
  return {
    intervals: countIn(fields.intervals),
    evaluations: countIn(fields.evaluations),
    seconds: numberIn(fields.seconds),
    members: listIn(fields.members, LIMITS.maxPopulation, (member, index) => {
      const { conformation, energy } = foldIn(member);
      return { index, conformation, energy, memory: bytesIn(fieldsIn(member).memory) };
    }),
    sbest: foldIn(fields.sbest),
    advice: listIn(fields.advice, MAX_ADVICE, numberIn),
    isFrozen: fields.isFrozen === true,
    best: listIn(fields.best, LIMITS.maxTop, foldIn),
    trace: listIn(fields.trace, MAX_TRACE_POINTS, pointIn),
    schedule: fields.schedule === undefined ? [] : parseSchedule(textIn(fields.schedule, /./)),
    deadline: numbersIn(fields.deadline, NO_DEADLINE),
    pace: numbersIn(fields.pace, NO_PACE),
  };
}
