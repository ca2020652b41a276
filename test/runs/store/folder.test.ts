import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatJson } from '../../../runs/store/disk.ts';
import { readManifest, readResult, RunFolder } from '../../../runs/store/folder.ts';
import { appendLog } from '../../../runs/store/log.ts';
import { scratch } from '../command.ts';

test.each(['run.json', 'points.csv', 'report.html'])('a folder that holds %s is left as it is', async (name) => {
  const folder = scratch({ [name]: 'mine' });
  await expect(RunFolder.create(folder, '')).rejects.toThrow(/already holds.*--out/);
  expect(readdirSync(folder)).toEqual([name]);
  expect(readFileSync(join(folder, name), 'utf8')).toBe('mine');
});

test("taking a run back leaves the user's own files", async () => {
  const directory = scratch({ 'notes.txt': 'mine' });
  const folder = await RunFolder.create(directory, '');
  folder.write('inputs/a/shape.json', '{}');
  folder.write('run.json', '{}');
  folder.discard();
  expect(readdirSync(directory)).toEqual(['notes.txt']);
});

test('a folder that cannot be made gives cause and cure', async () => {
  const out = join(scratch({ file: '' }), 'file', 'run');
  await expect(RunFolder.create(out, '')).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/a file stands where a folder is needed.*--out/),
  });
});

test.runIf(existsSync('/proc/self'))(
  'a folder that not even root can make is refused, not tried for ever',
  async () => {
    await expect(RunFolder.create('/proc/narrowcap/run', '')).rejects.toThrow(/Cannot write to.*--out/);
  },
);

test.runIf(existsSync('/dev/full'))('a full disk gives cause and cure', () => {
  expect(() => appendLog('/dev/full', { type: 'end', seconds: 0, status: 'done' })).toThrow(/disk is full.*resume/);
});

test.each([
  ['{"formatVersion": 3}', /format version 3.*Update/],
  ['{"formatVersion": 1, "comm', /not valid JSON/],
  ['{"formatVersion": 1, "command": "optimize"}', /missing or damaged/],
  ['null', /missing or damaged/],
])('a saved file that reads %s is refused', (text, message) => {
  const folder = scratch({ 'run.json': text, 'result.json': text });
  expect(() => readManifest(folder)).toThrow(message);
  expect(() => readResult(folder)).toThrow(message);
});

test('the compact layout changes no value', () => {
  const tricky = fc.record({
    text: fc.constant('[\n 1,\n 2\n]'),
    rows: fc.array(fc.array(fc.double())),
    any: fc.jsonValue(),
  });
  fc.assert(
    fc.property(tricky, (value) => {
      expect(JSON.parse(formatJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
    }),
    { seed: 1 },
  );
});
