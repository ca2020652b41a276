import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { startPool } from '../../../core/parallel/threads.ts';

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
