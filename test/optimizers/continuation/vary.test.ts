import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expandVary } from '../../../runs/api/ranges.ts';
import { merge, resume, runShard, study } from '../../../runs/index.ts';
import { essence, loggedWork, scratch } from '../../runs/command.ts';

const quiet = { workers: 1, cache: false };

/** One site in a potential of z and of the ball's radius c, and in a well about the z axis. */
const potential = (of) => ({
  energy: ([[x, y, z]], { body }) => x * x + 2 * y * y + of(z, body.bounds[1][0] - 2),
});
const swept = (of, range = '1.5..2.7..0.4') =>
  study({ ...quiet, domain: 'sphere:c', vary: `c=${range}`, traps: 1, starts: 4, objective: potential(of) });

test('a pitchfork is found where the curvature changes sign', async () => {
  const { transitions, branches, results } = await swept((z, c) => 1 + z ** 4 - Math.sin(c - 0.1234) * z * z);
  expect(results.map(({ parameter }) => parameter)).toEqual([1.5, 1.9, 2.3, 2.7]);
  expect(transitions).toMatchObject([{ kind: 'symmetry', before: { symmetries: 8 }, after: { symmetries: 4 } }]);
  expect(Math.abs(transitions[0].parameter - 2.1234)).toBeLessThan(transitions[0].uncertainty);
  expect(transitions[0].uncertainty).toBeLessThan(1e-4);
  expect(branches).toHaveLength(1);
});

test('a jump is found where two branches cross', async () => {
  const { transitions, branches } = await swept((z, c) => 1 + (z * z - 0.5) ** 2 + 0.2 * (c - 0.07) * z);
  expect(transitions).toMatchObject([{ kind: 'branch' }]);
  expect(transitions[0].parameter).toBeCloseTo(2.07, 5);
  expect(branches).toHaveLength(2);
});

test('a subcritical loss of symmetry is placed where the energies cross, before the centre turns unstable', async () => {
  // z⁶ − z⁴ + a·z² has three equal minima at a = 1/4, and its centre is stable down to a = 0.
  const { transitions } = await swept((z, c) => 1 + z ** 6 - z ** 4 - c * z * z, '1.5,2.2');
  expect(transitions).toMatchObject([{ kind: 'branch' }]);
  expect(transitions[0].parameter).toBeCloseTo(1.75, 5);
});

test('scaling a body changes nothing, and the sweep resumes and shards like any study', async () => {
  const options = { ...quiet, domain: 'sphere:r', vary: 'r=1,2', traps: '3..4', starts: 2 };
  const { results, transitions } = await study(options);
  expect(transitions).toEqual([]);
  expect(results[3].energy).toBeCloseTo(results[2].energy / 2, 10);

  // Four traps that are kept off the middle of a ball change their arrangement as it grows.
  const held = { ...options, traps: 4, vary: 'r=1,1.6', within: 'abs(z) < 0.4', out: scratch() };
  const unbroken = await study(held);
  expect(unbroken.transitions.length).toBeGreaterThan(0);
  const [log, work] = [join(held.out, 'events.jsonl'), loggedWork(held.out)];
  const lines = readFileSync(log, 'utf8').split('\n');
  writeFileSync(log, `${lines.slice(0, -4).join('\n')}\n`);
  rmSync(join(held.out, 'result.json'));
  expect(essence(await resume(held.out, quiet))).toEqual(essence(unbroken));
  expect(loggedWork(held.out)).toEqual(work);

  const shards = [scratch(), scratch()];
  for (const [k, out] of shards.entries())
    await runShard({ ...held, command: 'study', out, shard: { index: k + 1, count: 2 } });
  expect(essence(await merge(shards, { ...quiet, out: scratch() }))).toEqual(essence(unbroken));
});

test('ranges give round values, and faults name the value', async () => {
  expect(expandVary('c=0.6..0.9..0.1')).toEqual({ name: 'c', values: [0.6, 0.7, 0.8, 0.9] });
  expect(expandVary('a=-0.3..0.1..0.1,1/2').values).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.5]);
  for (const text of ['0.6..0.9', 'c=1', 'c=2..1', 'c=1..2..0', 'c=1..x', 'c=0..1..1e-9'])
    expect(() => expandVary(text)).toThrow(/vary/);
  const options = { ...quiet, traps: 2, vary: 'c=0.1,1' };
  await expect(study({ ...options, domain: 'sphere:2' })).rejects.toThrow(/does not use the name "c"/);
  await expect(study({ ...options, domain: 'sphere:c', minDistance: 0.5 })).rejects.toThrow(/At c = 0.1/);
});
