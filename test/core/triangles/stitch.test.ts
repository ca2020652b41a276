import { expect, it } from 'vitest';
import { cross, dot, pointAt } from '../../../core/geometry/vector.ts';
import { openEdges, stitch } from '../../../core/triangles/stitch.ts';
import { weld } from '../../../core/triangles/weld.ts';
import { box, named } from '../brownian/bodies.ts';

it.each([
  ['an ellipsoid', () => named('ellipsoid'), 2],
  ['an ellipsoid in metres', () => named('ellipsoid', 25e-9, 20e-9, 10e-9), 2],
  ['a torus', () => named('torus'), 0],
  ['a box', () => box(1, 2, 3), 2],
])('makes one closed surface of %s', (_, create, euler) => {
  const body = create();
  const patches = body.triangulate(5000);
  const mesh = stitch(weld(patches.vertices, patches.triangles));
  const faces = mesh.triangles.length / 3;
  expect(openEdges(mesh)).toEqual([]);
  expect(mesh.vertices.length / 3 - 1.5 * faces + faces).toBe(euler);
  let volume = 0;
  for (let k = 0; k < faces; k++) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(mesh.vertices, mesh.triangles[3 * k + corner]));
    volume += dot(a, cross(b, c)) / 6;
  }
  expect(Math.abs(volume / body.volume - 1)).toBeLessThan(0.01);
});

it('cuts an edge at the vertex across its slit, and keeps values with their vertices', () => {
  const vertices = [0, 0, 0, 2, 0, 0, 1, 1, 0, /* below */ 2, 0, 0, 1, 0, 0.01, 0, 0, 0, 1, -1, 0];
  const welded = weld(vertices, [0, 1, 2, 3, 4, 6, 4, 5, 6], [0, 2, 5, 2, 1, 0, 7]);
  expect([...welded.values!]).toEqual([0, 2, 5, 1, 7]);
  expect(openEdges(welded)).toHaveLength(7);
  expect(openEdges(stitch(welded))).toHaveLength(4);
});
