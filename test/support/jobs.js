// Small jobs for the simulation.

import { sequenceOf, specOf } from './science.js';

const sequence = sequenceOf('2D20');
const limits = { intervals: 10 };

export const JOBS = [
  specOf({ sequence, population: 6, interval: 1500, limits }),
  // Its intervals are so small that it goes whole to one thread.
  specOf({ sequence, population: 6, algorithm: 'firefly', limits }),
  // Selection replaces members at most of these barriers.
  specOf({ sequence, population: 6, interval: 1500, without: ['threading'], limits }),
  specOf({ sequence: 'MQIFVKTLTGKTITLEV', energy: 'mj', population: 3, interval: 1500, limits }),
  specOf({ sequence: sequenceOf('2D24'), population: 3, interval: 1500, top: 3, limits }),
];

/** Just large enough to be spread over agents. */
export const ENDLESS = specOf({
  sequence,
  population: 12,
  algorithm: 'firefly',
  interval: 320,
  firefly: { stopWhenFrozen: false },
});

const hex = (bytes) => Buffer.from(bytes).toString('hex');

export function fingerprint({ members, best, evaluations, intervals }) {
  const states = members.map((member) => hex(member.conformation) + hex(member.memory));
  return {
    states,
    best: best.map(({ conformation }) => hex(conformation)),
    evaluations,
    intervals,
  };
}
