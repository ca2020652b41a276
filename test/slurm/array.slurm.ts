import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { answer, essence, narrowcap, readJson, scratch } from '../runs/command.ts';

beforeAll(() => {
  const settings = process.env.SLURM_CONF ? readFileSync(process.env.SLURM_CONF, 'utf8') : '';
  if (!settings.includes('ClusterName=narrowcap'))
    throw new Error('Run these through .ci/slurm.sh, not on a real cluster.');
});

async function emptyQueue() {
  while (execFileSync('squeue', ['--noheader']).length > 0) await sleep(500);
}

test('an array of shards, in a folder with an awkward name, gives the one-process result', async () => {
  const cwd = scratch();
  const line = 'optimize --domain ellipsoid --traps 7 --seed 3 --starts 8 --tol 1e-6'.split(' ');
  const out = join(cwd, `it's a "run"; $(touch hacked) 100%a`);
  const merged = await answer(cwd, [
    ...line,
    '--out',
    out,
    '--slurm',
    '3',
    '--wait',
    '--',
    '--cpus-per-task=1',
    '--time=5',
  ]);
  expect(essence(merged)).toEqual(essence(await answer(cwd, [...line, '--no-cache'])));
  for (const name of ['report.html', 'slurm/shard-3.log', 'slurm/merge.log'])
    expect(existsSync(join(out, name))).toBe(true);
  expect(existsSync(join(cwd, 'hacked'))).toBe(false);
});

test.each([
  'study --domain sphere --traps 3..5 --starts 4',
  'compare --domain sphere --traps 4 --seeds 2 --budget 400',
])('%s is merged with nobody waiting', async (line) => {
  const cwd = scratch();
  expect(await answer(cwd, `${line} --slurm 2 --out run`)).toMatchObject({ command: 'slurm', shards: 2 });
  await emptyQueue();
  expect(essence(readJson(cwd, 'run', 'result.json'))).toEqual(essence(await answer(cwd, line)));
});

test('a throttled array is read back, whatever --quiet and the variables of sbatch say', async () => {
  const cwd = scratch();
  const line = 'optimize --domain sphere --traps 4 --starts 4 --slurm 2 --out run -- --qui --arr=%1 --begin=now+600';
  const { arrayJob, mergeJob } = await answer(cwd, line, { SBATCH_WAIT: '1', SBATCH_ARRAY_INX: '1-5' });
  const queue = execFileSync('squeue', ['--noheader', '--format=%i %E'], { encoding: 'utf8' });
  execFileSync('scancel', [mergeJob, arrayJob]);
  expect(queue).toContain(`${arrayJob}_[1-2%1] `);
  expect(queue).toContain(`${mergeJob} afterany:${arrayJob}`);
  await emptyQueue();
});

test('a shard that is killed is named, and the printed line reruns it alone', async () => {
  const cwd = scratch({
    fault: '',
    'bowl.mjs': `import { existsSync } from 'node:fs';
      if (process.env.SLURM_ARRAY_TASK_ID === '2' && existsSync('fault')) process.kill(process.pid, 'SIGKILL');
      export default { energy: ([[x, y, z]]) => 1 + x * x + y * y + z * z };`,
  });
  const line = 'optimize --domain sphere --traps 1 --starts 6 --objective bowl.mjs';
  const { status, stderr } = await narrowcap(cwd, `${line} --slurm 3 --wait --out run`);
  expect(status).toBe(2);
  expect(stderr.match(/Shard \d\/3/g)).toEqual(['Shard 2/3']);
  expect(readFileSync(join(cwd, 'run', 'slurm', 'merge.log'), 'utf8')).toContain('Shard 2/3');

  rmSync(join(cwd, 'fault'));
  execFileSync('/bin/sh', ['-c', /on Slurm: (.*)/.exec(stderr)![1]]);
  await emptyQueue();
  expect(essence(await answer(cwd, 'merge run'))).toEqual(essence(await answer(cwd, line)));
});

test("a shard's pool has as many threads as its job has cores", async () => {
  const cwd = scratch({
    'bowl.mjs': `import { isMainThread } from 'node:worker_threads';
      if (!isMainThread) console.log('loaded in a worker');
      export default { energy: (points) => points.flat().reduce((sum, x) => sum + x * x, 1) };`,
  });
  for (const cores of [1, 2]) {
    const line = `optimize --domain sphere --traps 4 --starts 1e6 --time-limit 4 --objective bowl.mjs --out ${cores}`;
    await answer(cwd, `${line} --slurm 1 -- --cpus-per-task=${cores}`);
    await emptyQueue();
    const log = readFileSync(join(cwd, String(cores), 'slurm', 'shard-1.log'), 'utf8');
    expect(log.includes('loaded in a worker')).toBe(cores > 1);
  }
});
