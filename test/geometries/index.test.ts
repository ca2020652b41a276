import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { InputError } from '../../core/errors.ts';
import { domainFiles, inspectDomain, loadDomain } from '../../geometries/index.ts';
import { BINARY_FORMATS } from './formats/writers.ts';
import { SAVED_AS, scratchFiles } from './files.ts';
import { cuboid, triangulated } from './solids.ts';

const write = scratchFiles();
const BALL = (4 * Math.PI) / 3;

test.each([
  ['sphere:2', 8 * BALL],
  ['Ellipsoid: 3/2, 1, 2e-1', 0.3 * BALL],
  ['box:2,1/2,3', 3],
  ['shell:1/2', (7 / 8) * BALL],
  ['shell:1,2', 7 * BALL],
  ['cylinder:1/2,4', Math.PI],
  ['capsule:1/2,4', Math.PI + BALL / 8],
])('%s has its volume', async (spec, volume) => expect((await loadDomain(spec)).volume).toBeCloseTo(volume, 12));

test.each([
  ['box:2,1,3', [0, 0, 0, 2, 1, 3]],
  ['cylinder:1,3', [-1, -1, 0, 1, 1, 3]],
  ['capsule:1,3', [-1, -1, -2.5, 1, 1, 2.5]],
])('%s lies within %j', async (spec, box) => {
  const { bounds } = await loadDomain(spec);
  bounds.flat().forEach((value, k) => expect(value).toBeCloseTo(box[k], 12));
});

test.each([
  ['elipsoid', /Did you mean "ellipsoid"/],
  ['cube:1', /Did you mean "box"/],
  ['sphere(2)', /colon/],
  ['sphere:', /"" is not a finite number/],
  ['ellipsoid:1,two,3', /"two" is not a finite number/],
  ['box:1,1', /box takes 3 numbers/],
  ['box:1,0,1', /positive/],
  ['shell:2,1', /shell/],
  ['cylinder:1,0', /positive/],
  ['capsule:0,1', /positive/],
  ['cell.step', /not a kind of file/],
  ['missing.stl', /no such file/],
  ['missing.mjs', /Cannot find/],
])('refuses %s', async (spec, message) => {
  await expect(loadDomain(spec)).rejects.toThrow(message);
  await expect(loadDomain(spec)).rejects.toBeInstanceOf(InputError);
});

test.each([
  ['d.mjs', "export default { kind: 'radial', size: 2, radius() { return this.size; } };"],
  ['d.js', "module.exports = { kind: 'radial', radius: () => 2 };"],
  ['d.ts', "export default { kind: 'radial', radius: (theta: number): number => 2 + 0 * theta };"],
  ['D.JSON', SAVED_AS['UTF-16']('// A ball\n{ "Kind": "Radial", "radius": "2.0D0", }\n')],
])('loads %s', async (name, content) => {
  const found = inspectDomain(await loadDomain(write(name, content)));
  expect(found.volume).toBeCloseTo(8 * BALL, 11);
  expect(found.name).toBe(name);
});

test('a module without a definition is refused by name', async () => {
  await expect(loadDomain(write('none.mjs', 'export default 3;'))).rejects.toThrow(
    /none\.mjs does not define a domain/,
  );
});

test("an STL's repeated vertices are no repair", async () => {
  const path = write('BOX.STL', BINARY_FORMATS[0].write(triangulated(cuboid([2, 1, 3]))));
  expect(inspectDomain(await loadDomain(path))).toMatchObject({
    repairs: [],
    patches: 6,
    mesh: { format: 'binary STL', vertices: 8 },
  });
  expect([path, 'box:1,1,1', { kind: 'radial', radius: 1 }].map(domainFiles)).toEqual([[path], [], []]);
});

test.each([
  ['box:1,2,3', { left: 6, right: 6, front: 3, back: 3, bottom: 2, top: 2 }, { right: [2, 1, 1], back: [0.5, 3, 1] }],
  ['cylinder:1,3', { top: Math.PI, bottom: Math.PI, side: 6 * Math.PI }, { top: [0, 0.2, 4], bottom: [0.3, 0, -1] }],
  ['capsule:1,3', { caps: 4 * Math.PI, side: 6 * Math.PI }, { caps: [0.5, 0, -2], side: [0, -2, -1.4] }],
  ['shell:1,2', { outer: 16 * Math.PI, obstacles: 4 * Math.PI }, { obstacles: [0, 1.2, 0] }],
])('%s names the parts of its wall', async (spec, areas, places) => {
  const domain = await loadDomain(spec);
  for (const [name, area] of Object.entries(areas))
    expect(inspectDomain(domain).parts).toContainEqual({ name, area: expect.closeTo(area, 10) });
  for (const [name, point] of Object.entries(places)) expect(domain.partsAt(point)).toContain(name);
});

test.each([
  ['sphere', { piece: 1 }, /--piece chooses a body/],
  ['box:1,1,1', { repair: true }, /--repair/],
  ['cell.stl', { label: [1] }, /--label .* is a mesh/],
  ['cell.msh', { voxel: [1, 1, 1] }, /--voxel/],
  [{ kind: 'radial', radius: 1 }, { repair: true }, /--repair/],
  ['ellipsoid:1,1,c', {}, /--vary/],
  ['ellipsoid:1,1,d', { parameters: { c: 1 } }, /"d" is unknown/],
  ['ellipsoid:1,1,1e-1', { parameters: { e: 1 } }, /does not use the name "e"/],
  ['cell.stl', { parameters: { c: 1 } }, /does not use the name "c"/],
  [{ kind: 'radial', radius: 'a', parameters: { a: 1, b: 'c' } }, { parameters: { c: 2 } }, /does not use/],
  [{ kind: 'radial', radius: () => 1, parameters: { c: 1 } }, { parameters: { c: 2 } }, /this\.parameters\.c/],
])('%j refuses %j', (spec, options, message) => expect(loadDomain(spec, options)).rejects.toThrow(message));

test.each([
  ['a spec', 'ellipsoid:c,max(c,1),4/c'],
  ['a formula', write('p.json', '{ "kind": "radial", "radius": "c" }')],
  ['a declared parameter', { kind: 'radial', radius: 'r', parameters: { r: 'c^2/2', c: 7 } }],
  ['a method', write('m.mjs', "export default { kind: 'radial', radius() { return this.parameters.c; } };")],
  ['a function', write('f.mjs', "export default ({ c = 1 }) => ({ kind: 'radial', radius: () => c });")],
])('a parameter reaches %s', async (_, spec) =>
  expect((await loadDomain(spec, { parameters: { c: 2 } })).volume).toBeCloseTo(8 * BALL, 11),
);

const EXAMPLES = fileURLToPath(new URL('../../docs/examples/domains/', import.meta.url));
const TOPOLOGY = { 'pretzel.json': { genus: 2 }, 'nucleus.json': { obstacles: 1 }, 'wavy-ring.ts': { genus: 1 } };

test.each(readdirSync(EXAMPLES))('the example %s loads', async (name) => {
  expect(inspectDomain(await loadDomain(EXAMPLES + name))).toMatchObject({
    genus: 0,
    obstacles: 0,
    repairs: [],
    ...TOPOLOGY[name],
  });
});
