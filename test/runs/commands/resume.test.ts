import { appendFileSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, map, optimize, report, resume, study } from '../../../runs/index.ts';
import { OWN_NAMES } from '../../../runs/store/folder.ts';
import { answer, essence, launch, loggedWork, narrowcap, readJson, scratch, until } from '../command.ts';

const quiet = { workers: 1, cache: false };

/** Puts a finished run back to where a kill would have left it, with this share of its log written. */
function rewind(out: string, share: number, log = readFileSync(join(out, 'events.jsonl'))) {
  for (const name of ['result.json', 'points.csv', 'report.html']) rmSync(join(out, name));
  writeFileSync(join(out, 'events.jsonl'), log.subarray(0, Math.floor(share * (log.length - 1))));
}

test.each([
  ['optimize', (out) => optimize({ ...quiet, domain: 'sphere', traps: 4, optimizer: 'multistart-newton', out })],
  ['study', (out) => study({ ...quiet, domain: 'sphere', traps: '3..5', starts: 3, out })],
  [
    'compare',
    (out) =>
      compare({
        ...quiet,
        domain: 'sphere',
        traps: 4,
        seeds: 3,
        budget: 300,
        optimizers: ['basin-hopping', 'particle-swarm'],
        out,
      }),
  ],
])('%s gives the unbroken result from wherever its log was cut, and repeats no work', async (_, run) => {
  const out = scratch();
  const unbroken = essence(await run(out));
  expect(OWN_NAMES).toEqual(expect.arrayContaining(readdirSync(out)));
  const [log, work] = [readFileSync(join(out, 'events.jsonl')), loggedWork(out)];
  for (const share of [0.31, 0.77, 1]) {
    rewind(out, share, log);
    expect(essence(await resume(out, quiet))).toEqual(unbroken);
    expect(loggedWork(out).sort()).toEqual(work.toSorted());
    expect(existsSync(join(out, 'report.html'))).toBe(true);
  }
});

test('SIGKILL, a torn line, SIGKILL again and Ctrl-C lose nothing, and no second process gets in', async () => {
  const cwd = scratch();
  const out = join(cwd, 'run');
  const options = { domain: 'sphere', traps: 9, starts: 200, optimizer: 'multistart-newton' };
  const stopAfterSomeWork = async (line: string, signal: NodeJS.Signals, meanwhile = async () => {}) => {
    const before = loggedWork(out).length;
    const { child, ended } = launch(cwd, line);
    await until(() => loggedWork(out).length >= before + 3);
    child.kill('SIGSTOP');
    await meanwhile();
    child.kill(signal);
    child.kill('SIGCONT');
    return ended;
  };

  const line = `optimize ${Object.entries(options)
    .map(([name, value]) => `--${name}=${value}`)
    .join(' ')} --out run`;
  const first = await stopAfterSomeWork(line, 'SIGKILL', () => expect(resume(out)).rejects.toThrow(/in use: process/));
  expect(first.signal).toBe('SIGKILL');
  appendFileSync(join(out, 'events.jsonl'), '{"type":"work","seconds":1.5,"reco');
  expect((await stopAfterSomeWork('resume run', 'SIGKILL')).signal).toBe('SIGKILL');

  const third = await stopAfterSomeWork('resume run --json', 'SIGINT');
  expect(third.status).toBe(130);
  expect(third.stderr).toContain('narrowcap resume run');
  expect(JSON.parse(third.stdout)).toMatchObject({ status: 'interrupted', converged: false });
  expect(readJson(out, 'result.json').points).toHaveLength(9);

  const [resumed, unbroken] = await Promise.all([
    answer(scratch(), ['resume', out]),
    optimize({ ...options, ...quiet }),
  ]);
  expect(essence(resumed)).toEqual(essence(unbroken));
  expect(loggedWork(out)).toEqual([...new Set(loggedWork(out))]);
});

