// A fold's progress as JSON. Stored runs have this shape, so its fields can only be added to.

import { LIMITS } from '../../limits.js';
import { MAX_FEEDBACK } from '../search/check-outcome.js';
import { MAX_TRACE_POINTS, type Progress, type TracePoint } from '../search/progress.js';
import {
  bytesIn,
  bytesToJson,
  countIn,
  fieldsIn,
  foldIn,
  foldToJson,
  listIn,
  numberIn,
} from './json.js';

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
    advice: listIn(fields.advice, MAX_FEEDBACK, numberIn),
    isFrozen: fields.isFrozen === true,
    best: listIn(fields.best, LIMITS.maxTop, foldIn),
    trace: listIn(fields.trace, MAX_TRACE_POINTS, pointIn),
  };
}
