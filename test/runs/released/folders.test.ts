import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { merge, report, resume } from '../../../runs/index.ts';
import { loggedWork, readJson, scratch } from '../command.ts';

const FIXTURES = fileURLToPath(new URL('../store/version-1', import.meta.url));
const quiet = { workers: 1, cache: false };

/** A copy of a folder that commit d3de5cb wrote. */
function copyOf(name) {
  const directory = scratch();
  cpSync(join(FIXTURES, name), directory, { recursive: true });
  const packed = join(directory, 'result.json.br');
  if (existsSync(packed)) writeFileSync(join(directory, 'result.json'), brotliDecompressSync(readFileSync(packed)));
  rmSync(packed, { force: true });
  return directory;
}

test.each(['finished', 'study-of-traps', 'comparison', 'map'])('%s opens whole, and gets its report', async (name) => {
  const directory = copyOf(name);
  const saved = readFileSync(join(directory, 'result.json'), 'utf8');
  expect(await resume(directory, quiet)).toEqual({ ...JSON.parse(saved), directory });
  const { files } = await report(directory, quiet);
  expect(files).toContain(join(directory, 'report.html'));
  expect(files.filter((file) => file.endsWith('.svg')).length).toBeGreaterThan(0);
  expect(readFileSync(join(directory, 'result.json'), 'utf8')).toBe(saved);
});

test('a killed run keeps its finished starts, and ends as it would have unbroken', async () => {
  const directory = copyOf('killed');
  const [before, unbroken] = [loggedWork(directory), readJson(FIXTURES, 'unbroken', 'killed.json')];
  const result = await resume(directory, quiet);
  expect(before.length).toBeGreaterThan(2);
  const after = loggedWork(directory);
  expect(after.slice(0, before.length)).toEqual(before);
  expect(new Set(after).size).toBe(after.length);
  expect(result).toMatchObject({ formatVersion: 1, status: 'done', starts: unbroken.starts });
  expect(result.energy).toBeCloseTo(unbroken.energy, 11);
});

test('shards merge into the minimum that one process found, with no start done again', async () => {
  const shards = ['shard-1', 'shard-2'].map(copyOf);
  const unbroken = readJson(FIXTURES, 'unbroken', 'shards.json');
  const result = await merge(shards, { ...quiet, out: scratch() });
  const starts = (directory) => loggedWork(directory).filter((id) => id.startsWith('start/'));
  expect(starts(result.directory)).toEqual(shards.flatMap(starts));
  expect(result).toMatchObject({ status: 'done', starts: unbroken.starts, hits: unbroken.hits });
  expect(Math.abs(result.energy - unbroken.energy)).toBeLessThan(result.errorEstimate + unbroken.errorEstimate);
});
