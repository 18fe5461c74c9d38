import test from 'ava';
import { result } from '../../support/processes.js';

test('the chain with the most contact maps has all its folds: 16 on the triangular lattice', async (t) => {
  const found = await result(['stability', 'P'.repeat(16), '--lattice', 'triangular']);
  // OEIS A001334 has the walks of 15 steps. Only the six straight ones are their own mirror images.
  t.is(12 * found.competingFolds - 6, 5_781_765_582);
});
