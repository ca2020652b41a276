import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { cuboid, prism, ring, ringVolume, together, triangulated, turned } from '../solids.ts';

const load = (mesh) => loadDomain({ kind: 'mesh', ...mesh });
const inspect = async (mesh) => inspectDomain(await load(mesh));
const CUBE = triangulated(cuboid());
const withFaces = (mesh, ...faces) => ({ ...mesh, faces: [...mesh.faces, ...faces] });
const moved = (mesh, move) => ({ ...mesh, vertices: mesh.vertices.map(move) });
const exploded = ({ vertices, faces }) =>
  together(...faces.map((face) => ({ vertices: face.map((k) => vertices[k]), faces: [[...face.keys()]] })));

test('coplanar triangles pair up, and the elements are measured as given', async () => {
  const found = await inspect(CUBE);
  expect(found).toMatchObject({ patches: 6, genus: 0, smooth: false, repairs: [], mesh: { faces: 12, vertices: 8 } });
  expect(found.mesh.quality.minAngle).toBeCloseTo(45, 12);
  expect(found.mesh.quality.maxAspectRatio).toBeCloseTo(Math.sqrt(3), 12);
});

test("a triangle's patch collapses at its sharpest corner", async () => {
  const vertices = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 9],
  ];
  const { surface } = await load({
    vertices,
    faces: [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [3, 2, 0],
    ],
  });
  expect(surface.patches.slice(1).map((patch) => patch.point(-1, 0.3))).toEqual(Array(3).fill([0, 0, 9]));
});

describe('mends', () => {
  // The side from vertex 0 to vertex 1 is split, at vertex 8, in only one of its two faces.
  const junction = { vertices: [...CUBE.vertices, [0, 0, 0.3]], faces: [[0, 8, 3], [8, 1, 3], ...CUBE.faces.slice(1)] };
  test.each([
    [
      'flipped faces',
      { ...CUBE, faces: CUBE.faces.map((face, k) => (k < 5 ? face.toReversed() : face)) },
      [/Flipped 5 faces/],
    ],
    ['an inverted mesh', { ...CUBE, faces: CUBE.faces.map((face) => face.toReversed()) }, [/Flipped 12 faces/]],
    ['duplicates', withFaces(CUBE, CUBE.faces[3], CUBE.faces[4].toReversed()), [/2 duplicate faces/]],
    [
      'a duplicate with its own vertices',
      together(CUBE, { vertices: CUBE.vertices, faces: [CUBE.faces[0]] }),
      [/Welded 3/, /1 duplicate/],
    ],
    ['faces with a repeated vertex', withFaces(CUBE, [0, 0, 1], [2, 2, 2]), [/2 zero-area faces/]],
    [
      'a stray face on a line',
      { vertices: junction.vertices, faces: [...CUBE.faces, [0, 8, 1]] },
      [/1 zero-area face/],
    ],
    ['a T-junction', junction, [/1 T-junction/]],
    ['a zero-area face that fills a T-junction', withFaces(junction, [0, 1, 8]), [/1 zero-area face/, /1 T-junction/]],
    [
      'the same in single precision',
      moved(withFaces(junction, [0, 1, 8]), (point) => turned(point, 1, 2).map(Math.fround)),
      [/1 zero-area face/, /1 T-junction/],
    ],
    ['loose faces', exploded(CUBE), [/Welded 28 vertices at the same place/]],
    [
      'small gaps',
      moved(exploded(CUBE), (point, k) => point.map((x, c) => x + 1e-8 * Math.sin(3 * k + c))),
      [/Welded 28 vertices within/],
    ],
  ])('%s', async (_, mesh, repairs) => {
    const found = await inspect(mesh);
    expect(found.volume).toBeCloseTo(1, 6);
    expect(found.repairs).toEqual(repairs.map((pattern) => expect.stringMatching(pattern)));
  });
});

