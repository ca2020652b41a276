import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shareAddressSpace } from '../../../core/parallel/address-space.ts';
import { allot, workersHolding, workspaceBeside } from '../../../core/parallel/allotment.ts';
import { groupLimits } from '../../../core/parallel/machine.ts';
import { Arena, withArena } from '../../../core/simd/heap.ts';
import { KernelPool } from '../../../core/simd/kernel-pool.ts';
import { searchWorkers } from '../../../runs/executor/workers/pool.ts';

const V2 = '41 31 0:38 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n';
const v1 = (root: string) =>
  `32 31 0:29 ${root} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n` +
  `33 31 0:30 ${root} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n` +
  `35 31 0:32 ${root} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n`;

test.each<[string, string, string, Record<string, string>, number, number]>([
  ['no groups', '', '', {}, Infinity, Infinity],
  ['v2 without limits', '0::/\n', V2, { 'cpu.max': 'max 100000\n', 'memory.max': 'max\n' }, Infinity, Infinity],
  ['a v2 container', '0::/\n', V2, { 'cpu.max': '150000 100000\n', 'memory.max': '5000\n' }, 2, 5000],
  [
    "an ancestor's limits",
    '0::/job/step\n',
    V2,
    { 'job/cpu.max': '20000 100000\n', 'job/memory.max': '700\n', 'job/step/memory.max': 'max\n' },
    1,
    700,
  ],
  [
    'a v1 container',
    '4:memory:/docker/ab\n3:cpuset:/\n2:cpu,cpuacct:/docker/ab\n',
    v1('/docker/ab'),
    {
      'cpu,cpuacct/cpu.cfs_quota_us': '300000\n',
      'cpu,cpuacct/cpu.cfs_period_us': '100000\n',
      'memory/memory.limit_in_bytes': '900\n',
    },
    3,
    900,
  ],
  [
    'a v1 job',
    '4:memory:/slurm/job_7\n2:cpu,cpuacct:/\n',
    v1('/'),
    {
      'cpu,cpuacct/cpu.cfs_quota_us': '-1\n',
      'cpu,cpuacct/cpu.cfs_period_us': '100000\n',
      'memory/memory.limit_in_bytes': '9223372036854771712\n',
      'memory/slurm/job_7/memory.limit_in_bytes': '800\n',
    },
    Infinity,
    800,
  ],
])('control groups: %s', (_, groups, mounts, files, cores, memory) => {
  const own = { '/proc/self/cgroup': groups, '/proc/self/mountinfo': mounts };
  expect(groupLimits((path) => own[path] ?? files[path.replace('/sys/fs/cgroup/', '')] ?? '')).toEqual({
    cores,
    memory,
  });
});

const LARGE = { cores: 64, memory: 256e9 };

test("the shares of a cap fit in it, and the solver's does not depend on the workers", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2e8, max: 2e10 }), fc.integer({ min: 1, max: 64 }), (cap, asked) => {
      const { workers, maxMemory, workerMemory, warnings } = allot({ maxMemory: cap, workers: asked }, LARGE);
      // A bare Node takes 50 MB, and a bare thread 10.
      expect(5e7 + maxMemory + workspaceBeside(maxMemory) + workerMemory).toBeLessThan(cap);
      expect(2e7 * (workers - 1)).toBeLessThanOrEqual(workerMemory);
      expect(maxMemory).toBe(allot({ maxMemory: cap, workers: 1 }, LARGE).maxMemory);
      expect(warnings).toHaveLength(workers < asked ? 1 : 0);
    }),
    { seed: 1 },
  );
});

test('a roomy machine gives every core, a small container fewer, and a cap below any need is refused', () => {
  expect(allot({}, LARGE).workers).toBe(64);
  expect(allot({}, { cores: 64, memory: 1e9 }).workers).toBeLessThan(4);
  expect(() => allot({ maxMemory: 5e7 }, LARGE)).toThrow(/raise --max-memory/);
});

test('workers that each hold much are fewer', () => {
  const resources = allot({ maxMemory: 4e9, workers: 8 }, LARGE);
  expect([1e6, 4e8, 2e9].map((bytes) => workersHolding(bytes, resources))).toEqual([8, 2, 1]);
  expect([40, 1000].map((sites) => searchWorkers(resources, sites))).toEqual([8, 4]);
});

test("the heap keeps to a solver's limit whatever the estimates said, until the solver closes", async () => {
  const pool = new KernelPool({ workers: 1, maxMemory: 1e7 });
  expect(() => new Arena().floats(1e7)).toThrow(/raise --max-memory/);
  await pool.close();
  expect(withArena((arena) => arena.floats(1e7).length)).toBe(1e7);
});

test('8 GB of address space hold several workers without guard regions, and none with them', () => {
  const { workers, mainHeap, workerHeap } = shareAddressSpace(8e9, false);
  expect(workers).toBeGreaterThanOrEqual(4);
  expect(mainHeap + (workers - 1) * workerHeap).toBeLessThan(5e9);
  expect(shareAddressSpace(8e9, true).workers).toBe(0);
});
