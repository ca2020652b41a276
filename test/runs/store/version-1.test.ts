import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { report, resume } from '../../../runs/index.ts';
import { loggedWork, readJson, scratch } from '../command.ts';

/** The best four traps in the unit ball, from an independent search on its closed form. */
const TETRAHEDRON = expect.closeTo(-0.8145925625, 9);

// Users have folders like these. If a test here fails, mend the reader: never write the folders again.
describe.each([
  ['optimize', { energy: TETRAHEDRON, starts: 3 }],
  // Ions in a well: a pair a unit apart, and a triangle of side (3/2)^(1/3).
  ['study', { results: [{ energy: expect.closeTo(1.5, 9) }, { energy: expect.closeTo(3 * 1.5 ** (2 / 3), 9) }] }],
  ['compare', { energy: TETRAHEDRON, optimizers: [{ name: 'basin-hopping', successRate: 1 }] }],
])('a version 1 folder of %s', (command, expected) => {
  function copy() {
    const directory = scratch();
    cpSync(fileURLToPath(new URL(`version-1/${command}`, import.meta.url)), directory, { recursive: true });
    return directory;
  }

  test('is read whole, and gives a report', async () => {
    const directory = copy();
    expect(await resume(directory)).toEqual({ ...readJson(directory, 'result.json'), directory });
    await report(directory);
    expect(readFileSync(join(directory, 'report.html'), 'utf8')).toContain('<svg');
  });

  test('is finished from its log', async () => {
    const directory = copy();
    const work = loggedWork(directory);
    rmSync(join(directory, 'result.json'));
    expect(await resume(directory, { workers: 1, cache: false })).toMatchObject({ status: 'done', ...expected });
    expect(
      loggedWork(directory)
        .slice(work.length)
        .filter((id) => work.includes(id)),
    ).toEqual([]);
  });
});
