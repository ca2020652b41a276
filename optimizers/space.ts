import { addScaled, cross, distance, flatten, subtract, type Vec3 } from '../core/geometry/vector.ts';
import { createRandom, type Random } from '../core/random.ts';
import type { Space } from './optimizer.ts';

/** Draws of a whole placement, and of one site, before giving up. */
const [PLACEMENT_DRAWS, SITE_DRAWS] = [60, 300];
/** A pair closer than this many spacings only makes the first steps stiff, so it is drawn again, so many times. */
const [CLOSE_PAIR, REDRAWS] = [0.55, 8];

export const spacing = ({ feasible }: Pick<Space, 'feasible'>): number => feasible.spacing;

/** What a relative tolerance is relative to. */
export const energyScale = (space: Space, energy: number): number => Math.max(Math.abs(energy), space.energyUnit);

/** What it takes to draw sites. */
type Ground = Pick<Space, 'body' | 'sites' | 'count' | 'clearance' | 'feasible'>;

/** A uniform point of the region, unless that is too small to hit. */
export function randomSite({ body, sites, clearance, feasible: { region, share } }: Ground, random: Random): Vec3 {
  for (let draw = 1; ; draw++) {
    // The region may lie wholly within the clearance.
    const site = sites === 'surface' ? body.sampleWall(random) : body.sample(random, draw * share > 5 ? 0 : clearance);
    if (!region || region.holds(site) || draw >= (share > 0 ? SITE_DRAWS : 1)) return site;
  }
}

function drawSites(space: Ground, random: Random): Float64Array {
  const { feasible } = space;
  const gap = Math.max(CLOSE_PAIR * feasible.spacing, feasible.options.minDistance ?? 0);
  const sites = [...feasible.fixed];
  while (sites.length < feasible.fixed.length + space.count) {
    let site = randomSite(space, random);
    for (let tries = 0; tries < REDRAWS && sites.some((other) => distance(site, other) < gap); tries++) {
      site = randomSite(space, random);
    }
    sites.push(site);
  }
  return flatten(sites.slice(feasible.fixed.length));
}

/** Nearly uniform sites that meet the constraints, or undefined if many draws gave none. */
export function drawPlacement(space: Ground, random: Random): Float64Array | undefined {
  const { feasible, count } = space;
  // A draw of hundreds of crowded sites is dear, and much like the next.
  for (let draw = 0; draw < Math.max(3, PLACEMENT_DRAWS * Math.min(1, 20 / count)); draw++) {
    const x = drawSites(space, random);
    if (!feasible.isLimited || feasible.restore(x, new Float64Array(x.length))) return x;
  }
  return undefined;
}

/** One feasible placement that depends on the constraints alone. A search is refused if there is none. */
export const provenPlacement = (space: Omit<Ground, 'clearance'>): Float64Array | undefined =>
  drawPlacement({ ...space, clearance: 0 }, createRandom('feasible'));

/** Where draws seldom succeed, the one that is known to. */
export const randomPlacement = (space: Ground, random: Random): Float64Array =>
  drawPlacement(space, random) ?? provenPlacement(space) ?? drawSites(space, random);

/** The end of a move, kept in the body: it is shortened before a wall that repels, and slides along any other. */
export function moveInBody(space: Space, from: Vec3, move: Vec3): Vec3 {
  const { body, sites, wallRepels, feasible } = space;
  // Constraints may hold a site nearer to the wall than the clearance, and it must still be able to move.
  const clearance =
    feasible.isLimited && sites === 'volume' && !body.contains(from, space.clearance) ? 0 : space.clearance;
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

/** The sites' indices, grouped by radius and reactivity. */
export function interchangeable({ count, radii, reactivities }: Space): number[][] {
  const groups = new Map<string, number[]>();
  for (let j = 0; j < count; j++) {
    const kind = radii ? `${radii[j]} ${reactivities?.[j]}` : '';
    if (!groups.get(kind)?.push(j)) groups.set(kind, [j]);
  }
  return [...groups.values()];
}

/** One value for each site, from one for all or one each. */
export const forEachSite = (values: readonly number[] | undefined, count: number): readonly number[] | undefined =>
  values?.length === 1 ? Array<number>(count).fill(values[0]) : values;

/** Rodrigues's rotation of a site about a unit axis through `centre`. */
export function turn(site: Vec3, centre: Vec3, axis: Vec3, angle: number): Vec3 {
  const swing = cross(axis, subtract(site, centre));
  return addScaled(addScaled(site, Math.sin(angle), swing), 1 - Math.cos(angle), cross(axis, swing));
}
