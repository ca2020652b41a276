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
