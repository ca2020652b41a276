import { PassThrough } from 'node:stream';
import { afterEach, expect, it, vi } from 'vitest';
import { openProgress } from '../../../runs/cli/progress.ts';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

it('logs a line for a long set-up, and none for a short one', async () => {
  const stream = new PassThrough();
  const progress = await openProgress(stream);
  for (const seconds of [undefined, 5, 240]) progress.show({ type: 'step', step: 'setting up', seconds });
  expect(String(stream.read())).toBe('setting up, about 4 min left\n');
});

it('counts down on a terminal, and says when the forecast has passed', async () => {
  vi.stubEnv('TERM', 'xterm');
  const stream = Object.assign(new PassThrough(), { isTTY: true, columns: 100 });
  const progress = await openProgress(stream);
  vi.useFakeTimers();
  progress.show({ type: 'step', step: 'setting up', seconds: 5 });
  vi.advanceTimersByTime(7000);
  progress.stop();
  expect(String(stream.read())).toMatch(/about 5 s left: setting up[^]*about 2 s left[^]*longer than forecast/);
  expect(vi.getTimerCount()).toBe(0);
});

it('logs the time left of a long simulation, once', async () => {
  vi.useFakeTimers();
  const stream = new PassThrough();
  const progress = await openProgress(stream);
  for (let done = 100; done < 1000; done += 100) {
    progress.show({ type: 'progress', stage: 'simulate', traps: 1, done, total: 30_000 });
    vi.advanceTimersByTime(1000);
  }
  expect(String(stream.read())).toMatch(/^simulating, about 5 min left\. .*--relative-error.*\n$/);
});
