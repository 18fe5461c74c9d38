// What a result says about running longer.

import test from 'ava';
import { describeGains } from '../../dist/shared/plumbing/formats/outlook.js';
import { essence, firefold, result, scratch } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

const PROTEIN = ['fold', sequenceOf('3PNX'), '--seed', 1];

test.serial(
  '--stall ends a run that long after its last lower fold, and a longer one resumes it',
  async (t) => {
    const out = scratch(t);
    const stalled = await result([...PROTEIN, '--stall', '200ms', '--out', out]);
    t.is(stalled.stopReason, 'stall');
    t.true(stalled.lastImproved > 0 && stalled.seconds - stalled.lastImproved >= 0.199);
    t.regex((await firefold(['resume', out])).stderr, /give a longer --stall/);
    const longer = await result(['resume', out, '--max-intervals', stalled.intervals + 3]);
    t.is(longer.stopReason, 'intervals');
    t.deepEqual(essence(await result(longer.replay.split(' ').slice(1))), essence(longer));
  },
);

test.serial('a far bound is only in the JSON, and a near one is printed', async (t) => {
  const flags = ['--max-intervals', 8, '--population', 1];
  const { stdout } = await firefold([...PROTEIN, '--time', '1500ms', '--threads', 1]);
  t.regex(
    stdout,
    /optimal +not proven: a lower fold may exist\n {2}progress +(?:the second half|no lower fold since)/,
  );
  const { energy, lowerBound } = await result([...PROTEIN, ...flags]);
  t.true(lowerBound < 1.15 * energy);
  const near = await firefold(['fold', sequenceOf('3D124'), '--seed', 1, '--max-intervals', 30]);
  t.regex(near.stdout, /may exist, but none below -\d+\n {2}shown by +\w/);
});

test.serial('a schedule that is no copy of a replay command is refused', async (t) => {
  const refusal = async (...args) => (await firefold(args)).stderr;
  t.regex(await refusal(...PROTEIN, '--schedule', '2:p4'), /--schedule needs --population/);
  t.regex(
    await refusal(...PROTEIN, '--population', 2, '--schedule', 'soon'),
    /"soon" is no entry of a schedule/,
  );
  t.regex(await refusal(...PROTEIN, '--population', 2, '--schedule', '2:p9999'), /from 1 to 4096/);
  t.regex(await refusal('thermo', 'HPHPPH', '--population', 8, '--schedule', '2:p1'), /8 or more/);
});

test('the statement of progress follows from when the run gained', (t) => {
  const gainsOf = (points, optimal = false) => {
    const [lastImproved, energy] = points.at(-1);
    const trace = points.map(([seconds, energy]) => ({ seconds, energy }));
    return describeGains({ energy, optimal, seconds: 100, lastImproved }, trace);
  };
  t.is(
    gainsOf([
      [1, -150],
      [40, -197.3],
      [99, -200],
    ]),
    'the second half of the run gained 2.7 (1.4%), so a run ten times as long is likely to find a lower fold',
  );
  t.regex(
    gainsOf([
      [1, -150],
      [40, -200],
    ]),
    /^no lower fold since 40.0 s, so only a run about ten times as long is likely to gain$/,
  );
  t.regex(gainsOf([[1, -200]]), /so a longer run is unlikely to gain much$/);
  t.deepEqual([gainsOf([[1, -200]], true), gainsOf([[70, -200]])], [undefined, undefined]);
});
