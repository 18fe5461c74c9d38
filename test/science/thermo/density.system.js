import test from 'ava';
import { fromMoves } from '../../../dist/shared/science/model/conformation.js';
import { energyOf } from '../../../dist/shared/science/model/scorer.js';
import { thermo } from '../../../dist/shared/science/jobs/thermo.js';
import { binsOf } from '../../../dist/shared/science/thermo/levels.js';
import { beginSampling } from '../../../dist/shared/science/thermo/weights.js';
import {
  ALL_LATTICES,
  forEachConformation,
  longestWith,
  WALKS,
} from '../../support/enumeration.js';
import { REACH, weightsFrom } from '../../../dist/shared/science/thermo/transitions.js';
import { plainAverages, plainList, sumOf } from '../../support/plain-thermo.js';
import { enumerated, missesOf, runJob, sampled, shareWithinTwo } from '../../support/sampling.js';
import {
  kernels,
  proteinOf,
  randomSequence,
  randomStream,
  sequenceOf,
  specOf,
} from '../../support/science.js';

for (const lattice of ALL_LATTICES) {
  test(`the exact density of states and its averages are a plain enumerator's: ${lattice}`, (t) => {
    const sequence = randomSequence(randomStream(6), 'HHPNX', longestWith(lattice, 30_000));
    const temperature = 1.5;
    const all = plainList({ sequence, lattice, energy: 'hpnx' });
    const energies = [...new Set(all.map(({ energy }) => energy))].sort((a, b) => a - b);
    const { levels, curves } = enumerated({
      sequence,
      lattice,
      energy: 'hpnx',
      temperatures: [temperature, temperature, 1],
    });
    t.deepEqual(
      levels.map(({ energy, count }) => [energy, Number(count)]),
      energies.map((energy) => [energy, all.filter((one) => one.energy === energy).length]),
    );

    for (const [name, value] of Object.entries(plainAverages(all, temperature))) {
      t.true(Math.abs(curves[0][name] - value) < 1e-5 && curves[0][`${name}Error`] === 0, name);
    }
  });

  test(`the counts add up to the published numbers of walks: ${lattice}`, (t) => {
    WALKS[lattice].forEach((walks, bonds) => {
      const sequence = randomSequence(randomStream(bonds), 'ACDEFGHIKL', bonds + 2);
      t.is(
        sumOf(
          enumerated({ sequence, lattice, energy: 'mj' }).levels.map(({ count }) => Number(count)),
        ),
        walks,
      );
    });
  });

  test(`sampling finds every level, within its errors: ${lattice}`, (t) => {
    const chain = { lattice, sequence: 'HPHHPHPHHPPHHPH'.slice(0, longestWith(lattice, 3e6)) };
    const [estimate, truth] = [sampled(chain, 45), enumerated(chain)];
    t.like(estimate, { converged: true, levels: truth.levels.map(({ energy }) => ({ energy })) });
    t.true(Math.max(...missesOf(estimate, truth)) < 4.5);
  });
}

test('an enumeration is the same however it is cut up', (t) => {
  const chain = { kind: 'thermo', exact: true, sequence: 'MKVLAWCFEEKDA', energy: 'mj' };
  const [whole, inPieces] = [runJob(chain), runJob(chain, 1)];
  t.true(whole.progress.intervals === 1 && inPieces.progress.intervals > 3);
  t.deepEqual(inPieces.thermo, whole.thermo);
});

