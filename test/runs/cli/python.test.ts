import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { posixLine } from '../../../runs/slurm/shell.ts';
import { MAIN, scratch } from '../command.ts';

const doc = (path) => readFileSync(new URL(`../../../docs/${path}`, import.meta.url), 'utf8');
const hasPython = process.platform !== 'win32' && spawnSync('python3', ['--version']).status === 0;

test.runIf(hasPython)("the manual's Python runs, and passes on lists, switches and refusals", () => {
  const cwd = scratch({
    narrowcap: `#!/bin/sh\nexec ${posixLine(process.execPath, MAIN)} "$@"`,
    'narrowcap.py': doc('examples/narrowcap.py'),
    'main.py': `${/```python\n([^]*?)```/.exec(doc('python.md'))[1]}
centre = narrowcap("energy", domain="sphere", points=[(0, 0, 0)], radius=0.01, from_=(-0.5, 0, 0), cache=False)
print(scored["energy"], centre["meanTimeFrom"])
try:
    narrowcap("optimize", domain="sphere", trap=4)
except ValueError as error:
    print(error)`,
  });
  chmodSync(join(cwd, 'narrowcap'), 0o755);
  const env = { ...process.env, PATH: cwd + delimiter + process.env.PATH, NARROWCAP_CACHE_DIR: join(cwd, 'cache') };
  const lines = execFileSync('python3', ['main.py'], { cwd, env, encoding: 'utf8' }).split('\n');
  const [[best], [scored, time]] = lines.map((line) => line.split(' ').map(Number));
  expect(scored).toBeCloseTo(best, 12);
  // From radius r to a trap of radius a in the middle of the unit ball: (1/a − 1/r)/3 + (a² − r²)/6.
  expect(time).toBeCloseTo((100 - 2) / 3 + (1e-4 - 0.25) / 6, 2);
  expect(lines[2]).toMatch(/no option --trap\b/);
});
