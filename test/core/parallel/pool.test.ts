import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { importUserModule } from '../../../core/modules.ts';
import { startPool } from '../../../core/parallel/threads.ts';
import { scratch } from '../../runs/command.ts';

it('survives a reply that crosses the end of its pool', async () => {
  const flag = new Int32Array(new SharedArrayBuffer(8));
  const pool = await startPool('late-worker', import.meta.url, { threads: 1, workerData: null });
  await pool.run(flag);
  flag[0] = 0;
  const late = pool.run(flag).catch((error) => error);
  // This thread is held until the reply has been posted, so that it is still unread when the pool ends.
  Atomics.wait(flag, 0, 0, 10_000);
  Atomics.wait(flag, 1, 0, 100);
  await pool.destroy();
  await sleep(50);
  expect(await late).toBeInstanceOf(Error);
});

const oddPool = () => startPool('odd-worker', import.meta.url, { threads: 1, workerData: null });

it('loads a worker by import(), since ending a thread inside require() of an ES module aborts the process', async () => {
  const pool = await oddPool();
  const stack = await pool.run('').finally(pool.destroy);
  expect(stack).toMatch(/odd-worker/);
  expect(stack).not.toMatch(/require|getHandler/);
});

it.each([
  ['process.exit(0)', /fault\.mjs stopped the run: It called process\.exit\(0\)/],
  ['setTimeout(() => { throw new Error("late") })', /fault\.mjs stopped the run: late/],
])("blames a user's module for %s in a worker", async (fault, message) => {
  const path = join(scratch({ 'fault.mjs': `export default () => void ${fault};` }), 'fault.mjs');
  await importUserModule(path);
  const pool = await oddPool();
  const error = await pool.run(path).catch((error) => error);
  await pool.destroy();
  expect(error).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});
