import { describe, expect, test } from 'vitest';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { scratchFiles } from '../files.ts';
import { cuboid, triangulated } from '../solids.ts';
import { gmsh22, voxelHexahedra } from './writers.ts';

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

describe('elements above second order', () => {
  /** Of degree 3 with Jacobian 1. An element of order 2 would miss the area that it gives. */
  const twist = ([x, y, z]) => [x, y, z + 0.4 * x ** 3 - 0.3 * x * y * y];
  const nodesOf = (digits, order) => digits.split(' ').map((node) => twist([...node].map((k) => Number(k) / order)));
  const onWall = async (type, vertices, solid) => {
    const domain = await loadDomain(write('m.msh', gmsh22({ vertices, faces: [[...vertices.keys()]], type })));
    for (const patch of domain.surface.patches) {
      const [x, y, bent] = patch.point(0.37, -0.61);
      expect(Math.min(...solid(x, y, bent - twist([x, y, 0])[2]).map(Math.abs))).toBeLessThan(1e-14);
    }
    return inspectDomain(domain);
  };

  // Nodes in Gmsh's order, as digits that count steps along x, y and z.
  const TETRAHEDRON_3 = '000 300 030 003 100 200 210 120 020 010 002 001 012 021 102 201 110 101 011 111';
  const TETRAHEDRON_4 =
    '000 400 040 004 100 200 300 310 220 130 030 020 010 003 002 001 013 022 031 103 202 301 ' +
    '110 120 210 101 201 102 011 012 021 112 211 121 111';
  const HEXAHEDRON_3 =
    '000 300 330 030 003 303 333 033 100 200 010 020 001 002 310 320 301 302 230 130 331 332 031 032 103 203 013 023 ' +
    '313 323 233 133 110 120 220 210 101 201 202 102 011 012 022 021 311 321 322 312 231 131 132 232 113 213 223 123 ' +
    '111 211 221 121 112 212 222 122';
  const PRISM_3 =
    '000 300 030 003 303 033 100 200 010 020 001 002 210 120 301 302 031 032 103 203 013 023 213 123 110 113 ' +
    '101 201 202 102 011 012 022 021 211 121 122 212 111 112';
  const simplex = (x, y, z) => [x, y, z, 1 - x - y - z];

  test.each([
    [29, 3, TETRAHEDRON_3, 1 / 6, simplex],
    [30, 4, TETRAHEDRON_4, 1 / 6, simplex],
    [92, 3, HEXAHEDRON_3, 1, (x, y, z) => [x, y, z, 1 - x, 1 - y, 1 - z]],
    [90, 3, PRISM_3, 1 / 2, (x, y, z) => [x, y, z, 1 - x - y, 1 - z]],
  ])('of type %i lie on the exact wall', async (type, order, digits, volume, solid) => {
    const found = await onWall(type, nodesOf(digits, order), solid);
    expect(found.volume).toBeCloseTo(volume, 13);
    expect(found).toMatchObject({ repairs: [], mesh: { order } });
  });

  test.each([
    [21, triangulated(cuboid()), '00 30 03 10 20 21 12 02 01 11'],
    [36, cuboid(), '00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12'],
  ])('of surface type %i stay curved, flipped ones too', async (type, cube, digits) => {
    const vertices = [...cube.vertices];
    const faces = cube.faces.map((given, f) => {
      const face = f % 3 ? given : given.toReversed();
      const [a, b, c] = [face[0], face[1], face.at(-1)].map((k) => cube.vertices[k]);
      const place = ([i, j]) => a.map((x, axis) => x + ((b[axis] - x) * i + (c[axis] - x) * j) / 3);
      return digits.split(' ').map((node, k) => face[k] ?? vertices.push(place(node)) - 1);
    });
    // The top becomes z = 1 + x²(1 − x).
    const raise = ([x, y, z]) => [x, y, z + (z === 1 ? x * x * (1 - x) : 0)];
    expect((await load({ vertices: vertices.map(raise), faces, type })).volume).toBeCloseTo(13 / 12, 13);
  });
});

