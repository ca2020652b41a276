import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { answer, narrowcap, readJson, scratch } from '../command.ts';

/** R(0; 0) in the unit ball. */
const CENTRE = -9 / (20 * Math.PI);

test("--version is narrowcap's, not that of the project around it", async () => {
  const cwd = scratch({ 'package.json': '{"version": "9.9.9"}' });
  expect((await narrowcap(cwd, '--version')).stdout).toBe(`${readJson('package.json').version}\n`);
});

test('optimize prints a summary and leaves a whole folder under results/', async () => {
  const cwd = scratch();
  const { status, stdout, stderr } = await narrowcap(cwd, 'optimize --domain sphere --traps 1 --radius 1/100');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain(CENTRE.toFixed(10));
  expect(stdout).toMatch(/mean time +32\.733333/);
  const [name] = readdirSync(join(cwd, 'results'));
  expect(stdout).toContain(`Saved in ${join('results', name)}`);
  const files = readdirSync(join(cwd, 'results', name));
  expect(files).toEqual(
    expect.arrayContaining(['run.json', 'result.json', 'points.csv', 'events.jsonl', 'report.html']),
  );
  expect(files.filter((file) => /^\.lock|\.tmp$/.test(file))).toEqual([]);

  const again = await answer(cwd, `energy --domain sphere --points results/${name}/points.csv`);
  expect(again.energy).toBe(readJson(cwd, 'results', name, 'result.json').energy);
});

test('study prints a table and writes it as CSV', async () => {
  const cwd = scratch();
  const { stdout } = await narrowcap(cwd, 'study --domain sphere --traps 1..4 --starts 4 --workers 1 --out run');
  expect(stdout).toMatch(new RegExp(`^1 +${CENTRE.toFixed(10)} +yes`, 'm'));
  // Four traps form a tetrahedron.
  expect(stdout).toMatch(/first not coplanar +N = 4/);
  const [header, ...rows] = readFileSync(join(cwd, 'run', 'study.csv'), 'utf8')
    .trimEnd()
    .split('\n');
  expect(header).toMatch(/^traps,energy,coplanar,hits,gap/);
  const { results } = readJson(cwd, 'run', 'result.json');
  expect(rows.map((row) => Number(row.split(',')[1]))).toEqual(results.map(({ energy }) => energy));
});

test('simulate prints the formula beside its own value', async () => {
  const cwd = scratch({ 'p.csv': '0,0,0\n' });
  const { stdout } = await narrowcap(
    cwd,
    'simulate --domain sphere --points p.csv --radius 0.1 --paths 500 --workers 1',
  );
  expect(stdout).toMatch(/simulated mean time +\d\.\d+ ± .*\nby the formula +2\.7333/);
});

test('with --json, what a plug-in prints stays off standard output, and its timer does not hold the command', async () => {
  const cwd = scratch({
    'noisy.mjs': `console.log('loading'); setInterval(() => {}, 1000);
      let said = false;
      export default { energy(points) {
        if (!said) said = process.stdout.write('thinking\\n') || true;
        return points.flat().reduce((sum, x) => sum + (x - 0.1) ** 2, 1);
      } };`,
  });
  const line = 'optimize --domain sphere --traps 1 --objective noisy.mjs --starts 8 --workers 2 --json';
  const { status, stdout, stderr } = await narrowcap(cwd, line);
  expect(status).toBe(0);
  expect(JSON.parse(stdout).energy).toBeCloseTo(1, 10);
  expect(stderr).toMatch(/loading[^]*thinking/);
});

test('a tolerance that cannot be met gives status 3 and still the result', async () => {
  const cwd = scratch({ 'p.csv': '0.1,0,0\n' });
  const { status, stdout, stderr } = await narrowcap(cwd, 'energy --domain sphere --points p.csv --tol 1e-30 --json');
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({ status: 'unconverged', toleranceMet: false, energy: expect.any(Number) });
  expect(stderr).toMatch(/not reached/);
});

test.each([
  ['optimize --domain sphere --traps 3 --time-limit -1', /--time-limit must be a positive number/],
  ['optimize --domain sphere --traps 3 --shard 0/2', /--shard must be i\/K/],
  ['optimize --domain torus --traps 4 --radius 0.6', /radius|fit/],
])('%s gets status 2, one message and no folder', async (line, message) => {
  const cwd = scratch();
  const { status, stdout, stderr } = await narrowcap(cwd, `${line} --json`);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd()).not.toContain('\n');
  expect(existsSync(join(cwd, 'results')) ? readdirSync(join(cwd, 'results')) : []).toEqual([]);
});