describe('refuses', () => {
  const rename = (mesh, pairs) => ({ ...mesh, faces: mesh.faces.map((face) => face.map((k) => pairs[k] ?? k)) });
  const big = cuboid([5, 5, 5], [-2, -2, -2]);
  test.each([
    [
      'holes',
      { ...CUBE, faces: CUBE.faces.slice(4) },
      /not closed: it has 2 holes with 8 open edges, the first near \(/,
    ],
    [
      'bodies that share an edge',
      rename(together(CUBE, cuboid([1, 1, 1], [-1, -1, 0])), { 14: 0, 15: 1 }),
      /1 non-manifold edge.*near \(0, 0, 0.5\)/,
    ],
    [
      'a pinch',
      rename(together(CUBE, cuboid([1, 1, 1], [1, 1, 1])), { 8: 7 }),
      /1 non-manifold vertex.*near \(1, 1, 1\)/,
    ],
    [
      'a corner pushed through a face',
      moved(CUBE, (point, k) => (k === 7 ? [0.3, 0.4, -1] : point)),
      /intersects itself in \d+ pairs/,
    ],
    [
      'a tetrahedron pressed flat',
      {
        vertices: [
          [0, 0, 0],
          [3, 0, 0],
          [0, 3, 0],
          [1, 1, 0],
        ],
        faces: [
          [0, 2, 1],
          [0, 1, 3],
          [1, 2, 3],
          [2, 0, 3],
        ],
      },
      /encloses no volume/,
    ],
    [
      'a bow tie',
      prism([
        [0, 0],
        [3, 2],
        [3, 0],
        [0, 1],
      ]),
      /intersects itself/,
    ],
    ['overlapping bodies', together(CUBE, cuboid([1, 1, 1], [0.5, 0.4, 0.3])), /2 closed pieces that overlap/],
    ['bodies that overlap only in coplanar faces', together(CUBE, cuboid([1, 1, 1], [0.5, 0, 0])), /overlap/],
    ['the same body twice', together(CUBE, CUBE), /overlap/],
    ['an obstacle on the wall', together(big, cuboid([1, 1, 1], [-2, 0, 0])), /overlap or touch/],
    ['separate bodies', together(big, cuboid([1, 1, 1], [9, 0, 0])), /2 separate bodies, the second near \(9, /],
    ['a body in the hole of a ring', together(ring(12, 6), cuboid([0.1, 0.1, 0.1])), /2 separate bodies/],
    [
      'a piece inside an obstacle',
      together(big, CUBE, cuboid([0.2, 0.2, 0.2], [0.4, 0.4, 0.4])),
      /1 closed piece inside an obstacle/,
    ],
    [
      'a one-sided surface',
      {
        vertices: ring(3, 3)
          .vertices.slice(0, 6)
          .map((p, k) => turned(p, k, k * k)),
        faces: ['012', '023', '034', '045', '051', '124', '235', '341', '452', '513'].map((face) =>
          [...face].map(Number),
        ),
      },
      /only one side/,
    ],
    ['an index past the vertices', withFaces(CUBE, [0, 1, 8]), /faces\[12\] is \[0, 1, 8\]/],
  ])('%s', (_, mesh, message) => expect(load(mesh)).rejects.toThrow(message));

  test('a wall that passes through itself along coincident edges', async () => {
    // A figure of eight, turned about an axis, with a vertex of each strand at the crossing.
    const profile = [
      [3, -1],
      [4, 0],
      [6, 2],
      [6, -2],
      [4, 0],
      [3, 1],
    ];
    const { faces } = ring(5, 6);
    const vertices = [0, 1, 2, 3, 4].flatMap((k) => profile.map(([r, z]) => turned([r, 0, z], 0.4 * Math.PI * k, 0)));
    await expect(load({ vertices, faces })).rejects.toThrow(/intersects itself along edges that coincide/);
  });
});

test('a closed mesh keeps vertices that nearly or exactly coincide apart', async () => {
  // A C whose two tips are a gap apart.
  const clamp = (gap) =>
    prism([
      [0, 0],
      [3, 0],
      [3, 1.5 - gap],
      [2, 1],
      [1, 1],
      [1, 2],
      [2, 2],
      [3, 1.5],
      [3, 3],
      [0, 3],
    ]);
  for (const gap of [1e-9, 0]) {
    const found = await inspect(clamp(gap));
    expect(found).toMatchObject({ genus: 0, repairs: [], mesh: { vertices: 20 } });
    expect(found.volume).toBeCloseTo(7.5, 8);
  }
});

test('closed surfaces inside the wall are obstacles, whichever way they face', async () => {
  const domain = await load(together(cuboid([0.5, 0.5, 0.5], [2, 2, 2]), cuboid([6, 6, 6], [-3, -3, -3]), ring(8, 5)));
  expect(inspectDomain(domain)).toMatchObject({ obstacles: 2, genus: 1 });
  expect(domain.volume).toBeCloseTo(216 - 0.125 - ringVolume(8, 5), 10);
  expect(
    [
      [1, 0, 0],
      [2.2, 2.2, 2.2],
      [0, 0, 0],
    ].map((point) => domain.contains(point)),
  ).toEqual([false, false, true]);
  expect(domain.surface.patches.filter((patch) => !patch.obstacle)).toHaveLength(6);
});

test('a non-planar quadrilateral is split along its shorter diagonal, and that is reported', async () => {
  const found = await inspect(moved(cuboid(), (point, k) => (k === 7 ? [1, 1, 1.6] : point)));
  expect(found.volume).toBeCloseTo(1 + 0.6 / 6, 13);
  expect(found.repairs).toEqual([expect.stringMatching(/Split 1 non-planar face/)]);
});

test('a prism on any star-shaped polygon has the area of the polygon', async () => {
  const matches = async (radii) => {
    const step = (2 * Math.PI) / radii.length;
    const area = radii.reduce((sum, r, k) => sum + (r * radii.at(k - 1) * Math.sin(step)) / 2, 0);
    const perimeter = radii.reduce(
      (sum, r, k) => sum + Math.sqrt(r * r + radii.at(k - 1) ** 2 - 2 * r * radii.at(k - 1) * Math.cos(step)),
      0,
    );
    const found = await inspect(prism(radii.map((r, k) => [r * Math.cos(k * step), r * Math.sin(k * step)])));
    expect(found.volume).toBeCloseTo(area, 10);
    expect(found.area).toBeCloseTo(2 * area + perimeter, 10);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 3, maxLength: 24, size: 'max' }), matches),
    { seed: 7, numRuns: 60 },
  );
});

