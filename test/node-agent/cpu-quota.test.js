import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { cpuQuota, defaultThreads } from '../../dist/node-agent/cpu-quota.js';
import { scratch } from '../support/processes.js';

function quotaOf(t, membership, cgroupFiles) {
  const root = scratch(t);
  const files = Object.entries(cgroupFiles).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', membership], ...files]) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), `${text}\n`);
  }
  return cpuQuota(root);
}

test('cgroup v2: the tightest quota on the way to the root counts', (t) => {
  t.is(quotaOf(t, '0::/', { 'cpu.max': '250000 100000' }), 2.5);
  t.is(
    quotaOf(t, '0::/pods/one', {
      'pods/one/cpu.max': 'max 100000',
      'pods/cpu.max': '300000 100000',
    }),
    3,
  );
  t.is(quotaOf(t, '0::/', { 'cpu.max': 'max 100000' }), Infinity);
});

test("cgroup v1: a container's quota is found although its path is the host's", (t) => {
  const files = (quota) => ({
    'cpu,cpuacct/cpu.cfs_quota_us': quota,
    'cpu,cpuacct/cpu.cfs_period_us': 50000,
  });
  t.is(quotaOf(t, '4:memory:/x\n3:cpu,cpuacct:/docker/abc\n0::/', files(200000)), 4);
  t.is(quotaOf(t, '3:cpu,cpuacct:/', files(-1)), Infinity);
  t.is(cpuQuota(scratch(t)), Infinity);
});

test('threads are the whole CPUs of the quota, one at least and the cores at most', (t) => {
  t.deepEqual(
    [2.9, 0.25, 100, Infinity].map((quota) => defaultThreads(64, quota)),
    [2, 1, 64, 64],
  );
});
