import type { Vec3 } from './vector.ts';

/** `compute`, which is not repeated for a point among the last `size` or so. It gets a copy of the point. */
export function cachedByPoint<T>(size: number, compute: (point: Vec3) => T): (point: Vec3) => T {
  const known = new Map<number, { point: Vec3; value: T }>();
  return (asked) => {
    const x = asked[0], y = asked[1], z = asked[2]; // prettier-ignore
    const key = x + Math.PI * y + Math.E * z;
    const found = known.get(key);
    if (found && found.point[0] === x && found.point[1] === y && found.point[2] === z) return found.value;
    if (known.size >= size) known.clear();
    const point: Vec3 = [x, y, z];
    const value = compute(point);
    known.set(key, { point, value });
    return value;
  };
}
