import { createDomain } from '../core/geometry/domain.ts';
import { unfold } from '../core/geometry/symmetry.ts';
import { namedSurface } from '../geometries/shapes/index.ts';

export const shape = (name, ...numbers) => createDomain(namedSurface(name, numbers));

/** The same wall under a map that keeps orientation, with no declared symmetry. */
export function mapped(domain, map = (point) => point) {
  const { patches, symmetry, smooth, genus } = domain.surface;
  const moved = unfold(patches, symmetry).map((patch) => ({
    collapsed: patch.collapsed,
    degree: patch.degree,
    obstacle: patch.obstacle,
    point: (u, v) => map(patch.point(u, v)),
  }));
  return createDomain({ name: 'mapped', patches: moved, smooth, genus });
}

/** The unit ball around a reflecting core. */
export function hollowBall(radius) {
  const surface = namedSurface('ellipsoid', [1, 1, 1]);
  const core = surface.patches.map((patch) => ({
    ...patch,
    obstacle: true,
    point: (u, v) => patch.point(u, -v).map((x) => radius * x),
  }));
  return createDomain({ ...surface, patches: [...surface.patches, ...core] });
}

const blend = (a, b, t) => a.map((value, c) => (value * (1 - t) + b[c] * (1 + t)) / 2);

/** A flat face from three or four corners, anticlockwise from outside. */
export const face = ([a, b, c, d]) => ({
  degree: 1,
  collapsed: d === undefined,
  point: (u, v) => blend(blend(a, d ?? a, v), blend(b, c, v), u),
});

/** The body made of unit cubes at the given integer cells, each square cut into `cuts`² faces or twice as many triangles. */
export function cubes(cells, { cuts = 1, triangles = false, size = [1, 1, 1] } = {}) {
  const filled = new Set(cells.map(String));
  const patches = [];
  for (const cell of cells) {
    for (let side = 0; side < 6; side++) {
      const [axis, up] = [side >> 1, side & 1];
      if (filled.has(String(cell.map((value, c) => value + (c === axis ? 2 * up - 1 : 0))))) continue;
      const corner = (s, t) => {
        const point = [...cell];
        point[axis] += up;
        point[(axis + 2 - up) % 3] += s / cuts;
        point[(axis + 1 + up) % 3] += t / cuts;
        return point.map((value, c) => value * size[c]);
      };
      for (let k = 0; k < cuts * cuts; k++) {
        const [s, t] = [k % cuts, Math.floor(k / cuts)];
        const [a, b, c, d] = [corner(s, t), corner(s + 1, t), corner(s + 1, t + 1), corner(s, t + 1)];
        patches.push(...(triangles ? [face([a, b, c]), face([a, c, d])] : [face([a, b, c, d])]));
      }
    }
  }
  return createDomain({ name: 'cubes', patches, smooth: false, genus: 0 });
}
