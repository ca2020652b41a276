import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { MAIN, narrowcap, scratch } from '../command.ts';

const LIBRARY = new URL('../../../dist/runs/index.js', import.meta.url).href;
const onLinux = test.runIf(process.platform === 'linux');

/** Runs Node under 8 GB of address space. */
const limited = (cwd: string, ...words: string[]) =>
  spawnSync('/bin/sh', ['-c', 'ulimit -v 7812500; exec "$@"', 'sh', process.execPath, ...words], {
    cwd,
    encoding: 'utf8',
  });

onLinux('under ulimit -v the command runs, with several workers', () => {
  const cwd = scratch({ 'p.csv': '0,0,0\n' });
  const line = 'optimize --domain sphere --traps 4 --starts 400 --workers 3 --no-cache --json';
  const { status, stdout, stderr } = limited(cwd, MAIN, ...line.split(' '));
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout)).toMatchObject({ converged: true, coplanar: false });
});

onLinux('under ulimit -v the library names the cure', () => {
  const program = `import('${LIBRARY}').then(({ energy }) => energy({ domain: 'sphere', points: [[0, 0, 0]] }))
    .catch((error) => console.log(error.name, error.message))`;
  expect(limited(scratch(), '-e', program).stdout).toMatch(/^InputError .*--disable-wasm-trap-handler/);
});

test.each([
  ['Promise.reject("no data")', /fault\.mjs stopped the run: no data/],
  ['process.exit(0)', /fault\.mjs stopped the run: It called process\.exit\(0\)/],
])("a module's %s is its fault, not a bug or a success", async (fault, message) => {
  const cwd = scratch({
    'fault.mjs': `setTimeout(() => void ${fault}); await new Promise((r) => setTimeout(r, 9000));`,
  });
  const { status, stderr } = await narrowcap(cwd, 'inspect --domain fault.mjs');
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test('a module that waits for ever is at fault', async () => {
  const cwd = scratch({ 'wait.mjs': 'await new Promise(() => {});' });
  const { status, stderr } = await narrowcap(cwd, 'inspect --domain wait.mjs');
  expect(stderr).toMatch(/wait\.mjs stopped the run: The work stalled/);
  expect(status).toBe(2);
});
