// npm run test:slurm: the manual's batch script under a real Slurm of three nodes, all in one network
// namespace. The job is cut off by its time limit, is requeued, and must end as its replay does.
// Needs root, and Debian's slurmctld, slurmd, slurm-client and munge, whose own services may stay off.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN, essence, jsonLines, result, startProgram, succeeds } from '../support/processes.js';
import { natsServerPath } from '../support/provision.js';
import { sequenceOf } from '../support/science.js';

const NODES = ['n1', 'n2', 'n3'];
/** The script is signalled one to two minutes before its limit, and so within the job's 100 s. */
const LIMITS = { slurm: '2:00', fold: '100s' };
const PATIENCE_MS = 900_000;

if (process.getuid?.() !== 0 || !existsSync('/usr/sbin/slurmctld')) {
  console.error('this needs root, and "apt-get install slurmctld slurmd slurm-client munge"');
  process.exit(2);
}

const home = mkdtempSync(path.join(tmpdir(), 'firefold-slurm-'));
const namespace = `firefold-slurm-${process.pid}`;
const at = (name) => path.join(home, name);
const ip = (...args) => execFileSync('ip', args, { encoding: 'utf8' });
ip('netns', 'add', namespace);
process.on('exit', () => {
  // Slurm's steps are no children of this process, but they are all in its namespace.
  for (const pid of ip('netns', 'pids', namespace).match(/\d+/g) ?? []) {
    execFileSync('sh', ['-c', `kill -KILL ${pid} 2>/dev/null || true`]);
  }
  ip('netns', 'delete', namespace);
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});
ip('-n', namespace, 'link', 'set', 'lo', 'up');
// Slurm looks names up only for the kinds of address that an interface other than loopback has.
ip('-n', namespace, 'link', 'add', 'name', 'br0', 'up', 'type', 'bridge');
ip('-n', namespace, 'address', 'add', '10.79.0.1/24', 'dev', 'br0');

chmodSync(home, 0o755);
for (const name of ['state', 'bin', ...NODES]) mkdirSync(at(name));
writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o400 });
writeFileSync(
  at('slurm.conf'),
  [
    ...[
      'ClusterName=test',
      `SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)`,
      'SlurmUser=root',
    ],
    ...[`AuthInfo=socket=${at('munge.socket')},cred_expire=10`, `StateSaveLocation=${at('state')}`],
    ...[
      `SlurmdSpoolDir=${at('%n')}`,
      `SlurmdPidFile=${at('%n.pid')}`,
      `SlurmctldPidFile=${at('ctld.pid')}`,
    ],
    ...[
      'ProctrackType=proctrack/linuxproc',
      'TaskPlugin=task/none',
      'MpiDefault=none',
      'ReturnToService=2',
    ],
    ...[
      'SlurmdParameters=config_overrides',
      'SelectType=select/cons_tres',
      'SchedulerParameters=sched_interval=2',
    ],
    ...NODES.map(
      (name, index) =>
        `NodeName=${name} NodeHostname=${name} NodeAddr=127.0.0.1 Port=${7001 + index} CPUs=1`,
    ),
    'PartitionName=all Nodes=ALL Default=YES\n',
  ].join('\n'),
);
// No plugin here uses cgroups, but slurmd would look for their version, and the namespace hides them.
writeFileSync(at('cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
writeFileSync(at('bin/firefold'), `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, {
  mode: 0o755,
});
writeFileSync(at('protein.fasta'), `>3NBM\n${sequenceOf('3NBM')}\n`);
const [, script] = /```sh\n(#!\/bin\/bash\n#SBATCH.*?)```/s.exec(
  readFileSync('docs/slurm.md', 'utf8'),
);
writeFileSync(at('fold.sh'), script.replace('--time 3d', `--time ${LIMITS.fold}`));

const env = {
  SLURM_CONF: at('slurm.conf'),
  PATH: `${at('bin')}:${process.env.PATH}:/usr/sbin`,
  FIREFOLD_NATS_SERVER: natsServerPath(),
  FIREFOLD_JSON: 'true',
};
const inside = (...args) =>
  startProgram('ip', ['netns', 'exec', namespace, ...args], { env, cwd: home });
const files = ['socket', 'key-file', 'pid-file', 'seed-file'].map(
  (name) => `--${name}=${at(`munge.${name.replace('-file', '')}`)}`,
);
const daemons = [inside('munged', '--foreground', '--force', ...files)];
await sleep(1000);
daemons.push(inside('slurmctld', '-D'), ...NODES.map((name) => inside('slurmd', '-D', '-N', name)));

const flags = [
  '--parsable',
  `--nodes=${NODES.length}`,
  '--cpus-per-task=1',
  `--time=${LIMITS.slurm}`,
  '--output=log',
];
const jobId = (await succeeds(inside('sbatch', ...flags, 'fold.sh'))).trim();
let job = '';
for (
  const deadline = Date.now() + PATIENCE_MS;
  !/JobState=(?:COMPLETED|FAILED|TIMEOUT|CANCELLED)/.test(job);
  await sleep(2000)
) {
  const gone = daemons.find(({ child }) => child.exitCode !== null);
  assert.ok(!gone && Date.now() < deadline, `${job}\n${(gone ?? daemons[1]).stderr}`);
  job = await succeeds(inside('scontrol', 'show', 'job', jobId));
}

const log = readFileSync(at('log'), 'utf8');
console.log(log.replace(/^(?:\{|.* best ).*\n/gm, ''));
assert.match(job, /JobState=COMPLETED/);
const restarts = Number(/Restarts=(\d+)/.exec(job)[1]);
assert.ok(restarts > 0, 'the job was requeued');
const results = jsonLines(log);
assert.deepEqual(
  results.map(({ stopReason }) => stopReason),
  [...Array(restarts).fill('interrupted'), 'time'],
);
const last = JSON.parse(readFileSync(at('results/result.json')));
assert.equal(last.population, NODES.length);
assert.deepEqual(essence(last), essence(await result(last.replay.split(' ').slice(1))));
console.log(
  `requeued ${restarts} time(s); ${last.intervals} intervals of ${last.population} members equal their replay`,
);
process.exit();
