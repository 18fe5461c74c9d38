import test from 'ava';
import { runTakeovers } from '../support/takeovers.js';

test('in 1,000 schedules of takeovers, rival leaders and a slow or failing store, nothing that a client was told is lost', async (t) => {
  const seen = { twoLeaders: 0, fenced: 0 };
  for (let seed = 0; seed < 1000; seed++) {
    const met = await runTakeovers(t, seed);
    for (const name of Object.keys(seen)) seen[name] += Number(met[name]);
  }
  t.log(seen);
  t.true(seen.twoLeaders > 100 && seen.fenced > 100, JSON.stringify(seen));
});
