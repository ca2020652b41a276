import { expect, test } from 'vitest';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { inspect } from '../../../runs/commands/inspect.ts';
import { SAVED_AS, scratchFiles } from '../files.ts';
import { cuboid, triangulated } from '../solids.ts';
import { INP } from './samples.ts';

const write = scratchFiles();
const load = (content, options) => loadDomain(write('m.inp', content), options);
const close = (values) => values.map((value) => expect.closeTo(value, 12));
const flat = ({ vertices, faces }, type, more = '') =>
  [
    '*NODE',
    ...vertices.map((point, k) => [k + 1, ...point].join(', ')),
    `*ELEMENT, TYPE=${type}`,
    ...faces.map((face, k) => [k + 1, ...face.map((node) => node + 1)].join(', ')),
    more,
  ].join('\n');

test('places an instance, and takes its sets for pieces and its surfaces for parts', async () => {
  const whole = await load(INP);
  expect(whole.bounds.flat()).toEqual(close([0, 0, 0, 1, 2, 1]));
  expect(whole.surface.warnings).toEqual([expect.stringMatching(/merged.*"Left one".*"Right"/)]);
  const end = whole.surface.patches.filter(({ parts }) => parts?.includes('End'));
  expect(end.map((patch) => patch.point(0, 0))).toEqual([close([0.5, 2, 0.5])]);
  expect((await load(INP, { piece: 'Right' })).bounds.flat()).toEqual(close([0, 1, 0, 1, 2, 1]));
  expect((await load(INP, { piece: 'Whole' })).volume).toBeCloseTo(2, 12);
});

test('inspect takes the piece, and passes on the warning without it', async () => {
  const domain = write('two.inp', INP);
  expect((await inspect({ domain })).warnings).toEqual([expect.stringContaining('--piece')]);
  expect(await inspect({ domain, piece: 'Right' })).toMatchObject({ volume: expect.closeTo(1, 12), warnings: [] });
});

test('several instances are pieces', async () => {
  const two = INP.replace('*End Instance', '$&\n*Instance, name=Far, part=Bar\n0, 0, 5\n*End Instance');
  await expect(load(two)).rejects.toThrow(/2 separate bodies.*--piece/);
  expect((await load(two, { piece: 'Far' })).bounds.flat()).toEqual(close([0, 0, 5, 2, 1, 6]));
});

/** Nodes in Abaqus' order, as digits that count halves, and the planes of the faces S1, S2, … */
test.each([
  ['C3D10H', '000 200 020 002 100 110 010 001 101 011', 1 / 6, ['z=0', 'y=0', 'slope', 'x=0']],
  [
    'DC3D15',
    '000 200 020 002 202 022 100 110 010 102 112 012 001 201 021',
    1 / 2,
    ['z=0', 'z=1', 'y=0', 'slope', 'x=0'],
  ],
  [
    'C3D20R',
    '000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021',
    1,
    ['z=0', 'z=1', 'y=0', 'x=1', 'y=1', 'x=0'],
  ],
])('%s has its volume and its numbered faces', async (type, digits, volume, planes) => {
  const vertices = digits.split(' ').map((node) => [...node].map((digit) => Number(digit) / 2));
  const surfaces = planes.map((plane, k) => `*SURFACE, NAME="on ${plane.replace('=', ' ')}"\n1, S${k + 1}\n`).join('');
  const domain = await load(flat({ vertices, faces: [[...vertices.keys()]] }, type, surfaces));
  expect(domain.volume).toBeCloseTo(volume, 13);
  for (const patch of domain.surface.patches) {
    const point = patch.point(0.1, 0.2);
    const axis = point.findIndex((x) => Math.abs(x - Math.round(x)) < 1e-12);
    expect(patch.parts).toEqual([axis < 0 ? 'on slope' : `on ${'xyz'[axis]} ${Math.round(Math.abs(point[axis]))}`]);
  }
});

test('a hexahedron that is collapsed to a wedge is one', async () => {
  const vertices = '000 100 010 001 101 011'.split(' ').map((node) => [...node].map(Number));
  expect((await load(flat({ vertices, faces: [[0, 1, 2, 2, 3, 4, 5, 5]] }, 'C3D8'))).volume).toBeCloseTo(0.5, 13);
});

test.each([
  ['S4R', cuboid([1, 2, 3]), 1],
  ['CPS3', triangulated(cuboid([1, 2, 3])), 2],
])('sets of %s elements are parts', async (type, mesh, last) => {
  const { volume, parts } = inspectDomain(await load(flat(mesh, type, `*ELSET, ELSET=Side, GENERATE\n1, ${last}\n`)));
  expect(volume).toBeCloseTo(6, 12);
  expect([2, 3, 6]).toContain(Number(parts.find(({ name }) => name === 'Side').area.toFixed(10)));
});

test.each(Object.keys(SAVED_AS))('is the same when saved with %s', (way) => {
  const read = (bytes) => parseMesh(bytes, 'inp', 'm.inp');
  expect(read(SAVED_AS[way](INP))).toEqual(read(Buffer.from(INP)));
});

test('warns of what may be missing', async () => {
  const warnings = async (text) => (await load(text)).surface.warnings;
  expect(await warnings(flat(cuboid(), 'S4').trimEnd())).toEqual([expect.stringContaining('cut off')]);
  expect(await warnings(flat(cuboid(), 'S4', '*INCLUDE, INPUT=more.inp'))).toEqual([
    expect.stringContaining('more.inp'),
  ]);
});

test.each([
  ['*Node\n', '*Node, system=C\n', /line 5: \*NODE with SYSTEM is not read/],
  ['*Node\n', '*Node, input=nodes.inp\n', /with INPUT/],
  ['*End Part', '*Elgen\n1, 4\n*End Part', /\*ELGEN is not read/],
  ['c3d8', 'CAX4', /type "CAX4"/],
  ['22, 21', '22', /needs its number and 8 nodes/],
  ['22, 21', '22, 99', /uses node 99/],
  [/\*End Part[^]*/, '', /ends inside "Bar"/],
])('refuses %j changed to %j', (from, to, message) => expect(load(INP.replace(from, to))).rejects.toThrow(message));
