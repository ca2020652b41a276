import { expect, test } from 'vitest';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { SAVED_AS, scratchFiles } from '../files.ts';
import { MDL } from './samples.ts';

const write = scratchFiles();
const load = async (content, options) => inspectDomain(await loadDomain(write('m.mdl', content), options));
const close = (values) => values.map((value) => expect.closeTo(value, 12));

test('reads what a model instantiates, with its regions and objects as parts', async () => {
  const { volume, obstacles, parts, repairs } = await load(MDL);
  expect([volume, obstacles, repairs.filter((text) => !text.startsWith('Flipped'))]).toEqual([
    ...close([12 - 1 / 48]),
    1,
    [],
  ]);
  const areas = ['cell', 'lid', 'rest', 'legs', 'slope'].map((name) => parts.find((part) => part.name === name).area);
  expect(areas).toEqual(close([32, 6, 26, 3 / 8, Math.sqrt(3) / 8]));
});

test('an object is a piece, and its motions apply in the order written', async () => {
  expect((await load(MDL, { piece: 'nucleus' })).bounds.flat()).toEqual(close([0.5, 0, 0, 1, 0.5, 0.5]));
});

test('a file of geometry alone holds all that it defines', async () => {
  const geometry = MDL.slice(0, MDL.indexOf('INSTANTIATE'));
  await expect(load(geometry)).rejects.toThrow(/--piece: 1 or "cell".*2 or "unused"/);
  expect((await load(geometry, { piece: 2 })).bounds.flat()).toEqual(close([5, 5, 5, 6, 6, 6]));
});

test.each(Object.keys(SAVED_AS))('is the same when saved with %s', (way) => {
  const read = (bytes) => parseMesh(bytes, 'mdl', 'm.mdl');
  expect(read(SAVED_AS[way](MDL))).toEqual(read(Buffer.from(MDL)));
});

test.each([
  ['[1, 2, 3]', '[1, 2, 4]', /line 12: there is no vertex 4/],
  ['[0 TO 3]', '[0 TO 5]', /line 14: there is no element 5/],
  ['SCALE = half', 'SCALE = name', /"name" is not a finite number/],
  ['SCALE = half', 'SCALE = e', /"e" is not a finite number/],
  ['[0, 0, 2], 90', '[0, 0, 0], 90', /no axis/],
  ['OBJECT tip', 'OBJECT top', /"top" is not defined/],
  ['ELEMENT_LIST = [TOP]', 'INCLUDE_PATCH = [0, 0, 1], [1, 1, 1]', /INCLUDE_PATCH is not read/],
  [/[^]*/, 'INCLUDE_FILE = "Scene.geometry.mdl"', /give the file that holds the geometry/],
])('refuses %s changed to %s', (from, to, message) => expect(load(MDL.replace(from, to))).rejects.toThrow(message));
