// How a run fits its work to its limits, and the schedule that lets it be replayed.

import test from 'ava';
import fc from 'fast-check';
import { fcc } from '../../../dist/shared/science/lattices/fcc.js';
import { AMINO_ACIDS } from '../../../dist/shared/science/model/residues.js';
import {
  afterSteps,
  NO_DEADLINE,
  NO_PACE,
  review,
  withInterval,
} from '../../../dist/shared/science/search/deadline.js';
import { parseSchedule, scheduleToText } from '../../../dist/shared/science/search/schedule.js';
import { MemoryReader } from '../../../dist/shared/science/search/memory.js';
import { BEAM_FIELDS } from '../../../dist/shared/science/search/swarm/growth.js';
import { GUEST_FIELDS } from '../../../dist/shared/science/search/swarm/guests.js';
import { nextCycle } from '../../../dist/shared/science/search/swarm/guest-schedule.js';
import { fingerprint } from '../../support/jobs.js';
import {
  intervalsOf,
  randomSequence,
  randomStream,
  search,
  specOf,
} from '../../support/science.js';

const sequence = randomSequence(randomStream(1), AMINO_ACIDS, 700);
const LONG = specOf({
  sequence,
  lattice: 'fcc',
  energy: 'berrera',
  population: 1,
  interval: 200_000,
});
const DAY = 86_400;

/** A clock whose speed jumps about, as a shared cluster's does. */
function unsteadyClock(seed, meanSeconds) {
  const random = randomStream(seed);
  let slowness = 1;
  return () => {
    if (random() < 0.02) slowness = 0.5 + random();
    return meanSeconds * slowness * (0.8 + 0.4 * random());
  };
}

function longestCycleOf({ members }) {
  const reader = new MemoryReader(members[0].memory);
  reader.next(BEAM_FIELDS);
  return reader.next(GUEST_FIELDS).numbers.longestSteps;
}

function lengthsOfCycles(residues, stepsLeft, count) {
  const history = { longestSteps: 0, settledCycles: 0 };
  const lengths = [];
  for (let left = stepsLeft; lengths.length < count && (left > 0 || stepsLeft === 0);) {
    const { steps } = nextCycle(fcc.tuning.guests, residues, history, Math.max(0, left));
    lengths.push(steps / residues);
    history.longestSteps = Math.max(history.longestSteps, steps);
    left -= steps;
  }
  return lengths;
}

test('without a known end, cycles double, then settle, and never stop taking longer turns', (t) => {
  t.deepEqual(lengthsOfCycles(50, 0, 4), [1200, 2400, 3000, 3000]);
  const settled = (settledCycles) =>
    nextCycle(fcc.tuning.guests, 50, { longestSteps: 150_000, settledCycles }, 0).steps / 50;
  t.deepEqual([0, 1, 2, 5, 8, 3 ** 20 - 1].map(settled), [
    3000,
    3000,
    6000,
    6000,
    12_000,
    3000 * 2 ** 20,
  ]);
});

test('towards a known end, the last cycle has most of the steps and ends with them', (t) => {
  const lengths = lengthsOfCycles(2000, 2000 * 1e6, 100);
  t.true(Math.abs(lengths.reduce((sum, steps) => sum + steps) - 1e6) < 1e-6);
  t.true(lengths.at(-1) > 0.8e6);
  t.true(lengths.every((steps, at) => at === 0 || steps <= 12 * lengths[at - 1]));
});

for (const [name, limits] of Object.entries({
  intervals: { intervals: 150 },
  evaluations: { evaluations: 7e6 },
  time: { seconds: 1.5 },
})) {
  test(`a run ends cold at its limit of ${name}, has a fold on the way, and can be replayed`, (t) => {
    const all = [...intervalsOf({ ...LONG, limits }, unsteadyClock(1, 0.01))].map(
      ({ progress }) => progress,
    );
    const run = all.at(-1);
    const lowestAt = (share) => all[Math.ceil(share * all.length) - 1].best[0].energy;
    const longestAt = (share) =>
      longestCycleOf(all[Math.ceil(share * all.length) - 1]) / (all.length * LONG.interval);
    t.true(
      longestAt(0.9) < 0.2 && longestAt(1) > 0.4,
      'the longest anneal ends just before the limit',
    );
    t.true(lowestAt(0.5) < 0.96 * lowestAt(1));
    const replay = {
      ...LONG,
      schedule: scheduleToText(run.schedule),
      limits: { intervals: run.intervals },
    };
    t.deepEqual(fingerprint(search(replay, unsteadyClock(2, 5))), fingerprint(run));
  });
}