test('the result does not depend on units, position, or the order and sense of faces', async () => {
  const mesh = triangulated(together(ring(9, 5), cuboid([4, 4, 4], [-2, -2, -2])));
  const angle = fc.integer({ min: 0, max: 12 }).map((k) => k / 2);
  const change = fc.record({
    size: fc.constantFrom(25e-9, 1, 3e7),
    offset: fc.constantFrom(0, 1e4),
    angles: fc.tuple(angle, angle),
    faces: fc.shuffledSubarray(mesh.faces, { minLength: mesh.faces.length }),
    flipEvery: fc.integer({ min: 1, max: 4 }),
    loose: fc.boolean(),
  });
  const isUnchanged = async ({ size, offset, angles, faces, flipEvery, loose }) => {
    const vertices = mesh.vertices.map((point) => turned(point, ...angles).map((x) => size * (x + offset)));
    const changed = { vertices, faces: faces.map((face, k) => (k % flipEvery ? face : face.toReversed())) };
    const found = await inspect(loose ? exploded(changed) : changed);
    expect(found.volume / size ** 3).toBeCloseTo(64 - ringVolume(9, 5), 8);
    expect(found).toMatchObject({ genus: 1, obstacles: 1, patches: 51 });
  };
  await fc.assert(fc.asyncProperty(change, isUnchanged), { seed: 8, numRuns: 30 });
});
