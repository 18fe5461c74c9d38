import test from 'ava';
import { exact, fit, fold, score } from '../../../dist/library/index.js';
import { toMmcif, toPdb, toXyz } from '../../../dist/shared/plumbing/formats/write-structure.js';
import { AMINO_ACIDS } from '../../../dist/shared/science/model/residues.js';
import { randomSequence, randomStream } from '../../support/science.js';

const RESIDUES = { triangular: 15, bcc: 13, diamond: 22 };

for (const [lattice, residues] of Object.entries(RESIDUES)) {
  test.serial(`swarm reaches the proven optimum of random short chains: ${lattice}`, async (t) => {
    const random = randomStream(13);
    for (const [energy, letters] of Object.entries({
      hp: 'HP',
      hpnx: 'HPNX',
      mj: AMINO_ACIDS,
      berrera: AMINO_ACIDS,
    })) {
      const sequence = randomSequence(random, letters, residues);
      const proof = await exact(sequence, { lattice, energy, threads: 1 });
      const found = await fold(sequence, {
        lattice,
        energy,
        threads: 1,
        seed: 1,
        target: proof.energy,
        maxIntervals: 60,
      });
      t.deepEqual([proof.optimal, found.energy], [true, proof.energy], sequence);
    }
  });

  test.serial(`a fold comes back from its files, and from a fit: ${lattice}`, async (t) => {
    const found = await fold('MKVLAWCFEEKDAGTYLIRS', {
      lattice,
      threads: 1,
      seed: 1,
      maxIntervals: 2,
    });
    for (const write of [toPdb, toMmcif, toXyz]) {
      t.like(score(found.sequence, write(found)), {
        lattice,
        moves: found.moves,
        energy: found.energy,
      });
    }
    const fitted = fit(toPdb(found), { lattice });
    t.true(fitted.crmsd < 0.002 && fitted.energy === found.energy, `${fitted.crmsd}`);
  });
}

test('the steps of the three lattices are as documented', (t) => {
  t.like(score('HPH', 'FRLD', { lattice: 'triangular' }), {
    energy: -1,
    coordinates: [
      [0, 0, 0],
      [1, -1, 0],
      [1, 0, -1],
    ],
  });
  t.is(score('HPPH', 'FLUFRDBRD', { lattice: 'bcc' }).energy, -1);
  t.like(score('HPPPPH', 'FLUBLUBLDBRDFRD', { lattice: 'tetrahedral' }), {
    lattice: 'diamond',
    energy: -1,
  });
  t.throws(() => score('HPH', 'FLUFRD', { lattice: 'diamond' }), {
    message: /move 2 is no step .* use BRD, BLU, FRU or FLD/,
  });
});

test('firefly runs on the triangular lattice, and refuses those without pull moves', async (t) => {
  t.is(
    (
      await fold('HPPHPH', {
        lattice: 'triangular',
        algorithm: 'firefly',
        seed: 1,
        threads: 1,
        target: -3,
        maxIntervals: 500,
      })
    ).energy,
    -3,
  );
  await t.throwsAsync(fold('HPPH', { lattice: 'diamond', algorithm: 'firefly' }), {
    message: /pull moves.*--algorithm swarm/,
  });
});
