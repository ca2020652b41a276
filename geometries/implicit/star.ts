import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Symmetry } from '../../core/geometry/surface.ts';
import {
  add,
  addScaled,
  cross,
  dot,
  norm,
  pointAt,
  scale,
  subtract,
  unit,
  type Vec3,
} from '../../core/geometry/vector.ts';
import { cycled, meridianNormal } from '../formulas/motions.ts';
import type { Chart } from '../shapes/chart.ts';
import type { Field } from './field.ts';
import type { Skin } from './lattice.ts';
import { shiftToAxis } from './symmetry.ts';

type Linear = (vector: Vec3) => Vec3;

interface Moments {
  centre: Vec3;
  spread: Matrix;
}

/** Rays must meet the wall within 60° of its normal, once the body is stretched to be as round as it can be. */
const LEAST_COSINE = 0.5;

/** The centre of mass and the second moments about it, from the tetrahedra between each triangle and one point. */
function moments({ sites, triangles }: Skin): Moments {
  const origin = sites[0].point;
  const second = new Float64Array(9);
  let [volume, first]: [number, Vec3] = [0, [0, 0, 0]];
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((site) => subtract(sites[site].point, origin));
    const [weight, sum] = [dot(a, cross(b, c)), add(a, add(b, c))];
    volume += weight;
    first = addScaled(first, weight / 4, sum);
    for (const p of [a, b, c, sum])
      for (let k = 0; k < 9; k++) second[k] += (weight * p[k % 3] * p[Math.floor(k / 3)]) / 20;
  }
  const shift = scale(first, 1 / volume);
  const central = second.map((value, k) => value / volume - shift[k % 3] * shift[Math.floor(k / 3)]);
  return { centre: add(origin, shift), spread: Matrix.from1DArray(3, 3, central) };
}

/** The skin is symmetric only roughly, so its moments are averaged over a symmetry of the wall in axes cycled by `shift`. */
function symmetrised({ centre, spread }: Moments, { rotation, mirrorAzimuth, mirrorZ }: Symmetry, shift = 0): Moments {
  const mirror = (normal: Vec3): Matrix =>
    Matrix.eye(3).sub(Matrix.columnVector(normal).mmul(Matrix.rowVector(normal)).mul(2));
  // Averages over a half turn and then over a swap of x and y leave what any higher rotation leaves.
  const motions = [
    ...(mirrorZ ? [Matrix.diag([1, 1, -1])] : []),
    ...(mirrorAzimuth === undefined ? [] : [mirror(meridianNormal(mirrorAzimuth))]),
    ...(rotation > 1 ? [Matrix.diag([-1, -1, 1])] : []),
    ...(rotation > 2 ? [Matrix.diag([1, -1, 1]), mirror(meridianNormal(Math.PI / 4))] : []),
  ];
  let column = Matrix.columnVector(centre);
  const axes = [...cycled([0, 1, 2], 3 - shift)];
  for (const motion of motions.map((upright) => upright.selection(axes, axes))) {
    column = motion.mmul(column).add(column).div(2);
    spread = motion.mmul(spread).mmul(motion).add(spread).div(2);
  }
  return { centre: pointAt(column.to1DArray(), 0), spread };
}

/** The square root of a positive matrix, and its inverse. */
function squareRoots(spread: Matrix): [Linear, Linear] {
  const { eigenvectorMatrix: axes, realEigenvalues } = new EigenvalueDecomposition(spread, { assumeSymmetric: true });
  const power = (exponent: number): Linear => {
    const entries = axes
      .mmul(Matrix.diag(realEigenvalues.map((value) => value ** exponent)))
      .mmul(axes.transpose())
      .to1DArray();
    const [x, y, z] = [0, 1, 2].map((row) => pointAt(entries, row));
    return (vector) => [dot(x, vector), dot(y, vector), dot(z, vector)];
  };
  return [power(0.5), power(-0.5)];
}

/**
 * A chart along rays from the centre, if they all meet the wall squarely. The rays are stretched like the body's
 * ellipsoid of inertia, so an ellipsoid gets its usual angles. Such a chart needs far fewer patches than a mesh.
 */
export function starChart(field: Field, skin: Skin, symmetry: Symmetry): Chart | undefined {
  // With its poles on the axis of a body of revolution, the chart has any joins of the level along its own lines.
  const shift = shiftToAxis(field, skin);
  const averaged = symmetrised(moments(skin), symmetry);
  const { centre, spread } =
    shift === 0 ? averaged : symmetrised(averaged, { rotation: Infinity, mirrorZ: false }, shift);
  const [stretch, shrink] = squareRoots(spread);
  const rays = skin.sites.map(({ point }) => shrink(subtract(point, centre)));
  if (!skin.sites.every(({ normal }, k) => dot(unit(rays[k]), unit(stretch(normal))) > LEAST_COSINE)) return undefined;
  const nearest = rays.reduce((least, ray) => Math.min(least, norm(ray)), Infinity);
  return (theta, phi) => {
    const direction = stretch(
      cycled([Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)], 3 - shift),
    );
    const along = (t: number): number => field.at(addScaled(centre, t, direction));
    // Short steps, as the level may change sign again beyond the bounds.
    let [inner, outer] = [0, 0.95 * nearest];
    let [inside, outside] = [NaN, along(outer)];
    for (; outside < 0; outside = along(outer)) [inner, inside, outer] = [outer, outside, 1.08 * outer];
    return field.root(centre, direction, inner, inner === 0 ? along(0) : inside, outer, outside);
  };
}
