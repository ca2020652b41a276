import { describe, expect, test } from 'vitest';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { cornersOf } from '../../../geometries/mesh/mesh.ts';
import { scratchFiles } from '../files.ts';
import { cuboid } from '../solids.ts';
import { legacyVtk, xmlVtk } from './vtk-writers.ts';
import { voxelHexahedra } from './writers.ts';

const write = scratchFiles();
const load = (bytes, options) => loadDomain(write('m.vtu', bytes), options);
const BOX = cuboid([2, Math.PI, 0.25], [-1 / 3, 0, 1e-9]);
const LEGACY = ['4.2', '5.1'].flatMap((version) => [false, true].map((binary) => ({ version, binary })));
const BINARY_XML = ['binary', 'raw', 'base64'].flatMap((format) =>
  [{}, { together: true }, { compressor: 'ZLib' }, { compressor: 'LZ4' }].flatMap((packing) =>
    [false, true].flatMap((wide) => [false, true].map((little) => ({ format, ...packing, wide, little }))),
  ),
);

test.each([
  ...LEGACY.map((options) => [options, legacyVtk(BOX, options)]),
  ...[{}, ...BINARY_XML].map((options) => [options, xmlVtk([BOX], options)]),
])('%j keeps every digit', (_, bytes) => {
  const { vertices, faces } = parseMesh(bytes, 'vtk', 'm.vtk');
  expect(faces.map((face) => cornersOf(vertices, face))).toEqual(
    BOX.faces.map((face) => face.map((k) => BOX.vertices[k])),
  );
});

/** Quadratic with Jacobian 1: it bends every cell but keeps its volume. */
const bend = ([x, y, z]) => [x, y, z + 0.3 * x * x - 0.2 * x * y + 0.25 * y * y];

/** Nodes in VTK's order, as digits that count halves along x, y and z. */
const HEXAHEDRON =
  '000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111';
const WEDGE = '000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011';
const TETRAHEDRON = '000 200 020 002 100 110 010 001 101 011';
const PYRAMID = '000 200 220 020 002 100 210 120 010 001 101 111 011';

test.each([
  [10, 4, TETRAHEDRON, 1 / 6],
  [24, 10, TETRAHEDRON, 1 / 6],
  [71, 10, TETRAHEDRON, 1 / 6],
  [11, 8, '000 200 020 220 002 202 022 222', 1],
  [12, 8, HEXAHEDRON, 1],
  [25, 20, HEXAHEDRON, 1],
  [33, 24, HEXAHEDRON, 1],
  [29, 27, HEXAHEDRON, 1],
  [13, 6, WEDGE, 1 / 2],
  [26, 15, WEDGE, 1 / 2],
  [32, 18, WEDGE, 1 / 2],
  [14, 5, PYRAMID, 1 / 3],
  [27, 13, PYRAMID, 1 / 3],
  [15, 10, '000 200 210 120 020 002 202 212 122 022', 7 / 8],
  [16, 12, '000 100 210 220 120 010 002 102 212 222 122 012', 3 / 4],
])('a solid cell of type %i has its volume', async (type, count, digits, volume) => {
  const nodes = digits.split(' ', count).map((node) => [...node].map((digit) => Number(digit) / 2));
  const vertices = type > 20 ? nodes.map(bend) : nodes;
  const found = inspectDomain(await load(legacyVtk({ vertices, faces: [[...nodes.keys()]], type })));
  expect(found).toMatchObject({ volume: expect.closeTo(volume, 13), repairs: [] });
});