test('SIGTERM gives status 143', async () => {
  const cwd = scratch();
  const { child, ended } = launch(cwd, 'study --domain sphere --traps 2..3 --starts 1e6 --workers 1 --out run');
  await until(() => loggedWork(join(cwd, 'run')).length > 0);
  child.kill('SIGTERM');
  expect((await ended).status).toBe(143);
  expect(readJson(cwd, 'run', 'result.json')).toMatchObject({ status: 'interrupted', results: [{ traps: 2 }] });
});

test('a finished run is returned as saved, and gets its report if the kill came just before that', async () => {
  const out = scratch();
  const result = await optimize({ ...quiet, domain: 'sphere', traps: 2, starts: 2, out });
  const log = readFileSync(join(out, 'events.jsonl'));
  expect(await resume(out)).toEqual(JSON.parse(JSON.stringify(result)));
  expect(readFileSync(join(out, 'events.jsonl'))).toEqual(log);
  rmSync(join(out, 'report.html'));
  writeFileSync(join(out, 'events.jsonl'), log.subarray(0, -5));
  await resume(out);
  expect(existsSync(join(out, 'report.html'))).toBe(true);
});

test('a moved run uses its own copy of a file that has changed or gone', async () => {
  const bowl = (floor: number) => `export default { energy: ([[x, y, z]]) => ${floor} + x * x + y * y + z * z };`;
  const cwd = scratch({ 'bowl.mjs': bowl(1) });
  const line = 'optimize --domain sphere --traps 1 --starts 2 --workers 1 --objective bowl.mjs --out run';
  expect((await narrowcap(cwd, line)).status).toBe(0);
  const out = join(scratch(), 'moved');
  renameSync(join(cwd, 'run'), out);

  writeFileSync(join(cwd, 'bowl.mjs'), bowl(5));
  rewind(out, 0);
  const changed = await resume(out, quiet);
  expect(changed).toMatchObject({ energy: expect.closeTo(1, 10), directory: out });
  expect(changed.warnings).toContainEqual(expect.stringMatching(/bowl\.mjs has changed/));

  rmSync(join(cwd, 'bowl.mjs'));
  rewind(out, 0);
  expect(await resume(out, quiet)).toMatchObject({ energy: expect.closeTo(1, 10) });

  rmSync(join(out, 'inputs'), { recursive: true });
  rewind(out, 0);
  await expect(resume(out, quiet)).rejects.toThrow(/bowl\.mjs has gone/);
});

test('a domain that changed through a file which it reads is refused', async () => {
  const cwd = scratch({ 'size.txt': '1' });
  const [domain, out] = [join(cwd, 'ball.ts'), join(cwd, 'run')];
  writeFileSync(
    domain,
    `import { readFileSync } from 'node:fs';
     const size = Number(readFileSync(${JSON.stringify(join(cwd, 'size.txt'))}, 'utf8'));
     export default { kind: 'radial', radius: () => size };`,
  );
  const objective = { energy: ([[x, y, z]]) => x * x + y * y + z * z };
  await optimize({ ...quiet, domain, objective, traps: 1, starts: 1, out });
  rewind(out, 0);
  writeFileSync(join(cwd, 'size.txt'), '1.001');
  await expect(resume(out, { ...quiet, objective })).rejects.toThrow(/ball\.ts has changed.*volume/);
});

test('an interrupted map is done again', async () => {
  const out = scratch();
  const stop = new AbortController();
  const onEvent = (event) => event.type === 'folder' && stop.abort();
  const stopped = map({ ...quiet, domain: 'sphere', side: 'exterior', out, signal: stop.signal, onEvent });
  await expect(stopped).rejects.toMatchObject({ name: 'Interrupted', directory: out, result: undefined });
  const regular = { value: expect.closeTo(-Math.LN2 / (4 * Math.PI), 10) };
  expect(await resume(out, quiet)).toMatchObject({ command: 'map', status: 'done', min: regular, max: regular });
  expect(OWN_NAMES).toEqual(expect.arrayContaining(readdirSync(out)));
  expect((await report(out)).files).toContain(join(out, 'map.csv'));
});
