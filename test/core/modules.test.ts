import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { scratch } from '../runs/command.ts';

const MODULES = new URL('../../dist/core/modules.js', import.meta.url).href;

/** In a process of its own, as the test runner has its own way with modules. */
function run(files: Record<string, string>, program: string) {
  const cwd = scratch({
    ...files,
    'main.mjs': `import { readFileSync, writeFileSync } from 'node:fs';
      import { importUserModule as load } from '${MODULES}';
      const edit = (file) => writeFileSync(file, readFileSync(file, 'utf8').replace('1', '2'));
      console.log(JSON.stringify(await (async () => { ${program} })()));`,
  });
  return JSON.parse(execFileSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' }));
}

test('an edit to a module, or to what it imports or reads, shows in the next load', () => {
  const files = {
    'package.json': '{"type": "module"}',
    'a.mjs': 'export default await 1',
    'b.cjs': 'module.exports = 1',
    'c.ts': 'export default 1 as number',
    'd.js': 'export { default } from "./d-middle.mjs"',
    'd-middle.mjs': 'import "./d.js"; export { default } from "./d-leaf.js"',
    'd-leaf.js': 'export default 1',
    'e.cjs': 'module.exports = require("./e-leaf").size',
    'e-leaf.json': '{"size": 1}',
    'f.ts': 'import size from "./f-leaf.mjs"; export default size',
    'f-leaf.mjs': 'export default 1',
    'g.mjs': 'import fs from "node:fs"; export default Number(fs.readFileSync("g.txt"))',
    'g.txt': '1',
    'h.mjs': 'export { default } from "./h-leaf.cjs"',
    'h-leaf.cjs': 'module.exports = 1',
  };
  const pairs = 'a.mjs,b.cjs,c.ts,d.js d-leaf.js,e.cjs e-leaf.json,f.ts f-leaf.mjs,g.mjs g.txt,h.mjs h-leaf.cjs';
  const seen = run(
    files,
    `const seen = {};
    for (const [entry, edited = entry] of '${pairs}'.split(',').map((pair) => pair.split(' '))) {
      const before = await load(entry);
      edit(edited);
      seen[entry] = [before, await load(entry)];
    }
    return seen;`,
  );
  expect(seen).toEqual(Object.fromEntries(pairs.split(',').map((pair) => [pair.split(' ')[0], [1, 2]])));
});

test.each(['export default { get kind() { throw 1 } }', 'throw Object.create(null)'])('%s is bad input', (text) => {
  expect(run({ 'bad.mjs': text }, "return load('bad.mjs').catch((error) => error.name)")).toBe('InputError');
});

test("an unchanged module is the caller's own instance, and an edited one is not", () => {
  const files = { 'same.mjs': 'export default { size: 1 }', 'old.mjs': 'export default 1', 'bad.mjs': 'throw 1' };
  const seen = run(
    files,
    `(await import('./same.mjs')).default.size = 7;
    await import('./old.mjs');
    edit('old.mjs');
    const failed = await load('bad.mjs').catch((error) => error.name);
    writeFileSync('bad.mjs', 'export default 3');
    return [(await load('same.mjs')).size, await load('old.mjs'), failed, await load('bad.mjs')];`,
  );
  expect(seen).toEqual([7, 2, 'InputError', 3]);
});
