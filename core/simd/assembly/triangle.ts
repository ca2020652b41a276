// A flat triangle's record holds what the offsets below name; see core/polyhedron/geometry.ts. Side k faces corner k.

import { at, get, set } from './lanes';

export const RECORD = 24;
const NORMAL = 9;
export const CENTROID = 12;
export const RADIUS = 15;
const AREA = 16;
const LENGTHS = 17;
export const NUMBERS = 20;

/** out[k] = the mean of λₖ/r over a triangle, in closed form. The 12 numbers after them are work space. */
export function potentials(out: usize, triangle: usize, x: f64, y: f64, z: f64): void {
  const rays = at(out, 3);
  for (let k = 0; k < 3; k++) {
    const dx = get(triangle, 3 * k) - x;
    const dy = get(triangle, 3 * k + 1) - y;
    const dz = get(triangle, 3 * k + 2) - z;
    set(rays, 4 * k, dx);
    set(rays, 4 * k + 1, dy);
    set(rays, 4 * k + 2, dz);
    set(rays, 4 * k + 3, sqrt(dx * dx + dy * dy + dz * dz));
  }
  const nx = get(triangle, NORMAL);
  const ny = get(triangle, NORMAL + 1);
  const nz = get(triangle, NORMAL + 2);
  const height = abs(get(rays, 0) * nx + get(rays, 1) * ny + get(rays, 2) * nz);
  const twice = 2 * get(triangle, AREA);
  let cosine = get(rays, 3) * get(rays, 7) * get(rays, 11);
  let whole: f64 = 0;
  // ∫ (z − x)/r in the plane is the integral of r·(outward normal) round the sides. Crossed with n, it is this sum.
  let mx: f64 = 0;
  let my: f64 = 0;
  let mz: f64 = 0;
  for (let k = 0; k < 3; k++) {
    const a = at(rays, k == 2 ? 0 : 4 * k + 4);
    const b = at(rays, k == 0 ? 8 : 4 * k - 4);
    const length = get(triangle, LENGTHS + k);
    const inverse = 1 / length;
    const tx = (get(b, 0) - get(a, 0)) * inverse;
    const ty = (get(b, 1) - get(a, 1)) * inverse;
    const tz = (get(b, 2) - get(a, 2)) * inverse;
    const gap = get(a, 0) * (ty * nz - tz * ny) + get(a, 1) * (tz * nx - tx * nz) + get(a, 2) * (tx * ny - ty * nx);
    const along = get(a, 0) * tx + get(a, 1) * ty + get(a, 2) * tz;
    const sum = get(a, 3) + get(b, 3);
    const log = Math.log((sum + length) / max(sum - length, 1e-16 * length));
    const line = 0.5 * ((gap * gap + height * height) * log + (along + length) * get(b, 3) - along * get(a, 3));
    whole += gap * log;
    mx += tx * line;
    my += ty * line;
    mz += tz * line;
    cosine += get(rays, 4 * k + 3) * (get(a, 0) * get(b, 0) + get(a, 1) * get(b, 1) + get(a, 2) * get(b, 2));
    set(out, k, gap * length);
  }
  whole -= 2 * height * Math.atan2(twice * height, cosine);
  const scale = 2 / (twice * twice);
  for (let k = 0; k < 3; k++) {
    const a = at(rays, k == 2 ? 0 : 4 * k + 4);
    const b = at(rays, k == 0 ? 8 : 4 * k - 4);
    const moment = (get(b, 0) - get(a, 0)) * mx + (get(b, 1) - get(a, 1)) * my + (get(b, 2) - get(a, 2)) * mz;
    set(out, k, scale * (get(out, k) * whole - moment));
  }
}
