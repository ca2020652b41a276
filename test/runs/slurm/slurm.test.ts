import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { slurmAllocation } from '../../../runs/slurm/allocation.ts';
import { shellLine } from '../../../runs/slurm/shell.ts';
import { merge, optimize, resume } from '../../../runs/index.ts';
import { answer, essence, narrowcap, scratch } from '../command.ts';

const LINE = 'optimize --domain sphere --traps 4 --starts 4 --slurm 2'.split(' ');

/** A folder for the PATH that holds only a stand-in for sbatch, so that no real cluster is ever reached. */
function withSbatch(body: string) {
  const folder = scratch({ sbatch: `#!/bin/sh\n${body}\n` });
  chmodSync(join(folder, 'sbatch'), 0o755);
  return folder;
}

test('a shell reads any words back unchanged', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a \'"$`\\\n*;&|<>()#~!%=-é{},') });
  const words = fc.sample(word, { seed: 1, numRuns: 300 });
  const printed = execFileSync('/bin/sh', ['-c', shellLine('printf', '%s\\0', ...words)], { cwd: scratch() });
  expect(printed.toString().split('\0').slice(0, -1)).toEqual(words);
});

test.each([
  [{}, {}],
  [{ SLURM_CPUS_ON_NODE: '4' }, { workers: 4 }],
  [
    { SLURM_CPUS_ON_NODE: '4', SLURM_CPUS_PER_TASK: '3', SLURM_MEM_PER_CPU: '1024' },
    { workers: 3, maxMemory: 3 * 2 ** 30 },
  ],
  [
    { SLURM_CPUS_PER_TASK: '99', SLURM_MEM_PER_NODE: '512' },
    { workers: 16, maxMemory: 2 ** 29 },
  ],
  [{ SLURM_CPUS_PER_TASK: '2', SLURM_MEM_PER_NODE: '0' }, { workers: 2 }],
])('the allocation %j is read', (env, allocation) => {
  expect(slurmAllocation(env, 16)).toEqual(allocation);
});

test("--slurm submits an array and a merge job behind it, with the user's options and an awkward path", async () => {
  const cwd = scratch();
  const PATH = withSbatch(`printf '%s\\n' "$@" '' >>calls; echo '41;cluster'`);
  const out = join(cwd, `it's a "run" $HOME %a`);
  const submitted = await answer(cwd, [...LINE, '--out', out, '--', '-p', 'long', '--comment=a b'], { PATH });
  expect(submitted).toMatchObject({ arrayJob: '41', shards: 2, directory: out });
  const [array, behind] = readFileSync(join(cwd, 'calls'), 'utf8')
    .trimEnd()
    .split('\n\n')
    .map((call) => call.split('\n'));
  expect(array.slice(-5)).toEqual(['-p', 'long', '--comment=a b', '--array=1-2', join(out, 'slurm', 'shard.sh')]);
  expect(behind.slice(-3)).toEqual(['--comment=a b', '--dependency=afterany:41', join(out, 'slurm', 'merge.sh')]);

  execFileSync('/bin/sh', [array.at(-1)!], { env: { SLURM_ARRAY_TASK_ID: '1', SLURM_CPUS_PER_TASK: '1' } });
  await expect(merge([out])).rejects.toThrow(
    /finished\.\n {2}Shard 2\/2 has not begun[^]*sbatch .* -p long .*--array=2 /,
  );
  const quiet = { workers: 1, cache: false };
  const whole = await optimize({ domain: 'sphere', traps: 4, starts: 4, ...quiet });
  expect(essence(await resume(out, quiet))).toEqual(essence(whole));
});

test.each([
  ['is missing', () => scratch(), /sbatch is not on the PATH/],
  ['refuses', () => withSbatch('echo invalid partition >&2; exit 1'), /sbatch refused[^]*invalid partition/],
])('if sbatch %s, the message says so and no folder is left', async (_, path, message) => {
  const cwd = scratch();
  const { status, stderr } = await narrowcap(cwd, [...LINE, '--out', 'run'], { PATH: path() });
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(existsSync(join(cwd, 'run'))).toBe(false);
});
