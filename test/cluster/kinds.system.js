// Counts and samples on real processes, through kills.

import test from 'ava';
import { runningCluster } from '../support/cluster.js';
import { eventually, jsonLines, result, scratch, succeeds } from '../support/processes.js';
import { sequenceOf } from '../support/science.js';

const withoutEffort = (found, ...more) =>
  Object.fromEntries(
    Object.entries(found).filter(([field]) => !['seconds', ...more].includes(field)),
  );

/** Each with the fields that depend on how its work was cut up. */
const JOBS = {
  'a count by cores': [
    ['exact', 'PPHPPHHPPPPHHPPPPHHPPPPHHPPP', '--count', '--top', 3],
    'evaluations',
  ],
  'a count by branch and bound': [
    ['exact', 'MKVLAWCFEEKDAGTYLIRSQNDVA', '--count', '--top', 30],
    'evaluations',
  ],
  'an enumeration': [['thermo', 'MKVLAWCFEEKDAGT', '--exact'], 'evaluations'],
  'a sample': [
    [
      'thermo',
      sequenceOf('2D24'),
      '--energy',
      'hp211',
      '--seed',
      4,
      '--population',
      16,
      '--max-intervals',
      110,
    ],
  ],
};

for (const [name, [command, ...varying]] of Object.entries(JOBS)) {
  test.serial(
    `${name} is the same on 1, 2 and 5 threads, resumed, and on a cluster through SIGKILL`,
    async (t) => {
      const alone = await result([...command, '--threads', 1]);
      const expected = withoutEffort(alone, ...varying);
      t.truthy(expected.degeneracy ?? expected.converged);
      t.deepEqual(withoutEffort(await result([...command, '--threads', 5]), ...varying), expected);

      const out = scratch(t);
      t.like(await result([...command, '--time', '150ms', '--out', out]), { stopReason: 'time' });
      const limit = command.includes('--max-intervals') ? command.slice(-2) : ['--time', '1h'];
      t.deepEqual(
        withoutEffort(await result(['resume', out, ...limit, '--threads', 2]), ...varying),
        expected,
      );

      const cluster = await runningCluster(t, 3);
      const client = cluster.client([...command, '--json']);
      const hasWorked = (share) =>
        eventually(
          async () =>
            (await cluster.snapshot()).job?.result.evaluations > share * alone.evaluations,
        );
      await hasWorked(0.05);
      await cluster.agents[0].signal('SIGKILL');
      await hasWorked(0.2);
      t.is((await cluster.snapshot()).job.state, 'running');
      await cluster.coordinator.signal('SIGKILL');
      await cluster.startCoordinator();
      t.deepEqual(withoutEffort(jsonLines(await succeeds(client))[0], ...varying), expected);
    },
  );
}
