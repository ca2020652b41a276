import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allot } from '../../../core/parallel/allotment.ts';
import { allocate } from '../../../runs/slurm/allocation.ts';
import { readSbatchOptions } from '../../../runs/slurm/options.ts';
import { posixLine, windowsLine } from '../../../runs/slurm/shell.ts';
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
  const printed = execFileSync('/bin/sh', ['-c', posixLine('printf', '%s\\0', ...words)], { cwd: scratch() });
  expect(printed.toString().split('\0').slice(0, -1)).toEqual(words);
});

test('words are quoted for zsh, cmd and PowerShell', () => {
  expect(posixLine('=run', 'a=b')).toBe("'=run' a=b");
  expect(windowsLine('C:\\runs\\a', "C:\\it's mine\\", 'a,b', "$x's", '100%')).toBe(
    `C:\\runs\\a "C:\\it's mine\\\\" "a,b" '$x''s' '100%'`,
  );
});

const NODE = { cores: 16, memory: 64e9 };

test.each([
  [{}, 16, NODE.memory],
  [{ SLURM_CPUS_ON_NODE: '4' }, 4, NODE.memory],
  [{ SLURM_CPUS_ON_NODE: '4', SLURM_CPUS_PER_TASK: '3', SLURM_MEM_PER_CPU: '1024' }, 3, 3 * 2 ** 30],
  [{ SLURM_CPUS_PER_TASK: '99', SLURM_MEM_PER_NODE: '512' }, 1, 2 ** 29],
  [{ SLURM_CPUS_PER_TASK: '2', SLURM_MEM_PER_NODE: '0' }, 2, NODE.memory],
])('the allocation %j is used, with headroom', (env, workers, memory) => {
  const { warnings, ...used } = allocate({}, env, NODE);
  expect({ ...used, warnings }).toEqual(allot({ workers, maxMemory: 0.8 * memory }, NODE));
  expect(used.workers).toBe(workers);
});

test.each([
  ['--quiet -p long --qui -Q -vQ -Qp short', '-p long -v -p short', ''],
  ['--array=%4 --qos high -qhigh', '--qos high -qhigh', '%4'],
  ['--arr 1-8%2 --wait-all-nodes=1', '--wait-all-nodes=1', '%2'],
  ['-va%3 -J -W -JWave --requeue --time 5', '-v -J -W -JWave --requeue --time 5', '%3'],
])("sbatch's options %s are read", (line, words, throttle) => {
  expect(readSbatchOptions(line.split(' '), 8)).toEqual({ words: words.split(' '), throttle });
});

test.each([
  ...['--wait', '--wai', '-W', '-vW', '--wr=ls', '--test', '--he', '--usa', '--vers'].map((line) => [line, /itself/]),
  ...['--array=1-3', '--ar 1-3%2', '-a 1-3', '--array=%0'].map((line) => [line, /--array=%n/]),
  ...['long', '--exclusive user', '-p a : -p b'].map((line) => [line, /for the script/]),
  ...['-p', '--time'].map((line) => [line, /needs a value/]),
] as [string, RegExp][])("sbatch's options %s are refused", (line, message) => {
  expect(() => readSbatchOptions(line.split(' '), 8)).toThrow(message);
});

test("--slurm submits an array and a merge job behind it, with the user's options and an awkward path", async () => {
  const cwd = scratch();
  const PATH = withSbatch(`printf '%s\\n' "$@" '' >>calls; echo "$SBATCH_WAIT$SBATCH_ARRAY_INX"'41;west'`);
  const out = join(cwd, `it's a "run" $HOME %a`);
  const submitted = await answer(cwd, [...LINE, '--out', out, '--', '-p', 'long', '--comment=a b', '-Qa%1'], {
    PATH,
    SBATCH_WAIT: '1',
    SBATCH_ARRAY_INX: '3',
  });
  expect(submitted).toMatchObject({ arrayJob: '41', cluster: 'west', shards: 2, directory: out });
  const [array, behind] = readFileSync(join(cwd, 'calls'), 'utf8')
    .trimEnd()
    .split('\n\n')
    .map((call) => call.split('\n'));
  expect(array.slice(-5)).toEqual(['-p', 'long', '--comment=a b', '--array=1-2%1', join(out, 'slurm', 'shard.sh')]);
  expect(behind.slice(-4)).toEqual([
    '--comment=a b',
    '--clusters=west',
    '--dependency=afterany:41',
    join(out, 'slurm', 'merge.sh'),
  ]);

  execFileSync('/bin/sh', [array.at(-1)!], { env: { SLURM_ARRAY_TASK_ID: '1', SLURM_CPUS_PER_TASK: '1' } });
  await expect(merge([out])).rejects.toThrow(
    /finished\.\n {2}Shard 2\/2 has not begun[^]*sbatch .* -p long .*--array=2%1 /,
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
