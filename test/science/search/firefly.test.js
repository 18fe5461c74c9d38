import test from 'ava';
import { toCoordinates } from '../../../dist/shared/science/model/conformation.js';
import { toProtein } from '../../../dist/shared/science/model/protein.js';
import { firefly } from '../../../dist/shared/science/search/firefly.js';
import { MemoryReader, MemoryWriter } from '../../../dist/shared/science/search/memory.js';
import { stopReasonOf } from '../../../dist/shared/science/search/progress.js';
import {
  advance,
  intervalsOf,
  kernels,
  search,
  sequenceOf,
  specOf,
} from '../../support/science.js';

const job = (fields) =>
  specOf({ sequence: sequenceOf('HP1-cubic'), algorithm: 'firefly', population: 8, ...fields });
const protein = toProtein(job());
const [first] = intervalsOf(job());

const AXES = ['x', 'y', 'z'];
const memoryAt = ([x, y, z]) => new MemoryWriter().add(AXES, { x, y, z }).finish();

function placed(member) {
  const origin = new MemoryReader(member.memory).next(AXES).numbers;
  return toCoordinates(protein.lattice, member.conformation).map((point) =>
    point.map((v, axis) => v + origin[AXES[axis]]),
  );
}

const distance = (a, b) => Math.hypot(...a.map((v, axis) => v - b[axis]));

test('rule 1: eight different random walks are each lowered to a local minimum', (t) => {
  t.is(firefly.defaultPopulation(job(), 64), 8);
  t.is(new Set(first.outcomes.map(({ member }) => member.conformation.join())).size, 8);
  const kernel = kernels.unboxed(protein);
  for (const { member } of first.outcomes) {
    let lowest = Infinity;
    for (let handle = 0; handle < 96 * 36; handle++) {
      kernel.load(member.conformation);
      const moved = kernel.calls.pull(
        handle % 48,
        Math.floor(handle / 48) % 2 ? 1 : -1,
        Math.floor(handle / 96),
      );
      if (moved) lowest = Math.min(lowest, kernel.calls.chainEnergy());
    }
    t.true(member.energy <= lowest && lowest < 0);
  }
});

test('rule 2: the lowest member leads, ties are broken at random, and its copy is Sbest', (t) => {
  const outcomes = [-3, -7, -5, -7].map((energy, index) => ({
    ...first.outcomes[index],
    member: { ...first.outcomes[index].member, energy },
  }));
  const leaders = Array.from({ length: 200 }, (_, interval) => {
    const { sbest, advice } = firefly.regroup(job(), { interval, advice: [] }, outcomes);
    t.deepEqual(sbest, { conformation: outcomes[advice[0]].member.conformation, energy: -7 });
    return advice[0];
  });
  const ones = leaders.filter((leader) => leader === 1).length;
  t.true(ones > 70 && ones < 130);
});

test('rule 3: the leader takes 15 Metropolis steps at 4000 × 0.9999ⁿ, where n counts steps', (t) => {
  t.is(firefly.defaultSteps(0, 48), 15);
  const leader = first.progress.members[first.progress.advice[0]];
  const guidanceAt = (interval, steps) => ({
    interval,
    steps,
    sbest: leader,
    bar: 0,
    advice: first.progress.advice,
  });
  t.deepEqual(
    advance(job(), guidanceAt(1, 15), [leader])[0].feedback,
    [15],
    'hot, it accepts every move',
  );

  // The same single moves, drawn by the same seeds, at an infinite temperature and at step n.
  const n = 83_000;
  let expected = 0;
  let accepted = 0;
  for (let seed = 0; seed < 3000; seed++) {
    const free = job({ seed, firefly: { initialTemperature: 1e12, cooling: 1 } });
    const change =
      (advance(free, guidanceAt(n + 1, 1), [leader])[0].member.energy - leader.energy) / 1e6;
    expected += Math.min(1, Math.exp(-change / (4000 * 0.9999 ** n)));
    accepted += advance(job({ seed }), guidanceAt(n + 1, 1), [leader])[0].feedback[0];
  }
  t.true(expected < 2400 && Math.abs(accepted - expected) < 70, `${accepted} against ${expected}`);
});

