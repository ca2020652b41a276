import type { AbsorptionProblem } from '../../absorption/problem.ts';
import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { add, addScaled, dot, norm, pointAt, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import { quote } from '../../text/quote.ts';
import { carve, type Piece, REFLECTING } from './carve.ts';
import { areaNormal, type Facets, packFacets, type Site, toUnits, type Triangle, wallTriangles } from './facets.ts';
import { Wall } from './wall.ts';

/** The absorbers of a problem, and where its paths start. */
export interface Placed extends Pick<
  AbsorptionProblem,
  'side' | 'sites' | 'radii' | 'reactivities' | 'absorb' | 'diffusivity'
> {
  /** The sites' centres, already checked as for a solver. */
  readonly points: readonly Vec3[];
  /** A point of the region or its boundary. Default: a uniform start, or outside a body one from far away. */
  readonly from?: Vec3;
}

/** The pieces of the wall that absorb. */
export interface Lining {
  /** A part absorbs, which no ball bounds as it does a window. */
  readonly hasPart: boolean;
  readonly absorbing: Facets;
  /** If any absorbs in part: the same pieces, and then those that reflect. */
  readonly whole?: Facets;
  /** For each piece, the number of its absorber, or `REFLECTING`. */
  readonly owners: Int32Array;
}

/** What a worker needs besides the body, in the facets' units. */
export interface Course {
  readonly facets: Facets;
  /** What they enclose. */
  readonly volume: number;
  readonly sites: readonly Site[];
  readonly balls: boolean;
  /** For each site and then the part: κ/D, and its radius or the like. */
  readonly absorbers: readonly { readonly rate: number; readonly size: number }[];
  readonly lining?: Lining;
  readonly from?: Vec3;
  /** Outside a body: the radius of a sphere around it. */
  readonly launch?: number;
}

/** The launch sphere over the least one about the centre. */
const LAUNCH = 1.1;
/** A part of less area than this is the rounding along an edge. */
const LEAST_AREA = 1e-8;
/** A start on the wall is put this far inside. */
const INSET = 1e-7;

/** A start that is on the facets, or between them and a curved wall, is moved just inside them. */
function insideFacets(wall: Wall, triangles: readonly Triangle[], start: Vec3): Vec3 {
  const gap = wall.distance(...start);
  const [foot, normal, [a, b, c]] = [pointAt(wall.foot, 0), wall.normal(wall.facet), triangles[wall.facet]];
  if (gap > INSET && dot(subtract(start, foot), normal) < 0.9 * gap) return start;
  // Away from the facet's sides, where another facet may stand.
  const inward = subtract(scale(add(add(a, b), c), 1 / 3), foot);
  return addScaled(addScaled(foot, Math.min(1, (100 * INSET) / norm(inward)), inward), -INSET, normal);
}

function liningOf(pieces: readonly Piece[], hasPart: boolean, reactive: boolean): Lining {
  const absorbing = pieces.filter(({ owner }) => owner !== REFLECTING);
  const all = reactive ? absorbing.concat(pieces.filter(({ owner }) => owner === REFLECTING)) : absorbing;
  const pack = (some: readonly Piece[]): Facets => packFacets(some.map(({ triangle }) => triangle));
  const owners = Int32Array.from(all, ({ owner }) => owner);
  return { hasPart, absorbing: pack(absorbing), whole: reactive ? pack(all) : undefined, owners };
}

export function buildCourse(domain: Domain, placed: Placed): Course {
  const { side, points, radii, absorb, diffusivity } = placed;
  const balls = placed.sites === 'balls';
  const sites = points.map((point, j): Site => ({ centre: toUnits(domain, point), radius: radii[j] / domain.length }));
  const { triangles, volume } = wallTriangles(domain, side, sites, balls);
  const facets = packFacets(triangles);
  const wall = new Wall(facets);
  const rateOf = (reactivity: number): number => (reactivity * domain.length) / diffusivity;
  const absorbers = sites.map(({ radius }, j) => ({ rate: rateOf(placed.reactivities[j]), size: Math.min(1, radius) }));
  const pieces = balls && !absorb ? undefined : carve(domain, wall, triangles, balls ? [] : sites, absorb?.part);
  if (pieces && absorb) {
    const own = balls ? 0 : sites.length;
    const area = pieces.reduce(
      (sum, { triangle, owner }) => sum + (owner === own ? norm(areaNormal(triangle)) / 2 : 0),
      0,
    );
    if (area < LEAST_AREA)
      throw new InputError(
        `--absorb ${quote(absorb.part.text)} is empty: no piece of the wall is left in it. Widen it.`,
      );
    const thickness = (3 * domain.length ** 2) / domain.area;
    absorbers.push({ rate: rateOf(absorb.reactivity), size: Math.min(Math.sqrt(area / Math.PI), thickness) });
  }
  const first = balls ? sites.length : 0;
  const numbered = pieces?.map((piece) =>
    piece.owner === REFLECTING ? piece : { ...piece, owner: first + piece.owner },
  );
  const reactive = absorbers.slice(first).some(({ rate }) => rate < Infinity);
  const furthest = (): number => triangles.reduce((most, corners) => Math.max(most, ...corners.map(norm)), 0);
  return {
    ...{ facets, volume, sites, balls, absorbers },
    lining: numbered && liningOf(numbered, absorb !== undefined, reactive),
    from: placed.from && insideFacets(wall, triangles, toUnits(domain, placed.from)),
    launch: side === 'exterior' ? LAUNCH * furthest() : undefined,
  };
}