test('under a limit of work, the clock decides nothing', (t) => {
  const [fast, slow] = [0.001, 100].map((seconds) =>
    search({ ...LONG, limits: { evaluations: 1e6 } }, unsteadyClock(seconds, seconds)),
  );
  t.true(fast.schedule.length > 0);
  t.deepEqual([slow.schedule, fingerprint(slow)], [fast.schedule, fingerprint(fast)]);
});

test('a run with a target plans for its end only after a quarter of its limit', (t) => {
  const { schedule } = search({
    ...LONG,
    interval: 2000,
    limits: { intervals: 200, target: -1e15 },
  });
  t.true(schedule[0].interval >= 50 && schedule[0].interval < 100);
});

test('with --stall, anneals end often enough for the run to go on while they gain', (t) => {
  const spec = { ...LONG, limits: { seconds: 1000, stall: 0.4 } };
  const steps = [...intervalsOf(spec, () => 0.01)];
  const { seconds, trace } = steps.at(-1).progress;
  t.true(Math.abs(seconds - trace.at(-1).seconds - 0.4) < 0.011);
  t.true(
    steps
      .slice(2)
      .every(({ guidance }) => guidance.stepsLeft > 0 && guidance.stepsLeft <= 20 * spec.interval),
  );
});

for (const limits of [{ seconds: 30 * DAY }, { stall: DAY }]) {
  test(`a month on an unsteady cluster has a short schedule: ${Object.keys(limits)}`, (t) => {
    const clock = unsteadyClock(3, 10);
    const run = {
      intervals: 0,
      evaluations: 0,
      seconds: 0,
      pace: NO_PACE,
      deadline: NO_DEADLINE,
      schedule: [],
    };
    let dueAt = 0;
    while (run.seconds < 30 * DAY) {
      const seconds = clock();
      run.intervals++;
      run.seconds += seconds;
      run.pace = withInterval(run.pace, { seconds, evaluations: 1 }, 1e8);
      if (run.deadline.stepsLeft > 0) dueAt = run.seconds;
      run.deadline = afterSteps(run.deadline, 1e8);
      const { decisions, pace } = review(limits, run, () => 1e8);
      for (const { kind, value } of decisions) run.deadline = { ...run.deadline, [kind]: value };
      Object.assign(run, { pace, schedule: [...run.schedule, ...decisions] });
    }
    t.true(run.schedule.length > 0 && scheduleToText(run.schedule).length < 500);
    if (limits.seconds) t.true(dueAt > 0.97 * limits.seconds && dueAt < limits.seconds);
  });
}

test('a schedule is the same after being written and read, and anything else is refused', (t) => {
  const decision = fc.record({
    interval: fc.integer({ min: 1, max: 1e9 }),
    kind: fc.constantFrom('population', 'restart', 'stepsLeft', 'period'),
    value: fc.oneof(
      fc.maxSafeNat(),
      fc.nat(30).map((power) => 125 * 10 ** power),
    ),
  });
  fc.assert(
    fc.property(fc.array(decision), (decisions) => {
      const schedule = decisions.map((one) => ({ ...one })).sort((a, b) => a.interval - b.interval);
      t.regex(scheduleToText(schedule), /^[\w.,:]+$/);
      t.deepEqual(parseSchedule(scheduleToText(schedule)), schedule);
    }),
  );
  for (const text of ['', '3', '3:p', '3:x4', '0:p4', '3:p1.5', '3:s1e999', '5:p2,3:p4', '3:p4,']) {
    t.throws(() => parseSchedule(text), { message: /replay command/ }, text);
  }
});

test('with long intervals, the last anneal ends in one that is over before the time is up', (t) => {
  const spec = { ...LONG, interval: 1000, limits: { seconds: 100 } };
  const { progress } = [...intervalsOf(spec, () => 7)].findLast(
    ({ guidance }) => guidance.stepsLeft > 0,
  );
  t.true(progress.seconds > 85 && progress.seconds <= 100);
});