test('a matrix is binned around multiples of the width, with the ground state apart', (t) => {
  const [sequence, lattice] = ['MKVLAWCFE', 'cubic'];
  const { levels, binWidth } = enumerated({ sequence, lattice, energy: 'mj' });
  const energies = [];
  forEachConformation(proteinOf(sequence, lattice, 'mj'), (_, energy) => energies.push(energy));
  energies.sort((a, b) => a - b);
  const counts = new Map();
  for (const energy of energies) {
    const bin = energy === energies[0] ? 'ground' : Math.floor(energy / (binWidth * 1e6) + 0.5);
    counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  t.deepEqual(
    levels.map(({ count }) => Number(count)),
    [...counts.values()],
  );
  t.true(
    levels[0].energy === energies[0] / 1e6 &&
      levels.slice(1).every(({ energy }, at) => energy > levels[at].energy),
  );
});

for (const chain of [
  { sequence: 'HPHPHHPHPH', energy: 'hp' },
  { sequence: 'MKVLAWCFEE', energy: 'mj', lattice: 'square' },
]) {
  test(`over 50 seeds, 90 to 99% of the estimates are within two errors: ${chain.energy}`, (t) => {
    const truth = enumerated(chain);
    const misses = Array.from({ length: 50 }, (_, seed) =>
      missesOf(sampled({ ...chain, seed, interval: 6000 }, 25), truth),
    );
    const share = shareWithinTwo(misses.flat());
    t.true(share >= 0.9 && share <= 0.99, `${share}`);
  });
}

test('a peak is where the heat capacity is highest, with real folds on either side', (t) => {
  const sequence = 'HPHPHHPHPHHPPH';
  const { peaks, curves } = enumerated({
    sequence,
    lattice: 'square',
    temperatures: [0.2, 0.6, 401],
  });
  const highest = curves.reduce((best, point) =>
    point.heatCapacity > best.heatCapacity ? point : best,
  );
  t.true(peaks.length === 1 && Math.abs(peaks[0].temperature - highest.temperature) < 0.001);
  const protein = proteinOf(sequence, 'square', 'hp');
  const { below, above } = peaks[0];
  for (const { moves, energy } of [below, above]) {
    t.is(energyOf(protein, fromMoves(protein.lattice, moves)), energy * 1e6);
  }
  t.true(below.energy < above.energy);
});

test('it says when it has not converged, or not reached the lowest known level', (t) => {
  const chain = { sequence: sequenceOf('HP1-cubic'), interval: 2000 };
  t.like(sampled(chain, 1), {
    converged: false,
    levels: [],
    doubts: ['it is still looking for the lowest level, and has no samples'],
  });
  const { converged, doubts } = sampled(chain, 40);
  t.false(converged);
  t.regex(doubts.join(), /have not reached the lowest known level, -32/);
});

test('a lower fold that sampling finds becomes the ground state', (t) => {
  const chain = { sequence: 'MKVLAWCFEEKD', energy: 'mj', lattice: 'square' };
  const { spec, progress: started } = thermo.start(specOf({ ...chain, population: 16 }), 1);
  const { lockstep } = thermo;
  const protein = proteinOf(chain.sequence, chain.lattice, chain.energy);
  const advance = lockstep.prepare(spec, kernels);
  // As if swarm had found nothing but the straight chain.
  const members = started.members.map((member) => ({ ...member, ...started.sbest }));
  let progress = { ...started, members, sampling: beginSampling(binsOf(protein), 0, 16) };
  while (progress.intervals < 70) {
    const guidance = lockstep.guidance(spec, progress);
    ({ progress } = lockstep.pass(
      spec,
      progress,
      progress.members.map((member) => advance(member, guidance)),
      0,
    ));
  }
  const [estimate, truth] = [thermo.findings(spec, progress).thermo, enumerated(chain)];
  t.like(estimate, { converged: true, levels: [{ energy: truth.levels[0].energy }] });
  t.true(Math.max(...missesOf(estimate, truth)) < 4.5);
});

test('a chain with no energy has one level and no peak', (t) => {
  for (const [sequence, walks] of [
    ['PP', 6],
    ['PPPPPP', 3534],
  ]) {
    const { levels, peaks, converged } = sampled({ sequence }, 30);
    t.true(
      converged &&
        levels.length === 1 &&
        peaks.length === 0 &&
        Math.abs(levels[0].lnG - Math.log(walks)) < 0.01,
      sequence,
    );
  }
});

test('a huge repulsion leaves the bins narrow, and bins that cannot be are a doubt of sampling', (t) => {
  const withPair = (energy, temperatures) => {
    const energyModel = { name: 'own', alphabet: 'HP', contacts: [-1e6, 0, 0, energy * 1e6] };
    return { sequence: 'HPHPHHPPHPHPPPH', lattice: 'square', energyModel, temperatures };
  };
  const lowLevels = (energy) =>
    enumerated(withPair(energy)).levels.filter((level) => level.energy <= 0);
  t.deepEqual(lowLevels(1000), lowLevels(30));
  t.regex(
    sampled({ ...withPair(1000, [1, 500, 2]), interval: 3000 }, 12).doubts.join(),
    /share one bin/,
  );
  const energyModel = {
    name: 'own',
    alphabet: 'ABC',
    contacts: [-1e9, -1e5, 0, -1e5, -2e5, -1e5, 0, -1e5, 1e5],
  };
  const wide = { sequence: 'ABCBCBCABCBBCA', lattice: 'square', energyModel };
  t.regex(sampled({ ...wide, interval: 3000 }, 12).doubts.join(), /bins are so wide/);
  t.true(
    sampled({ ...wide, interval: 3000 }, 40)
      .curves.slice(0, 5)
      .every(({ reliable }) => reliable === false),
  );
  t.true(enumerated(wide).converged);
});

test('transition counts give ln g whatever the weights were, and a guess bridges their gaps', (t) => {
  const g = [1, 30, 500, 2000];
  // Each pair of levels is joined by 10 moves, and the levels were sampled unevenly.
  const rowOf = (level, samples) => [
    samples,
    ...Array.from({ length: 2 * REACH + 1 }, (_, at) =>
      g[level + at - REACH] && at !== REACH ? (samples * 10) / g[level] : 0,
    ),
  ];
  const transitions = new Map(
    [9e5, 2e6, 5e6, 1e8].map((samples, level) => [level, rowOf(level, samples)]),
  );
  const weights = weightsFrom(transitions, [0, 1, 2, 3, 9], [0, 0, 0, 0, 0, 0, 0, 0, 0, -2], 0);
  t.deepEqual(
    [0, 1, 2, 3, 9].map((level) => (weights[level] - weights[0]).toFixed(3)),
    [...g, 2000 / Math.E ** 2].map((count) => Math.log(count).toFixed(3)),
  );
});

test('a ground state far above its bound gets its true weight, and traps no member', (t) => {
  const chain = { lattice: 'diamond', sequence: 'HPHPPHHPHPPHPHHPPH' };
  for (let seed = 1; seed <= 6; seed++) {
    const { epoch, known } = runJob({
      ...chain,
      kind: 'thermo',
      population: 16,
      seed,
      limits: { intervals: 24 },
    }).progress.sampling;
    // The exact counts at the bottom and the top.
    t.true(epoch.gain === 0 && known[0] === 0);
    t.true(
      Math.abs(epoch.weights[0] - Math.log(72 / 103_934_772)) < 3,
      `seed ${seed}: ${epoch.weights[0]}`,
    );
  }
});
