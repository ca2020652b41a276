import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cross, dot, norm, subtract } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';
import { meshSurface } from '../../../geometries/mesh/index.ts';
import { scratchFiles } from '../files.ts';
import { cuboid, prism, ring, ringVolume, together, triangulated, turned } from '../solids.ts';
import { spine, stlText } from '../spines.ts';

const write = scratchFiles();
const CUBE = cuboid();
const load = (mesh, options = { repair: true }) =>
  loadDomain({ kind: 'mesh', vertices: mesh.vertices, faces: mesh.faces }, options);
const inspect = async (mesh, options?) => inspectDomain(await load(mesh, options));
const moved = (mesh, move) => ({ ...mesh, vertices: mesh.vertices.map(move) });
const without = (mesh, ...gone) => ({ ...mesh, faces: mesh.faces.filter((_, f) => !gone.includes(f)) });
const inverted = (mesh) => ({ ...mesh, faces: mesh.faces.map((face) => face.toReversed()) });
const extended = (mesh, vertices, ...faces) => ({
  vertices: [...mesh.vertices, ...vertices],
  faces: [...mesh.faces, ...faces],
});
const welded = ({ vertices, faces }) => ({
  vertices,
  faces: faces.map((face) => face.map((k) => vertices.findIndex((point) => String(point) === String(vertices[k])))),
});
const outline = (text) => text.split(' ').map((point) => point.split(',').map(Number));
const areas = ({ parts }) =>
  Object.fromEntries(
    parts
      .filter(({ name }) => !['outer', 'all', 'obstacles'].includes(name))
      .map(({ name, area }) => [name, Number(area.toFixed(9))]),
  );

/** The saved mesh must be the same body, and need no repair. */
async function expectReadsBack(domain) {
  const { fileName, text } = domain.surface.repairedMesh();
  const back = await loadDomain(write(fileName, text));
  expect(inspectDomain(back)).toMatchObject({ repairs: [], genus: domain.surface.genus });
  expect(back.volume / domain.volume).toBeCloseTo(1, 10);
  expect(areas(back)).toEqual(areas(domain));
}

describe('without --repair, removes', () => {
  const tip = [-1, -1, 0.5];
  // The side x = 0 with a ridge from vertex 0 to vertex 3, whose two slopes have their own vertices at the foot.
  const foot = [0, 0.5, 0.5];
  const fold = '0 1 8,1 3 8,0 8 10,8 3 10,3 2 9,2 0 9,3 9 10,9 0 10'
    .split(',')
    .map((face) => face.split(' ').map(Number));
  test.each([
    ['a fin of one face', extended(CUBE, [tip], [0, 1, 8])],
    ['a fin of two faces', extended(CUBE, [tip], [0, 1, 8], [1, 0, 8])],
    ['a fin inside the body', extended(CUBE, [[0.5, 0.5, 0.5]], [0, 1, 8], [1, 0, 8])],
    ['a fin on a fin', extended(CUBE, [tip, [-2, 0, 2], [0, -2, 2]], [0, 1, 8], [1, 8, 9], [1, 8, 10])],
    [
      'a fin whose sides are cut differently',
      extended(
        CUBE,
        [
          [-1, -1, 0],
          [-1, -1, 1],
        ],
        [0, 1, 9],
        [0, 9, 8],
        [1, 0, 8],
        [1, 8, 9],
      ),
    ],
    ['a fold in a closed mesh', extended(without(CUBE, 0), [foot, foot, [-1, 0.5, 0.5]], ...fold)],
    ['a stray face', extended(CUBE, [tip, [-2, 0, 2], [0, -2, 2]], [8, 9, 10])],
    ['the wall between two halves', welded(together(cuboid([0.5, 1, 1]), cuboid([0.5, 1, 1], [0.5, 0, 0])))],
  ])('%s', async (_, mesh) => {
    const domain = await load(mesh, {});
    expect([domain.volume, domain.area]).toEqual([expect.closeTo(1, 12), expect.closeTo(6, 12)]);
    expect(domain.surface.repairs.join()).toMatch(/of no thickness/);
    expect(domain.surface.changes[0]).toMatchObject({ kind: 'removed', patches: [] });
    await expectReadsBack(domain);
  });
});

