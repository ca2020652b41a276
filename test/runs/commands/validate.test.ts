import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { expandTraps } from '../../../runs/api/ranges.ts';
import * as library from '../../../runs/index.ts';

const domain = 'sphere';

// Should a check fail to refuse, no real sbatch can be found.
beforeAll(() => void vi.stubEnv('PATH', '/nonexistent'));
afterAll(() => void vi.unstubAllEnvs());

test.each([
  ['optimize', undefined, /options must be an object/],
  ['optimize', { traps: 3 }, /^domain is missing/],
  ['optimize', { domain }, /^traps is missing/],
  ['optimize', { domain, traps: 2.5 }, /^traps must be a whole number from 1 to \d+, not 2\.5/],
  ['optimize', { domain, traps: 1e9 }, /^traps must be/],
  ['optimize', { domain, trap: 3 }, /^trap is not an option.*traps/],
  ['optimize', { domain, traps: 3, tolerance: NaN }, /^tolerance must be/],
  ['optimize', { domain, traps: 3, radius: [0.1, 0.1] }, /^radius has 2 values for 3/],
  ['optimize', { domain, traps: 3, radius: [0.1, -1, 0.1] }, /^radius must be/],
  ['optimize', { domain, traps: 3, workers: 0 }, /^workers must be/],
  ['optimize', { domain, traps: 2, start: [[0, 0, 0]] }, /^start has 1 point.* for 2/],
  ['optimize', { domain, start: [[2, 0, 0]] }, /outside/],
  ['optimize', { domain, traps: 2, optimizer: 'newton' }, /multistart-newton/],
  ['study', { domain, traps: '1..3', radius: [0.1, 0.2] }, /^radius must be a single/],
  ['compare', { domain, traps: 2, optimizers: ['particle-swarm', 'particle-swarm'] }, /twice/],
  ['energy', { domain, points: [[0, 0]] }, /^points must be/],
  ['energy', { domain, points: [[0, 0, 0.5]], columns: [3, 2, 1] }, /^columns .* none is given/],
  ['optimize', { domain, traps: 1, radius: 0.1, from: [0, 0, 0], starts: 1, workers: 1 }, /for 1 trap .*--within/],
  ['green', { domain, source: [0, 0] }, /^source must be three numbers/],
  ['green', { domain, source: [0, 0, 0], side: 'inside' }, /^side must be interior or exterior/],
  ['simulate', { domain, points: [[0, 0, 0]] }, /^radius is missing/],
  ['runShard', { command: 'study', domain, traps: 2, shard: { index: 3, count: 2 } }, /^shard must be/],
  ['submitToSlurm', { command: 'study', domain, traps: 2, slurm: 2, sbatch: ['--array=1'] }, /^sbatch sets --array/],
  ['resume', 'no/such/folder', /does not exist/],
  ['merge', [], /^directories must be/],
])('%s refuses %j', async (command, options, message) => {
  const error = await library[command](options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.InputError);
  expect(error.message).toMatch(message);
});

test('values of N are expanded, sorted and counted once', () => {
  expect(expandTraps('20, 1..3,10..30..10')).toEqual([1, 2, 3, 10, 20, 30]);
  expect(expandTraps([5, 2])).toEqual([2, 5]);
});

test.each(['', '0..3', '5..2', '1..9..0', '2.5', '1-4', '1..1000000000', '1..2000', []])(
  '%j is no list of N',
  (given) => {
    expect(() => expandTraps(given)).toThrow(/^traps .*such as 1\.\.12/);
  },
);
