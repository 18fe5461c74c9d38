import test from 'ava';
import { FairQueue } from '../../dist/node-agent/fair-queue.js';
import { HeldSlices } from '../../dist/node-agent/held-slices.js';

const JOB = { incarnation: 'life', jobId: 'job', batchId: 'batch', plan: 1, spec: {} };
const memberOf = (index) => ({ index, conformation: new Uint8Array(), memory: new Uint8Array() });

/** An agent that has run members 0 and 1 in interval 0, and whose tasks end when the test says. */
function afterOneInterval() {
  const [tasks, reports] = [[], []];
  const slices = new HeldSlices({ threads: 1, run: (more) => tasks.push(...more) }, (report) =>
    reports.push(report.outcomes.map(({ member }) => member.index)),
  );
  const agent = {
    slices,
    reports,
    hold: (interval, ...indices) =>
      slices.hold({ ...JOB, interval, members: indices.map(memberOf) }),
    hear: (interval, replaced) => slices.hear({ ...JOB, guidance: { interval }, replaced }),
    endTasks() {
      for (const { work, done } of tasks.splice(0)) {
        done({ outcome: { member: work.member, finds: [], feedback: [] }, seconds: 0 });
      }
    },
  };
  agent.hold(0, 0, 1);
  agent.hear(0, []);
  agent.endTasks();
  reports.length = 0;
  return agent;
}

test('a replacement that comes after the barrier is in the same report as the other members', (t) => {
  const { hold, hear, endTasks, reports } = afterOneInterval();
  hear(1, [1]);
  hold(1, 1);
  endTasks();
  t.deepEqual(reports, [[0, 1]]);
});

test('members that have ended are reported without waiting for a replacement that is late', (t) => {
  const { hold, hear, endTasks, reports } = afterOneInterval();
  hear(1, [1]);
  endTasks();
  t.deepEqual(reports, [[0]]);
  hold(1, 1);
  endTasks();
  t.deepEqual(reports, [[0], [1]]);
});

test('a member that stale slices start twice is still reported, and the agent is then idle', (t) => {
  const { slices, hold, hear, endTasks, reports } = afterOneInterval();
  hear(1, []);
  hold(0, 1);
  hold(1, 1);
  hear(1, []);
  endTasks();
  t.deepEqual([reports, slices.workingPlans], [[[0, 1, 1]], []]);
});

test("a lone thread takes a whole slice in one round, but only half of a batch's leases", (t) => {
  const roundOf = (work, threads) => {
    const queue = new FairQueue();
    queue.charge('batch', 1, 8, 0);
    for (let count = 0; count < 8; count++) {
      queue.add({ work, batchId: 'batch', isAbandoned: () => false });
    }
    return queue.nextRound(
      threads,
      () => true,
      () => 0,
    ).length;
  };
  t.deepEqual([roundOf({}, 1), roundOf({}, 2), roundOf('a unit', 1)], [8, 2, 4]);
});
