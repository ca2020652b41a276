import { describe, expect, test } from 'vitest';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { scratchFiles } from '../files.ts';
import { cuboid, triangulated } from '../solids.ts';
import { gmsh22 } from './writers.ts';

const write = scratchFiles();
const load = async (mesh) => inspectDomain(await loadDomain(write('m.msh', gmsh22(mesh))));

/** Quadratic with Jacobian 1: it bends every element but keeps its volume. */
const bend = ([x, y, z]) => [x, y, z + 0.3 * x * x - 0.2 * x * y + 0.25 * y * y];

/** Nodes in Gmsh's order, as digits that count halves along x, y and z. */
const HEXAHEDRON =
  '000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111';
const PRISM = '000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111';
const TETRAHEDRON = '000 200 020 002 100 110 010 001 011 101';
const PYRAMID = '000 200 220 020 002 100 010 001 210 101 120 111 011 110';

describe.each([
  [
    'tetrahedron',
    TETRAHEDRON,
    1 / 6,
    [
      [4, 4],
      [11, 10],
    ],
  ],
  [
    'hexahedron',
    HEXAHEDRON,
    1,
    [
      [5, 8],
      [17, 20],
      [12, 27],
    ],
  ],
  [
    'prism',
    PRISM,
    1 / 2,
    [
      [6, 6],
      [18, 15],
      [13, 18],
    ],
  ],
  [
    'pyramid',
    PYRAMID,
    1 / 3,
    [
      [7, 5],
      [19, 13],
      [14, 14],
    ],
  ],
])('the wall of a %s', (_, digits, volume, types) => {
  test.each(types)('of type %i has its volume', async (type, count) => {
    const nodes = digits
      .split(' ')
      .slice(0, count)
      .map((node) => [...node].map((digit) => Number(digit) / 2));
    const element = [...nodes.keys()];
    // Listed twice, as in a file with two physical groups.
    const found = await load({ vertices: count > 8 ? nodes.map(bend) : nodes, faces: [element, element], type });
    expect(found.volume).toBeCloseTo(volume, 13);
    expect(found).toMatchObject({ repairs: [], mesh: { order: count > 8 ? 2 : 1 } });
  });
});

test('faces between two tetrahedra are no part of the wall', async () => {
  const faces = [
    [1, 3],
    [3, 2],
    [2, 6],
    [6, 4],
    [4, 5],
    [5, 1],
  ].map(([a, b]) => [0, a, b, 7]);
  const found = await load({ vertices: cuboid([1, 2, 3]).vertices, faces, type: 4 });
  expect(found.area).toBeCloseTo(22, 12);
  expect(found).toMatchObject({ patches: 6, repairs: [] });
});

/** Adds a node in the middle of each side, apart from the neighbour's, and moves all nodes. */
function secondOrder({ vertices, faces }, move) {
  const nodes = [...vertices];
  const middle = (a, b) => nodes.push(vertices[a].map((x, c) => (x + vertices[b][c]) / 2)) - 1;
  const elements = faces.map((face) => [...face, ...face.map((a, k) => middle(a, face[(k + 1) % face.length]))]);
  return { vertices: nodes.map(move), faces: elements, type: faces[0].length === 3 ? 9 : 16 };
}

test.each([cuboid(), triangulated(cuboid())])(
  'second-order surface elements stay curved, flipped ones too (%#)',
  async (cube) => {
    const faces = cube.faces.map((face, k) => (k % 3 ? face : face.toReversed()));
    // The top becomes z = 1 + x(1 − x).
    const found = await load(secondOrder({ ...cube, faces }, ([x, y, z]) => [x, y, z + (z === 1 ? x * (1 - x) : 0)]));
    expect(found.volume).toBeCloseTo(7 / 6, 13);
    expect(found.repairs).toEqual([expect.stringContaining(`Flipped ${cube.faces.length / 3} faces`)]);
  },
);

test('refuses second-order elements that leave a crack or fold over', async () => {
  const cube = triangulated(cuboid());
  const cracked = secondOrder(cube, ([x, y, z], k) => [k === 8 ? x - 0.01 : x, y, z]);
  await expect(load(cracked)).rejects.toThrow(/not closed: on 1 edge/);
  const folded = secondOrder(cube, (point) => (point.join() === '0,0,0.5' ? [0, 0, 0.95] : point));
  await expect(load(folded)).rejects.toThrow(/2 second-order elements folded/);
});