describe('--repair mends what a refusal offers it for:', () => {
  const ELL = prism(outline('0,0 3,0 3,1 1,1 1,3 0,3'));
  const rod = cuboid([1, 0.5, 0.5], [0.5, 0.25, 0.25]);
  const tube = together(cuboid([3, 3, 1]), cuboid([1, 1, 1], [1, 1, 0]));
  const cells = (text) => welded(together(...outline(text).map((corner) => cuboid([1, 1, 1], corner))));
  const pinched = cells('0,0,0 1,0,0 1,1,0 0,0,1 1,1,1');
  const hook = cells('0,0,0 -1,0,0 -1,0,1 -1,0,2 0,0,2 1,0,2 1,1,2 1,1,1');
  test.each([
    ['a missing side', without(CUBE, 2), 1, /Capped 1 hole with an area of 1 \(16.7%\)/, { holes: 1 }],
    ['two missing sides that meet', without(CUBE, 0, 2), 1, /Capped 1 hole/, { holes: 2 }],
    ['holes that are not convex', without(ELL, 0, 1), 5, /Capped 2 holes/, { holes: 10 }],
    ['a tube with a thick wall, cut at both ends', without(tube, 4, 5, 10, 11), 8, /Capped 2 holes/, { holes: 16 }],
    [
      'overlapping boxes',
      together(CUBE, rod),
      1.125,
      /of 2 closed pieces, which changed the volume by -0.125 \(-11.1%\)/,
    ],
    ['boxes with coplanar sides', together(CUBE, cuboid([1, 1, 1], [0.5, 0, 0])), 1.5, /volume by -0.5/],
    ['boxes face to face', together(CUBE, cuboid([1, 0.5, 0.5], [1, 0.2, 0.3])), 1.25, /volume by 0 /],
    ['the same body twice', together(CUBE, CUBE), 1, /volume by -1 /],
    ['an open tube stuck into a body', together(CUBE, without(rod, 0)), 1.125, /Capped 1 hole.*outer surface/, {}],
    [
      'an obstacle through the wall',
      together(CUBE, inverted(cuboid([0.5, 0.5, 0.5], [0.55, 0.2, 0.2]))),
      1 - 0.45 / 4,
      /outer surface/,
    ],
    [
      'an inner wall',
      without(welded(together(cuboid([0.5, 1, 1]), cuboid([0.5, 1, 1], [0.5, 0, 0]))), 1),
      1,
      /Removed 1 inner wall/,
    ],
    ['a pinched edge', pinched, 5, /Parted the wall/],
    ['a pinched vertex', hook, 8, /Parted the wall at 1 pinched point/],
  ])('%s', async (_, mesh, volume, says, parts = undefined) => {
    await expect(load(mesh, {})).rejects.toThrow(/Add --repair/);
    const domain = await load(mesh);
    // Parting a pinch moves a vertex by 1e-5 of an edge.
    expect(domain.volume).toBeCloseTo(volume, /Parted/.test(says.source) ? 4 : 10);
    expect(domain.surface.repairs.join(' ')).toMatch(says);
    if (parts) expect(areas(domain)).toEqual(parts);
    await expectReadsBack(domain);
  });

  test('bodies that meet in an edge are two, as no molecule can pass', async () => {
    const mesh = cells('0,0,0 1,1,0');
    await expect(load(mesh)).rejects.toThrow(/2 separate bodies.*--piece/);
    expect((await load(mesh, { repair: true, piece: 2 })).volume).toBeCloseTo(1, 4);
  });

  test('an open box that hangs on an edge is no fin, and goes only with --repair', async () => {
    const mesh = welded(together(cuboid([2, 2, 1], [-2, -2, 0]), without(CUBE, 0)));
    await expect(load(mesh, {})).rejects.toThrow(/Add --repair/);
    expect((await inspect(mesh)).repairs.join()).toMatch(/loose sheet \(10 faces\)/);
  });

  test('a cap on a saddle lies between its corners', async () => {
    // The least surface on this rim is symmetric about z = 1, so it leaves the volume at 1.
    const saddle = moved(without(CUBE, 5), ([x, y, z]) => [x, y, z * (1 + 0.2 * (2 * x - 1) * (2 * y - 1))]);
    const { volume, repairs } = await inspect(saddle);
    const bulge = Number(/differs by (\S+)/.exec(repairs.join())[1]);
    expect(Math.abs(volume - 1)).toBeCloseTo(bulge, 3);
    expect(bulge).toBeLessThan(0.2 / 3 + 1e-3);
  });
});