/** Each side of the unit cube as cells whose nodes are digits that count sixths along two of its edges. */
test.each([
  [5, ['00 60 66', '00 66 06'], 1],
  [6, ['00 60 06 66'], 1],
  ['Strips', ['00 60 06 66'], 1],
  [7, ['00 30 60 63 66 36 06 03'], 1],
  [8, ['00 60 06 66'], 1],
  [9, ['00 60 66 06'], 1],
  [22, ['00 60 66 30 63 33', '00 66 06 33 36 03'], 7 / 6],
  [23, ['00 60 66 06 30 63 36 03'], 7 / 6],
  [28, ['00 60 66 06 30 63 36 03 33'], 7 / 6],
  [69, ['00 60 66 20 40 62 64 44 22 42', '00 66 06 22 44 46 26 04 02 24'], 7 / 6],
])('surface cells of type %s enclose their volume', async (type, cells, volume) => {
  const [cube, vertices] = [cuboid(), []];
  const faces = cube.faces.flatMap((face) => {
    const [a, b, , d] = face.map((k) => cube.vertices[k]);
    const place = ([i, j]) => a.map((x, c) => x + ((b[c] - x) * i + (d[c] - x) * j) / 6);
    return cells.map((cell) => cell.split(' ').map((node) => vertices.push(place(node)) - 1));
  });
  const raise = ([x, y, z]) => [x, y, z + (z === 1 && volume > 1 ? x * (1 - x) : 0)];
  const found = inspectDomain(await load(xmlVtk([{ vertices: vertices.map(raise), faces, type }])));
  expect(found).toMatchObject({ volume: expect.closeTo(volume, 13), repairs: [expect.stringContaining('Welded')] });
});

test('the pieces of a file are one body, with no wall between them and each ghost cell once', async () => {
  const row = (...xs) => ({ ...voxelHexahedra(xs.map((x) => [x, 0, 0])), type: 12 });
  const domain = await load(xmlVtk([row(0, 1), row(1, 2), row(3)], { format: 'raw', compressor: 'ZLib' }));
  expect([domain.volume, domain.area, domain.surface.warnings]).toEqual([
    expect.closeTo(4, 12),
    expect.closeTo(18, 12),
    [],
  ]);
});

describe('regions in cell data', () => {
  const mesh = { ...voxelHexahedra([0, 1, 2].map((x) => [x, 0, 0])), type: 12, regions: [4, 4, 9] };
  test.each([...LEGACY.map((options) => legacyVtk(mesh, options)), xmlVtk([mesh])])(
    'are pieces (%#)',
    async (bytes) => {
      expect((await load(bytes)).surface.warnings).toEqual([expect.stringContaining('2 or "region9"')]);
      expect((await load(bytes, { piece: 'region4' })).volume).toBeCloseTo(2, 12);
    },
  );
});

const edited = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');

test.each([
  [edited(legacyVtk(BOX), 'POLYDATA', 'STRUCTURED_POINTS'), /STRUCTURED_POINTS.*Contour/],
  [edited(legacyVtk(BOX), 'POINTS 8', 'POINTS 7'), /more coordinates than the 21/],
  [edited(legacyVtk(BOX, { binary: true }), 'POINTS 8', 'POINTS 4000000000'), /more than the file holds/],
  [edited(legacyVtk(BOX), 'POLYGONS 6', 'POLYGONS 5'), /do not add up/],
  [legacyVtk({ ...BOX, type: 42 }), /type 42.*Extract Surface/],
  [legacyVtk({ ...BOX, type: 1 }), /type 1 with 4 points/],
  [legacyVtk({ ...BOX, faces: [[0, 1, 8]] }), /uses point 8/],
  [edited(xmlVtk([BOX]), 'Points="8"', 'Points="7"'), /does not hold the 21 values/],
  [edited(xmlVtk([BOX], { format: 'raw' }), 'Points="8"', 'Points="9"'), /claims 192 bytes but should have 216/],
  [edited(xmlVtk([BOX], { format: 'raw', compressor: 'ZLib' }), 'ZLib', 'LZMA'), /LZMA.* is not read/],
  [edited(xmlVtk([BOX]), '"PolyData"', '"ImageData"'), /ImageData/],
  [xmlVtk([BOX]).subarray(0, 300), /not well-formed XML/],
])('refuses a faulty file (%#)', (bytes, message) => expect(() => parseMesh(bytes, 'vtk', 'm.vtk')).toThrow(message));
