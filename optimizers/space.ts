import { addScaled, cross, distance, flatten, subtract, type Vec3 } from '../core/geometry/vector.ts';
import type { Random } from '../core/random.ts';
import type { Space } from './optimizer.ts';

/** The distance between neighbouring sites when they are spread evenly: the unit of every step. */
export const spacing = ({ body, sites, count }: Space): number =>
  sites === 'surface' ? Math.sqrt(body.area / Math.max(count, 4)) : body.length / Math.cbrt(count);

/** What a relative tolerance is relative to. */
export const energyScale = (space: Space, energy: number): number => Math.max(Math.abs(energy), space.energyUnit);

export const randomSite = ({ body, sites, clearance }: Space, random: Random): Vec3 =>
  sites === 'surface' ? body.sampleWall(random) : body.sample(random, clearance);

/** Uniform sites, except that very close pairs, which only make the first steps stiff, are drawn again. */
export function randomPlacement(space: Space, random: Random): Float64Array {
  const gap = 0.55 * spacing(space);
  const sites: Vec3[] = [];
  while (sites.length < space.count) {
    let site = randomSite(space, random);
    for (let tries = 0; tries < 8 && sites.some((other) => distance(site, other) < gap); tries++) {
      site = randomSite(space, random);
    }
    sites.push(site);
  }
  return flatten(sites);
}

/** The end of a move, made feasible: it is shortened before a wall that repels, and slides along any other. */
export function feasibleMove({ body, sites, clearance, wallRepels }: Space, from: Vec3, move: Vec3): Vec3 {
  for (let share = 1; share > 0.01; share /= 2) {
    const to: Vec3 = [from[0] + share * move[0], from[1] + share * move[1], from[2] + share * move[2]];
    if (sites === 'surface') return body.nearest(to).point;
    if (body.contains(to, clearance)) return to;
    if (wallRepels) continue;
    const wall = body.nearest(to);
    const inside = addScaled(wall.point, -clearance - 1e-9 * body.length, wall.normal);
    if (body.contains(inside)) return inside;
  }
  return from;
}

/** The sites' indices, grouped by radius. */
export function interchangeable({ count, radii }: Space): number[][] {
  const groups = new Map<number, number[]>();
  for (let j = 0; j < count; j++) {
    const radius = radii?.[j] ?? 0;
    if (!groups.get(radius)?.push(j)) groups.set(radius, [j]);
  }
  return [...groups.values()];
}

/** One radius for each site, from one for all or one each. */
export const siteRadii = (radii: readonly number[] | undefined, count: number): readonly number[] | undefined =>
  radii?.length === 1 ? Array<number>(count).fill(radii[0]) : radii;

/** Rodrigues's rotation of a site about a unit axis through `centre`. */
export function turn(site: Vec3, centre: Vec3, axis: Vec3, angle: number): Vec3 {
  const swing = cross(axis, subtract(site, centre));
  return addScaled(addScaled(site, Math.sin(angle), swing), 1 - Math.cos(angle), cross(axis, swing));
}