test('a sound mesh is left as it is', async () => {
  const { surface, volume } = await load(ring(9, 5));
  expect(volume).toBeCloseTo(ringVolume(9, 5), 12);
  expect([surface.repairs, surface.changes, surface.repairedMesh]).toEqual([[], undefined, undefined]);
});

test('what --repair cannot mend is refused, and the option is not offered again', async () => {
  await expect(load(without(CUBE, 0, 1, 2, 3, 4))).rejects.toThrow(/encloses no volume/);
  // Two boxes on one base, whose copy is dropped: the sides that lie on each other are neither inner nor outer.
  const stacked = welded(together(CUBE, cuboid([1, 1, 2])));
  await expect(load(stacked)).rejects.toThrow(/--repair cannot mend it, as an inner wall crosses other faces/);
});

test('part names survive a cut, and changes point at the patches that they made', async () => {
  const { vertices, faces } = together(without(CUBE, 0), cuboid([1, 0.5, 0.5], [0.5, 0.25, 0.25]));
  const named = faces.map((corners, f) => ({ corners, parts: f < 5 ? ['cell'] : f === 6 ? ['rod', 'tip'] : ['rod'] }));
  const surface = meshSurface('cell', { format: 'OBJ', vertices: vertices.flat(), faces: named }, { repair: true });
  const back = await loadDomain(write('named.obj', surface.repairedMesh().text));
  expect(areas(back)).toEqual({ cell: 4.75, rod: 1.25, tip: 0.25, holes: 1 });
  const [hole, cut] = surface.changes;
  expect(hole).toMatchObject({ kind: 'hole', point: [0, 0.5, 0.5] });
  expect(hole.patches.map((k) => surface.patches[k].parts)).toEqual([['holes']]);
  expect(cut.patches.length).toBeGreaterThan(4);
  for (const k of cut.patches) expect(surface.patches[k].point(0, 0)[0]).toBeGreaterThan(1 - 1e-9);
});

describe('second-order elements', () => {
  /** A box with its top open and its side x = 1 bowed out by y(1 − y), which adds 1/6. */
  function bowed(origin) {
    const { vertices, faces } = without(cuboid(), 5);
    const middle = (a, b) => vertices.push(vertices[a].map((value, c) => (value + vertices[b][c]) / 2)) - 1;
    const curved = faces.map((corners) => ({
      corners,
      middles: corners.map((a, k) => middle(a, corners[(k + 1) % 4])),
    }));
    const points = vertices.map(([x, y, z]) => [x * (1 + y * (1 - y)) + origin, y, z]);
    return { format: 'Gmsh', vertices: points.flat(), faces: curved };
  }
  const saved = (file) => {
    const { repairs, repairedMesh } = meshSurface('cup', file, { repair: true });
    return { repairs: repairs.join(), path: write(repairedMesh().fileName, repairedMesh().text) };
  };

  test('are capped along their curved sides', async () => {
    const back = await loadDomain(saved(bowed(0)).path);
    expect(inspectDomain(back)).toMatchObject({ repairs: [], mesh: { order: 2 }, volume: expect.closeTo(7 / 6, 10) });
    expect(areas(back).holes).toBeCloseTo(7 / 6, 8);
  });

  test('become flat triangles where they cross', async () => {
    const [first, second] = [bowed(0), bowed(0.3)];
    const shift = (nodes) => nodes.map((k) => k + first.vertices.length / 3);
    const others = second.faces.map(({ corners, middles }) => ({ corners: shift(corners), middles: shift(middles) }));
    const { repairs, path } = saved({
      ...first,
      vertices: [...first.vertices, ...second.vertices],
      faces: [...first.faces, ...others],
    });
    expect(repairs).toMatch(/Replaced 10 curved elements by 320 flat triangles/);
    // Four chords hold 15/16 of a parabola's segment.
    expect((await loadDomain(path)).volume).toBeCloseTo(1.3 + 15 / 16 / 6, 6);
  });
});

