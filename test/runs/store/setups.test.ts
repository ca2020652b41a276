import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSetupStore } from '../../../runs/store/setups.ts';
import { scratch } from '../command.ts';

const filled = (value: number, length = 1000) => new Uint8Array(length).fill(value);

test('an entry comes back whole and aligned, under its own key and code only', async () => {
  const folder = scratch();
  const shared = new Uint8Array(new SharedArrayBuffer(16)).fill(2);
  await openSetupStore(folder, 1e6, () => 'code').write('ab', [filled(1, 8), shared.subarray(8)]);
  const found = await openSetupStore(folder, 1e6, () => 'code').read('ab');
  expect([...found!]).toEqual([...filled(1, 8), ...filled(2, 8)]);
  expect(found!.byteOffset % 8).toBe(0);
  expect(await openSetupStore(folder, 1e6, () => 'code').read('cd')).toBeUndefined();
  expect(await openSetupStore(folder, 1e6, () => 'other code').read('ab')).toBeUndefined();
});

test.each<[string, (bytes: Buffer) => Uint8Array]>([
  ['a flipped bit', (bytes) => bytes.map((byte, k) => (k === 500 ? byte ^ 1 : byte))],
  ['a cut', (bytes) => bytes.subarray(0, 600)],
  ['nothing in it', () => new Uint8Array()],
  ['zeros', (bytes) => new Uint8Array(bytes.length)],
])('an entry with %s reads as missing and can be rebuilt', async (_, damage) => {
  const folder = scratch();
  const store = openSetupStore(folder);
  await store.write('ab', [filled(7)]);
  const path = join(folder, readdirSync(folder)[0]);
  writeFileSync(path, damage(readFileSync(path)));
  expect(await store.read('ab')).toBeUndefined();
  await store.write('ab', [filled(7)]);
  expect(await store.read('ab')).toEqual(filled(7));
});

test('the cap evicts what was used longest ago, and nothing foreign', async () => {
  const folder = scratch({ 'notes.txt': 'x'.repeat(9000) });
  const store = openSetupStore(folder, 2500);
  await store.write('aa', [filled(1)]);
  await store.write('bb', [filled(2)]);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), 1000, 1000);
  await store.read('aa');
  await store.write('cc', [filled(3)]);
  await store.write('dd', [filled(4, 3000)]);
  const kept = await Promise.all(['aa', 'bb', 'cc', 'dd'].map(async (key) => (await store.read(key))?.[0]));
  expect(kept).toEqual([1, undefined, 3, undefined]);
  expect(readdirSync(folder)).toContain('notes.txt');
});

test('writers that race leave one whole entry', async () => {
  const folder = scratch();
  await Promise.all([1, 2, 3, 4].map((value) => openSetupStore(folder).write('ab', [filled(value, 2e6)])));
  expect(new Set(await openSetupStore(folder).read('ab')).size).toBe(1);
  expect(readdirSync(folder)).toHaveLength(1);
});

test('a cache that cannot be written is no error', async () => {
  const store = openSetupStore(join(scratch({ file: '' }), 'file', 'cache'));
  await store.write('ab', [filled(1)]);
  expect(await store.read('ab')).toBeUndefined();
});

test('an entry is read straight into parts of its length, which a damaged one leaves zero', async () => {
  const folder = scratch();
  const store = openSetupStore(folder);
  await store.write('ab', [filled(1, 8), filled(2, 4)]);
  const parts = [new Uint8Array(new SharedArrayBuffer(10)), filled(0, 2)];
  expect(await store.readInto('ab', [parts[0]])).toBe(false);
  expect(await store.readInto('ab', parts)).toBe(true);
  expect(parts.flatMap((part) => [...part]).join('')).toBe('111111112222');
  writeFileSync(join(folder, readdirSync(folder)[0]), filled(3, 16));
  expect(await store.readInto('ab', parts)).toBe(false);
  expect(parts.flatMap((part) => [...part]).join('')).toBe('000000000000');
});
