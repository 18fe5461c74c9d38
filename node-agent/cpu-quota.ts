import { availableParallelism } from 'node:os';
import path from 'node:path';
import { readIfThere } from '../shared/plumbing/files/read-if-there.js';
import { threadsThatFit } from './address-space.js';

/** A cgroup and those above it, any of which may set a quota. */
function lineage(cgroup: string): string[] {
  const parent = path.posix.dirname(cgroup);
  return parent === cgroup ? [cgroup] : [cgroup, ...lineage(parent)];
}

/** The CPUs that the process's cgroups allow it, v1 or v2; Infinity if there is no quota. */
export function cpuQuota(root = '/'): number {
  const mounts = path.join(root, 'sys/fs/cgroup');
  const quotas = readIfThere(path.join(root, 'proc/self/cgroup'))
    .split('\n')
    .flatMap((line) => {
      const [, controllers, cgroup] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (!cgroup) return [];
      // In a container the cgroup's own files are at the mount's root, where the lineage ends.
      const read = (mount: string, file: string): string[] =>
        lineage(cgroup).map((group) => readIfThere(path.join(mounts, mount, group, file)));
      if (controllers === '') return read('', 'cpu.max').map((text) => text.split(' '));
      if (!controllers.split(',').includes('cpu')) return [];
      return [controllers, 'cpu'].flatMap((mount) => {
        const periods = read(mount, 'cpu.cfs_period_us');
        return read(mount, 'cpu.cfs_quota_us').map((quota, level) => [quota, periods[level]]);
      });
    })
    .map(([quota, period]) => Number(quota) / Number(period));
  // No quota reads as "max" or −1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** Rounds a quota down: one throttled thread would hold up every barrier. */
export function defaultThreads(cores = availableParallelism(), quota = cpuQuota()): number {
  return Math.max(1, Math.min(cores, Math.floor(quota), threadsThatFit()));
}