test('boxes on a grid unite to the volume of their cells, however they are turned and scaled', async () => {
  const triple = (min, max) => fc.tuple(...Array(3).fill(fc.integer({ min, max })));
  const cases = fc.record({
    boxes: fc.array(fc.tuple(triple(1, 3), triple(0, 2)), { minLength: 2, maxLength: 4 }),
    angle: fc.integer({ min: 0, max: 3 }),
    size: fc.constantFrom(1e-7, 1, 1e4),
  });
  const unites = async ({ boxes, angle, size }) => {
    const holds = (cell) => boxes.some(([sides, low]) => cell.every((x, c) => x >= low[c] && x < low[c] + sides[c]));
    const count = Array.from({ length: 125 }, (_, k) => [k % 5, Math.floor(k / 5) % 5, Math.floor(k / 25)]).filter(
      holds,
    ).length;
    const mesh = moved(together(...boxes.map((box) => cuboid(...box))), (point) =>
      turned(point, angle, 2 * angle).map((x) => size * x),
    );
    const { pieces, obstacles, mesh: summary } = await inspect(mesh, { repair: true, piece: 1 });
    // A box that lies clear inside another is an obstacle.
    fc.pre(obstacles === 0);
    expect(pieces.reduce((sum, { volume }) => sum + volume, 0) / size ** 3).toBeCloseTo(count, 3);
    expect(summary.quality.minAngle).toBeGreaterThan(5);
  };
  await fc.assert(fc.asyncProperty(cases, unites), { seed: 12, numRuns: 40 });
});

test('a ring keeps its genus whichever faces are lost', async () => {
  const whole = triangulated(ring(20, 10));
  const keepsGenus = async (gone) => {
    const domain = await load(without(whole, ...gone));
    expect(domain.surface.genus).toBe(1);
    expect(Math.abs(domain.volume / ringVolume(20, 10) - 1)).toBeLessThan(0.01);
  };
  const lost = fc.array(fc.integer({ min: 0, max: 399 }), { minLength: 30, maxLength: 60 });
  await fc.assert(fc.asyncProperty(lost, keepsGenus), { seed: 13, numRuns: 10 });
});

describe('a spine', () => {
  /** How often triangles wind round a point, by their solid angles. */
  function winding({ vertices, faces }, point) {
    const angles = faces.map((face) => {
      const [a, b, c] = face.map((k) => subtract(vertices[k], point));
      const below = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b);
      return Math.atan2(dot(a, cross(b, c)), below);
    });
    return Math.round(angles.reduce((sum, angle) => sum + angle) / (2 * Math.PI));
  }

  test.each([6, 15, 18])('%i, whose fan crosses its neck, keeps what its wall winds round', async (seed) => {
    const mesh = spine(seed);
    const path = write('spine.stl', stlText(mesh));
    await expect(loadDomain(path)).rejects.toThrow(/intersects itself.*--repair/);
    const domain = await loadDomain(path, { repair: true });
    const random = createRandom('probes', seed);
    const [apex] = mesh.vertices.slice(-1);
    const probes = Array.from({ length: 150 }, () => apex.map((x) => 0.8 * x + 0.1 * (random() - 0.5)));
    const inside = probes.map((point) => winding(mesh, point) > 0);
    expect(new Set(inside).size).toBe(2);
    // Removing slivers may move the wall by a thousandth of the size, past a probe or two.
    expect(probes.filter((point, k) => domain.contains(point) !== inside[k]).length).toBeLessThan(3);
    await expectReadsBack(domain);
  });

  test('that welds into fins loads as it is, with the volume that it had', async () => {
    const mesh = spine(12);
    const cones = mesh.faces
      .map((face) => face.map((k) => mesh.vertices[k]))
      .map(([a, b, c]) => dot(a, cross(b, c)) / 6);
    const domain = await loadDomain(write('fins.stl', stlText(mesh)));
    expect(domain.surface.changes).toHaveLength(mesh.fins);
    expect(domain.volume).toBeCloseTo(
      cones.reduce((sum, cone) => sum + cone),
      7,
    );
  });
});
