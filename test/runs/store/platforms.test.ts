import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { digestOfCode, solverFiles } from '../../../runs/store/code-digest.ts';
import { writeAtomically } from '../../../runs/store/disk.ts';
import { LEASE_SECONDS, tryLock } from '../../../runs/store/lock.ts';
import { scratch } from '../command.ts';

vi.mock('node:fs', { spy: true });
const real = await vi.importActual<typeof fs>('node:fs');
afterEach(() => {
  vi.resetAllMocks();
  vi.restoreAllMocks();
});

const failing = (code: string) => () => {
  throw Object.assign(new Error(code), { code });
};

test('on Windows a file that a scanner holds for a moment is still replaced', () => {
  const folder = scratch({ 'result.json': 'old' });
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.mocked(fs.renameSync).mockImplementationOnce(failing('EPERM')).mockImplementationOnce(failing('EBUSY'));
  writeAtomically(join(folder, 'result.json'), 'new');
  expect(fs.readFileSync(join(folder, 'result.json'), 'utf8')).toBe('new');
  expect(fs.readdirSync(folder)).toEqual(['result.json']);
});

test('a share that cannot flush is still written to', () => {
  const path = join(scratch(), 'result.json');
  vi.mocked(fs.fsyncSync).mockImplementationOnce(failing('ENOTSUP'));
  writeAtomically(path, 'new');
  expect(fs.readFileSync(path, 'utf8')).toBe('new');
});

test('without /proc, a claim whose process number has been reused lapses with its lease', async () => {
  vi.mocked(fs.readFileSync).mockImplementation((path, options) =>
    String(path).startsWith('/proc') ? failing('ENOENT')() : real.readFileSync(path, options),
  );
  const folder = scratch();
  const first = await tryLock(folder);
  expect(await tryLock(folder)).toHaveProperty('holder');
  const then = new Date(Date.now() - 1000 * (LEASE_SECONDS + 5));
  fs.utimesSync(join(folder, fs.readdirSync(folder)[0]), then, then);
  const second = await tryLock(folder);
  expect([first.lock.held(), second.lock.held()]).toEqual([false, true]);
  for (const { lock } of [first, second]) lock.release();
});

test.runIf(process.platform === 'linux')('a write that is cut short leaves the old file', () => {
  const cwd = scratch({ 'result.json': 'old' });
  const disk = new URL('../../../dist/runs/store/disk.js', import.meta.url).href;
  const program = `import('${disk}').then(({ writeAtomically }) => writeAtomically('result.json', 'x'.repeat(9000)))`;
  const { stderr } = spawnSync('/bin/sh', ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, '-e', program], {
    cwd,
  });
  expect(String(stderr)).toMatch(/size limit/);
  expect(fs.readdirSync(cwd)).toEqual(['result.json']);
  expect(fs.readFileSync(join(cwd, 'result.json'), 'utf8')).toBe('old');
});

test("the solver's digest covers core and the kernels, and follows their content alone", () => {
  const covered = solverFiles().map((file) => file.replaceAll('\\', '/'));
  for (const name of [/kernels\.wasm$/, /core\/equation\/direct\.ts$/, /core\/quadrature\//]) {
    expect(covered).toContainEqual(expect.stringMatching(name));
  }
  const digest = (text: string, loaded = Infinity) => digestOfCode([join(scratch({ a: text }), 'a')], loaded);
  expect(digest('x = 1')).toBe(digest('x = 1'));
  expect(digest('x = 1')).not.toBe(digest('x = 2'));
  // Rebuilt under a running process.
  expect(digest('x = 1', 0)).not.toBe(digest('x = 1'));
});
