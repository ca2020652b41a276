import { expect, it } from 'vitest';
import type { TriangleMesh } from '../../../core/geometry/body.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import { cross, dot, norm, pointAt, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import { bodyAxes } from '../../../core/triangles/axes.ts';
import { outerAndInner } from '../../../core/triangles/pieces.ts';
import { volumeWhere, wallWhere } from '../../../core/triangles/region.ts';
import { planeThrough, sliceOf } from '../../../core/triangles/slice.ts';
import { stitch } from '../../../core/triangles/stitch.ts';
import { weld } from '../../../core/triangles/weld.ts';
import { box, hollowCube } from '../brownian/bodies.ts';

function sum({ vertices, triangles }: TriangleMesh, term: (a: Vec3, b: Vec3, c: Vec3) => number) {
  let total = 0;
  const corner = (at: number) => pointAt(vertices, triangles[at]);
  for (let at = 0; at < triangles.length; at += 3) total += term(corner(at), corner(at + 1), corner(at + 2));
  return total;
}
const area = (mesh: TriangleMesh) => sum(mesh, (a, b, c) => norm(cross(subtract(b, a), subtract(c, a))) / 2);
const volume = (mesh: TriangleMesh) => sum(mesh, (a, b, c) => dot(a, cross(b, c)) / 6);
const closed = ({ vertices, triangles }: TriangleMesh) => stitch(weld(vertices, triangles));

const brick = box(3, 2, 1);
const wall = closed(brick.triangulate());

function condition(text: string) {
  const part = parsePart(text, brick, '--within');
  if (part.kind === 'named') throw new Error(`${text} is no condition.`);
  return part.condition;
}

it.each([
  ['x > 1 and y < 0.5', 1],
  ['x < 0.5 or y < 0.5', 2.25],
  ['x^2 + y^2 < 1', Math.PI / 4],
  ['(x-1)^2 + (y-1)^2 + (z-0.5)^2 < 0.0009', (4 / 3) * Math.PI * 0.03 ** 3],
])('bounds the volume where %s', (text, exact) => {
  const seeds: Vec3[] = exact < 0.01 ? [[1, 1, 0.5]] : [];
  expect(volume(volumeWhere(brick, wall, condition(text), seeds)) / exact).toBeCloseTo(1, exact < 0.01 ? 0.5 : 1.5);
});

it('cuts the wall to a condition', () => {
  expect(area(wallWhere(brick, wall, condition('x < 0.7'), []))).toBeCloseTo(2 + 6 * 0.7, 8);
});

it('slices through the balls, and leaves them out', () => {
  const sites = [0.5, 1.5, 2.4].map((x, j) => ({ centre: [x, j === 1 ? 1.4 : 0.6, 0.4] as Vec3, radius: 0.25 }));
  const slice = sliceOf(brick, wall, planeThrough(brick, wall, sites), { side: 'interior', sites, solid: true });
  expect(area(slice)).toBeCloseTo(6 - 3 * Math.PI * 0.25 ** 2, 1.5);
});

it('finds the spreads of a box along its axes', () => {
  expect(bodyAxes(wall, brick.centre).spreads).toEqual(
    [3, 2, 1].map((side) => expect.closeTo(side / Math.sqrt(12), 12)),
  );
});

it('tells the wall of a cavity from the outer one', () => {
  expect(outerAndInner(closed(hollowCube(0.5).triangulate())).map(volume)).toEqual(
    [1, -0.125].map((v) => expect.closeTo(v, 12)),
  );
});
