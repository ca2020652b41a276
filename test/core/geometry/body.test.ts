import { describe, expect, it } from 'vitest';
import { openBody, shareBody } from '../../../core/geometry/domain.ts';
import { addScaled, cross, distance, dot, norm, pointAt, subtract } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { cubes, mapped, shape } from '../../shapes.ts';

const inBox = (random, low, high) => [0, 1, 2].map(() => low + (high - low) * random());

describe('a curved body', () => {
  const torus = shape('torus', 1, 0.4);

  it('has the volume, area and axis of a round torus', () => {
    expect(torus.volume).toBeCloseTo(2 * Math.PI ** 2 * 0.16, 13);
    expect(torus.area).toBeCloseTo(4 * Math.PI ** 2 * 0.4, 12);
    expect(torus.rotationAxes.map((axis) => Math.abs(axis[2]))).toEqual([expect.closeTo(1, 12)]);
  });

  it('gives the signed distance of a round torus, in a copy for a worker too', () => {
    const [random, copy] = [createRandom(1), openBody(structuredClone(shareBody(torus)))];
    for (let i = 0; i < 1000; i++) {
      const point = inBox(random, -1.6, 1.6);
      const exact = Math.hypot(Math.hypot(point[0], point[1]) - 1, point[2]) - 0.4;
      expect(copy.signedDistance(point)).toBeCloseTo(exact, 12);
      expect(copy.contains(point, 0.1)).toBe(exact < -0.1);
    }
  });

  it('finds the nearest point to rounding, also between walls that almost touch', () => {
    const [shell, random] = [shape('shell', 0.99), createRandom(2)];
    for (let i = 0; i < 1000; i++) {
      const point = addScaled(shell.sampleWall(random), 0.02, inBox(random, -1, 1));
      expect(shell.signedDistance(point)).toBeCloseTo(Math.abs(norm(point) - 0.995) - 0.005, 13);
      const query = inBox(random, -1.6, 1.6);
      const { point: foot, normal, signedDistance } = torus.nearest(query);
      expect(distance(addScaled(foot, signedDistance, normal), query)).toBeLessThan(1e-12);
    }
  });

  it.each([['ellipsoid'], ['bloodcell'], ['blob'], ['shell', 0.8], ['torus', 1, 0.4]])(
    'tells from bounds what the exact distance would, in the %s',
    (...spec) => {
      const [body, random] = [shape(...spec), createRandom(spec[0])];
      for (let i = 0; i < 1500; i++) {
        const point = i % 2 ? inBox(random, -1.7, 1.7) : addScaled(body.sampleWall(random), 0.05, inBox(random, -1, 1));
        const exact = body.signedDistance(point);
        for (const depth of [-0.3, -0.02, 0, 0.02, 0.3, -exact - 1e-6, -exact + 1e-6])
          expect(body.contains(point, depth)).toBe(exact < -depth);
      }
    },
  );

  it.each(['ellipsoid', 'bloodcell', 'blob'])('returns from along the normal to the same point of the %s', (name) => {
    const [body, random] = [shape(name), createRandom(name)];
    const nearPoles = [0, 1e-9, 1e-6, 1e-3].map(
      (x) => body.nearest([x, -2 * x, name === 'bloodcell' ? 0.15 : 1.05]).point,
    );
    for (const point of [...nearPoles, ...Array.from({ length: 300 }, () => body.sampleWall(random))]) {
      const { normal, signedDistance } = body.nearest(point);
      expect(Math.abs(signedDistance)).toBeLessThan(1e-12);
      const back = body.nearest(addScaled(point, -0.03, normal));
      expect(back.signedDistance).toBeCloseTo(-0.03, 12);
      expect(distance(back.point, point)).toBeLessThan(1e-7);
    }
  });

  it('gives the principal curvatures of a torus and of a pole', () => {
    const { values, directions } = torus.curvature([0, 0.5, 0]);
    expect(values).toEqual([expect.closeTo(1 / 0.6, 8), expect.closeTo(-2.5, 8)]);
    expect(Math.abs(directions[0][0])).toBeCloseTo(1, 8);
    expect(shape('ellipsoid', 2, 1, 3).curvature([0, 0, 4]).values).toEqual([
      expect.closeTo(-0.75, 4),
      expect.closeTo(-3, 4),
    ]);
  });

  it('finds an axis and a centre that nobody declared', () => {
    const moved = mapped(shape('ellipsoid', 2, 1, 1), ([x, y, z]) => [0.6 * x - 0.8 * y + 5, 0.8 * x + 0.6 * y, z - 3]);
    expect(distance(moved.centre, [5, 0, -3])).toBeLessThan(1e-12);
    expect(moved.rotationAxes.map((axis) => Math.abs(dot(axis, [0.6, 0.8, 0])))).toEqual([expect.closeTo(1, 10)]);
    expect(shape('ellipsoid').rotationAxes).toHaveLength(0);
    expect(shape('ellipsoid', 1, 1, 1).rotationAxes).toHaveLength(3);
  });

  it('samples the volume and the wall uniformly', () => {
    const random = createRandom(2);
    const meanRadius = (draw) =>
      Array.from({ length: 20000 }, draw).reduce((sum, [x, y]) => sum + Math.hypot(x, y), 0) / 20000;
    // R + r²/4R in the volume and R + r²/2R on the wall, within four standard errors.
    expect(Math.abs(meanRadius(() => torus.sample(random)) - 1.04)).toBeLessThan(0.006);
    expect(Math.abs(meanRadius(() => torus.sampleWall(random)) - 1.08)).toBeLessThan(0.008);
  });

  it('triangulates with outward faces that enclose its volume', () => {
    const blob = shape('blob');
    const { vertices, triangles } = blob.triangulate(20000);
    let volume = 0;
    for (let t = 0; t < triangles.length; t += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(vertices, triangles[t + k]));
      volume += dot(a, cross(b, c)) / 6;
    }
    expect(volume / blob.volume).toBeCloseTo(1, 2);
  });
});

describe('a polyhedron', () => {
  // Concave edges and a saddle corner, where the nearest face alone gives the wrong sign.
  const cells = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const toCell = (point, cell) =>
    norm(
      subtract(
        point,
        point.map((x, c) => Math.min(cell[c] + 1, Math.max(cell[c], x))),
      ),
    );

  it.each([false, true])('tells inside from outside at edges and corners (triangles: %s)', (triangles) => {
    const [body, random] = [cubes(cells, { cuts: 2, triangles }), createRandom(3)];
    const all = Array.from({ length: 64 }, (_, i) => [(i % 4) - 1, ((i >> 2) % 4) - 1, (i >> 4) - 1]);
    const empty = all.filter((cell) => !cells.map(String).includes(String(cell)));
    expect(body.volume).toBeCloseTo(4, 13);
    for (let i = 0; i < 2000; i++) {
      const point = inBox(random, -0.5, 2.5);
      const [outside, inside] = [cells, empty].map((set) => Math.min(...set.map((cell) => toCell(point, cell))));
      expect(body.signedDistance(point)).toBeCloseTo(outside - inside, 12);
    }
  });
});
