import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { optimize, resume } from '../../runs/index.ts';
import { essence, scratch } from '../runs/command.ts';

it('a resumed run reads the stored surrogate, and ends as the unbroken one', async () => {
  const [out, cache] = [scratch(), scratch()];
  let fits = 0;
  const onEvent = (event) => void (fits += Number(event.step === 'fitting the surrogate'));
  const resources = { workers: 1, cache, onEvent };
  const unbroken = await optimize({ ...resources, domain: 'ellipsoid', traps: 2, tolerance: 1e-4, starts: 2, out });
  expect(fits).toBe(1);
  for (const name of ['result.json', 'events.jsonl']) rmSync(join(out, name));
  expect(essence(await resume(out, resources))).toEqual(essence(unbroken));
  expect(fits).toBe(1);
});