/** One follower's single steps, with the distances of equation 16 before and after each. */
function* followerSteps(bySof, seed) {
  const [follower, leader] = first.progress.members;
  const shift = [3, -2, 5];
  const sbest = toCoordinates(protein.lattice, leader.conformation).map((point) =>
    point.map((v, axis) => v + shift[axis]),
  );
  const kernel = kernels.unboxed(protein);
  const look = () =>
    placed({
      ...kernel.chain(),
      memory: memoryAt([0, 1, 2].map((axis) => kernel.calls.drift(axis))),
    });
  kernel.calls.seedStream(seed, 0, 0);
  kernel.load(follower.conformation);
  kernel.bonds.set(leader.conformation);
  kernel.calls.loadSbest(...shift);
  for (let step = 0; step < 15; step++) {
    const before = look();
    kernel.calls.follow(1, bySof);
    const gains = look().flatMap((point, residue) =>
      distance(point, before[residue]) > 0
        ? distance(before[residue], sbest[residue]) - distance(point, sbest[residue])
        : [],
    );
    yield { step, gains, sof: kernel.calls.acceptedSof() };
  }
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

test('equation 17: sof is the mean change in distance to Sbest over the residues that moved', (t) => {
  for (let seed = 0; seed < 30; seed++) {
    for (const { gains, sof } of followerSteps(true, seed)) {
      if (gains.length > 0) t.true(Math.abs(sof - sum(gains.map(Math.abs)) / gains.length) < 1e-9);
    }
  }
});

test('rule 4: a follower accepts its first move, then only those of no larger sof', (t) => {
  let later = 0;
  for (let seed = 0; seed < 30; seed++) {
    let last = Infinity;
    for (const { step, gains, sof } of followerSteps(true, seed)) {
      if (step === 0) t.true(gains.length > 0);
      else later += Number(gains.length > 0);
      t.true(sof <= last);
      last = sof;
    }
  }
  t.true(later > 30 && later < 150, `${later} of 420 later moves were accepted`);
});

test("rule 4: a follower's absolute position is part of its state", (t) => {
  const member = first.progress.members.find(({ index }) => index !== first.progress.advice[0]);
  const guidance = {
    interval: 1,
    steps: 2000,
    sbest: first.progress.sbest,
    bar: 0,
    advice: first.progress.advice,
  };
  const spec = job({ firefly: { follow: 'closer' } });
  for (const x of [-200, 200]) {
    const [{ member: moved }] = advance(spec, guidance, [
      { ...member, memory: memoryAt([x, 0, 0]) },
    ]);
    const meanX = sum(placed(moved).map(([value]) => value)) / 48;
    t.true(meanX / x < 0.9 && meanX / x > -0.1, `from ${x} to ${meanX}`);
  }
});

test('with --follow closer, every accepted move comes closer to Sbest', (t) => {
  const accepted = [...followerSteps(false, 1)].filter(({ gains }) => gains.length > 0);
  t.true(accepted.length > 0 && accepted.every(({ gains }) => sum(gains) > 0));
});

test('rule 5: the run ends just when the leader accepted no move and stays the leader', (t) => {
  const spec = job();
  let last;
  for (const step of intervalsOf(spec)) {
    const [leader] = step.guidance.advice;
    const holds =
      leader !== undefined &&
      step.outcomes[leader].feedback[0] === 0 &&
      step.progress.advice[0] === leader;
    if (holds !== step.progress.isFrozen) t.fail(`interval ${step.guidance.interval}`);
    last = step.progress;
  }
  t.is(stopReasonOf(spec, last), 'frozen');
  const limits = { intervals: last.intervals + 5 };
  t.is(search(job({ limits, firefly: { stopWhenFrozen: false } })).intervals, limits.intervals);
});

test('rule 6: a step is one valid pull move, whether or not it is accepted', (t) => {
  const [, { guidance, outcomes }] = intervalsOf(
    job({ interval: 40, firefly: { initialTemperature: 1e-9 } }),
  );
  const leader = outcomes[guidance.advice[0]];
  t.is(leader.evaluations, 40);
  t.true(leader.feedback[0] < 40);
});

test('equation 18: Oval is the initial stage, N a step, and N − 1 an interval', (t) => {
  for (const [population, interval, k] of [
    [8, 15, 99],
    [3, 7, 10],
    [1, 5, 4],
  ]) {
    const steps = [...intervalsOf(job({ population, interval, limits: { intervals: k + 2 } }))];
    const initial = sum(steps[0].outcomes.map(({ evaluations }) => evaluations));
    t.is(
      steps.at(-1).progress.evaluations,
      initial + population * (k * interval + interval) + (k + 1) * (population - 1),
    );
  }
});
