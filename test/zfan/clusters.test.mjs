// What a cluster's scheduler hands to a task: control groups, and the variables of a Slurm array.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { test } from 'node:test';
import { findResources } from '../../dist/shared/options/resources.js';
import { zst } from '../support/data.mjs';
import { ROOT, Sandbox } from '../support/shell.mjs';

const GIB = 2 ** 30;
const mount = (top, point, type, options) =>
  `30 25 0:26 ${top} ${point} rw,nosuid shared:9 - ${type} cgroup ${options}\n`;
const JOB = 'slurm/uid_1000/job_7';

// Each is a machine of 64 cores and 100 GiB, with files as in the kernel's documentation, and the cores and GiB it allows.
const MACHINES = {
  'v1, with limits on a Slurm job above the task': [
    3,
    5,
    {
      '/proc/self/cgroup': `7:cpuset:/other\n4:cpuacct,cpu:/${JOB}/step_0/task_0\n3:memory:/${JOB}/step_0/task_0\n0::/\n`,
      '/proc/self/mountinfo':
        mount('/', '/sys/fs/cgroup/unified', 'cgroup2', 'rw') +
        mount('/', '/sys/fs/cgroup/cpuset', 'cgroup', 'rw,cpuset') +
        mount('/', '/sys/fs/cgroup/cpu,cpuacct', 'cgroup', 'rw,cpuacct,cpu') +
        mount('/', '/cgroup/memory', 'cgroup', 'rw,memory'),
      [`/sys/fs/cgroup/cpu,cpuacct/${JOB}/cpu.cfs_quota_us`]: '125000\n',
      [`/sys/fs/cgroup/cpu,cpuacct/${JOB}/cpu.cfs_period_us`]: '50000\n',
      [`/sys/fs/cgroup/cpu,cpuacct/${JOB}/step_0/task_0/cpu.cfs_quota_us`]: '-1\n',
      [`/sys/fs/cgroup/cpu,cpuacct/${JOB}/step_0/task_0/cpu.cfs_period_us`]: '100000\n',
      '/cgroup/memory/slurm/memory.limit_in_bytes': `${50 * GIB}\n`,
      [`/cgroup/memory/${JOB}/memory.limit_in_bytes`]: `${5 * GIB}\n`,
      [`/cgroup/memory/${JOB}/step_0/task_0/memory.limit_in_bytes`]: '9223372036854771712\n',
    },
  ],
  'v1, in a container that mounts only its own part of the tree': [
    1,
    2,
    {
      '/proc/self/cgroup': '4:cpu:/machine/a\\x2db\n3:memory:/machine/a\\x2db/inner\n',
      '/proc/self/mountinfo':
        mount('/machine/a\\134x2db', '/sys/fs/cgroup/cpu', 'cgroup', 'rw,cpu') +
        mount('/machine/a\\134x2db', '/sys/fs/cgroup/memory', 'cgroup', 'rw,memory') +
        mount('/machine/other', '/mnt', 'cgroup', 'rw,memory'),
      '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '50000\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
      '/sys/fs/cgroup/memory/inner/memory.limit_in_bytes': `${2 * GIB}\n`,
      '/mnt/memory.limit_in_bytes': `${GIB}\n`,
    },
  ],
  'v2, with limits on a parent': [
    4,
    8,
    {
      '/proc/self/cgroup': '0::/job/task\n',
      '/proc/self/mountinfo': mount('/', '/sys/fs/cgroup', 'cgroup2', 'rw,nsdelegate'),
      '/sys/fs/cgroup/job/cpu.max': '400000 100000\n',
      '/sys/fs/cgroup/job/memory.max': `${8 * GIB}\n`,
      '/sys/fs/cgroup/job/task/cpu.max': 'max 100000\n',
      '/sys/fs/cgroup/job/task/memory.max': 'max\n',
    },
  ],
  'no control groups': [64, 100, {}],
};

for (const [name, [threads, gibibytes, files]] of Object.entries(MACHINES)) {
  test(`the default threads and memory: ${name}`, ({ mock }) => {
    mock.method(fs, 'readFileSync', (path) => files[path] ?? assert.fail('no such file'));
    mock.method(os, 'availableParallelism', () => 64);
    mock.method(os, 'totalmem', () => 100 * GIB);
    mock.method(process, 'constrainedMemory', () => 0);
    const found = findResources({});
    assert.deepEqual([found.threads, found.memory], [threads, 0.8 * gibibytes * GIB]);
  });
}

test('the sbatch example refuses an array that leaves out a shard, unless SHARDS says that it is meant', () => {
  const box = new Sandbox(Object.fromEntries(['a', 'b', 'c'].map((name) => [`in/${name}.zst`, zst(`${name}\n`)])));
  const runArray = (ids, more = '') =>
    ids.map((id) => {
      const array = { ID: id, MIN: ids[0], MAX: ids.at(-1), COUNT: ids.length };
      const variables = Object.entries(array).map(([name, value]) => `SLURM_ARRAY_TASK_${name}=${value}`);
      return box.run(
        `${more} ${variables.join(' ')} SLURM_CPUS_PER_TASK=1 bash "${ROOT}/examples/zfan-array.sbatch" in -o out`,
      );
    });
  for (const { status, stderr } of [[1, 3], [2, 3], [0, 1, 2], [0, 2, 3], [3]].flatMap((ids) => runArray(ids))) {
    assert.equal(status, 2);
    assert.match(stderr, /^zfan-array.sbatch: the array is not 1-\d.*; use --array=1-N.*\n$/);
  }
  assert.deepEqual(box.list('out'), []);

  for (const { status } of runArray([1, 3], 'SHARDS=3')) assert.equal(status, 0);
  assert.equal(box.list('out').length, 2);
  for (const { status } of runArray([1, 2, 3])) assert.equal(status, 0);
  assert.deepEqual(box.list('out'), ['a_filtered', 'b_filtered', 'c_filtered']);
});