describe('physical groups', () => {
  const cubes = voxelHexahedra([...Array(27).keys()].map((k) => [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)]));
  const row = (nodes) => nodes.map((k) => k + 1).join(' ');
  const [bottom, envelope] = [0, 13].map((k) => cubes.faces[k].slice(0, 4));
  const names = '$PhysicalNames\n3\n2 1 "the floor #1"\n3 1 "nucleus"\n3 2 "cytosol"\n$EndPhysicalNames';
  const format2 = (tags = (k) => `2 ${k === 13 ? 1 : 2} 1`) =>
    [
      `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${names}\n$Nodes\n64`,
      ...cubes.vertices.map((point, k) => `${k + 1} ${point.join(' ')}`),
      `$EndNodes\n$Elements\n29\n1 3 2 1 1 ${row(bottom)}\n2 3 2 7 2 ${row(envelope)}`,
      ...cubes.faces.map((cube, k) => `${k + 3} 5 ${tags(k)} ${row(cube)}`),
      '$EndElements\n',
    ].join('\n');
  const format4 = [
    `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n${names}\n$Entities\n1 0 2 2\n1 0 0 0 0`,
    ...['1 B 1 1 0', '2 B 1 7 0', '5 B 1 1 1 -2', '6 B 1 2 0'].map((line) => line.replace('B', '0 0 0 3 3 3')),
    `$EndEntities\n$Nodes\n1 64 1 64\n3 6 0 64\n${row([...cubes.vertices.keys()])}`,
    ...cubes.vertices.map((point) => point.join(' ')),
    `$EndNodes\n$Elements\n29 29 1 29\n2 1 3 1\n1 ${row(bottom)}\n2 2 3 1\n2 ${row(envelope)}`,
    ...cubes.faces.map((cube, k) => `3 ${k === 13 ? 5 : 6} 5 1\n${k + 3} ${row(cube)}`),
    '$EndElements\n',
  ].join('\n');
  const open = (text, piece) => loadDomain(write('cell.msh', text), { piece });
  const areaOf = (domain, part) => domain.parts.find(({ name }) => name === part)?.area;

  describe.each([
    ['2.2', format2()],
    ['4.1', format4],
  ])('in format %s', (_, text) => {
    test('volumes are merged with a warning, and listed', async () => {
      const domain = await open(text);
      expect(domain.volume).toBeCloseTo(27, 12);
      expect(domain.surface.warnings).toEqual([
        expect.stringMatching(/merged.*--piece: 1 or "cytosol".*2 or "nucleus"/),
      ]);
      expect(inspectDomain(domain).pieces).toEqual([
        { rank: 1, name: 'cytosol', volume: 26, chosen: true },
        { rank: 2, name: 'nucleus', volume: 1, chosen: true },
      ]);
      expect(areaOf(domain, 'the floor #1')).toBeCloseTo(1, 12);
      expect(areaOf(domain, 'surface7')).toBeUndefined();
    });

    test.each([
      ['cytosol', 26, 1],
      [1, 26, 1],
      ['nucleus', 1, 0],
      [2, 1, 0],
    ])('piece %s keeps the wall between them, with its name', async (piece, volume, obstacles) => {
      const domain = await open(text, piece);
      expect(inspectDomain(domain)).toMatchObject({ volume: expect.closeTo(volume, 12), obstacles });
      expect(domain.surface.warnings).toEqual([]);
      expect(areaOf(domain, 'surface7')).toBeCloseTo(1, 12);
    });

    test('a piece that is not there is refused with those that are', async () => {
      await expect(open(text, 'nucleos')).rejects.toThrow(/Did you mean "?nucleus/);
      await expect(open(text, 3)).rejects.toThrow(/Choose from 1 or "cytosol"/);
    });
  });

  test('one partition of a mesh is refused, with or without ghosts, and all of them together are read', async () => {
    const parse = (text) => () => parseMesh(Buffer.from(text), 'msh', 'm.msh');
    expect(parse(format2(() => '4 2 1 1 3'))).toThrow(/partitioned/);
    expect(parse(format2((k) => (k < 9 ? '5 2 1 2 4 -3' : '4 2 1 1 3')))).toThrow(/partitioned/);
    expect(parse(format4.replace('$Nodes', '$PartitionedEntities\n2\n$EndPartitionedEntities\n$Nodes'))).toThrow(
      /partitioned/,
    );
    expect((await open(format2((k) => `4 2 1 1 ${k < 9 ? 1 : 2}`))).volume).toBeCloseTo(27, 12);
  });
});
