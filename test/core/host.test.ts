import { expect, test } from 'vitest';
import { cpuQuota } from '../../src/core/host.js';

const v2 = (group) => ({ '/proc/self/cgroup': `0::${group}\n` });
const v1 = (quota) => ({
  '/proc/self/cgroup': '5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n0::/\n',
  '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': `${quota}\n`,
  '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
});

test.each([
  ['no control groups', {}, Infinity],
  ['a container', { ...v2('/'), '/sys/fs/cgroup/cpu.max': '250000 100000\n' }, 2.5],
  ['a container without a limit', { ...v2('/'), '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  [
    'a group whose parent is stricter',
    {
      ...v2('/jobs/mine'),
      '/sys/fs/cgroup/jobs/cpu.max': '150000 50000\n',
      '/sys/fs/cgroup/jobs/mine/cpu.max': '800000 100000\n',
    },
    3,
  ],
  ['version 1', v1(50_000), 0.5],
  ['version 1 without a limit', v1(-1), Infinity],
])('the CPU quota with %s', (_, files, cores) => {
  expect(cpuQuota((path) => files[path] ?? '')).toBe(cores);
});
