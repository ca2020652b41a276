import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RunFolder } from '../../../runs/store/folder.ts';
import { LEASE_SECONDS, tryLock } from '../../../runs/store/lock.ts';
import { scratch } from '../command.ts';

test('one of many contenders wins, and the lock is free again once released', async () => {
  const folder = scratch();
  const outcomes = await Promise.all(Array.from({ length: 6 }, () => tryLock(folder)));
  const locks = outcomes.flatMap((outcome) => ('lock' in outcome ? [outcome.lock] : []));
  expect(locks).toHaveLength(1);
  expect(outcomes.find((outcome) => 'holder' in outcome)).toMatchObject({
    holder: { pid: process.pid, remote: false },
  });
  locks[0].release();
  expect(readdirSync(folder)).toEqual([]);
  (await RunFolder.open(folder)).close();
});

test("another machine's claim holds until its lease lapses", async () => {
  const folder = scratch({ '.lock-1-0-0123456789ab-00@node17': '' });
  await expect(RunFolder.open(folder)).rejects.toThrow(/process 1 on node17.*lapses/);
  const then = new Date(Date.now() - 1000 * (LEASE_SECONDS + 5));
  utimesSync(join(folder, '.lock-1-0-0123456789ab-00@node17'), then, then);
  (await RunFolder.open(folder)).close();
  expect(readdirSync(folder)).toEqual([]);
});

test.runIf(process.platform === 'linux')('a claim is dead if its process number now belongs to another', async () => {
  const folder = scratch();
  const first = await RunFolder.open(folder);
  const [name] = readdirSync(folder);
  first.close();
  writeFileSync(join(folder, name.replace(/^(\.lock-\d+)-\d+/, '$1-1')), '');
  (await RunFolder.open(folder)).close();
  expect(readdirSync(folder)).toEqual([]);
});

test('a process whose claim was taken over writes no more', async () => {
  const directory = scratch();
  const folder = await RunFolder.open(directory);
  rmSync(join(directory, readdirSync(directory)[0]));
  expect(() => folder.append({ type: 'end', seconds: 0, status: 'done' })).toThrow(/taken over/);
  expect(() => folder.write('result.json', '{}')).toThrow(/taken over/);
  expect(readdirSync(directory)).toEqual([]);
  folder.close();
});
