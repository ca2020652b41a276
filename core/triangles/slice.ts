import type { Body, TriangleMesh } from '../geometry/body.ts';
import type { Side } from '../geometry/side.ts';
import { addScaled, cross, distance, dot, norm, subtract, toPoints, unit, type Vec3 } from '../geometry/vector.ts';
import { along, bodyAxes, combine, frameOf, type Axes } from './axes.ts';
import { clip } from './clip.ts';
import { subdivide } from './subdivide.ts';

export interface Ball {
  readonly centre: Vec3;
  readonly radius: number;
}

/** A plane through `origin`, spanned by the first two axes. */
export interface Plane {
  readonly origin: Vec3;
  readonly axes: Axes;
}

/** Planes are tried through every three of so many balls. */
const MOST_ANCHORS = 12;
/** Directions closer than this, in radians, span no plane. */
const PARALLEL = 1e-3;
/** About so many square cells cover a slice's rectangle. */
const CELLS = 1600;
/** A slice of the outside reaches this share of the body's width beyond it. */
const OUTSIDE = 0.3;
/** Longest edge over its distance from a site: fields there vary as 1/r. */
const GRADING = 0.45;
/** Toward a site, edges shrink to no less than this share of the even ones, which is about a pixel. */
const FINEST = 1 / 8;

/** The plane through three balls' centres that cuts the most others. Fewer balls leave room for the body's axes. */
export function planeThrough(body: Body, wall: TriangleMesh, balls: readonly Ball[]): Plane {
  const { axes } = bodyAxes(wall, body.centre);
  const anchors = [...balls.slice(0, MOST_ANCHORS).map(({ centre }) => centre)];
  const spanned = (origin: Vec3, directions: readonly Vec3[]): Plane => {
    const [first, ...rest] = [...directions.filter((d) => norm(d) > PARALLEL * body.length), ...axes].map(unit);
    const normal = unit(rest.map((other) => cross(first, other)).find((product) => norm(product) > PARALLEL)!);
    const level = axes.find((axis) => Math.abs(dot(axis, normal)) < Math.SQRT1_2)!;
    return { origin, axes: frameOf(unit(addScaled(level, -dot(level, normal), normal)), normal) };
  };
  const through = (points: readonly Vec3[]): Plane =>
    spanned(
      points[0],
      points.map((point) => subtract(point, points[0])),
    );
  if (anchors.length < 3) return through([...anchors, body.centre]);
  const offset = ({ origin, axes }: Plane, point: Vec3): number => Math.abs(dot(subtract(point, origin), axes[2]));
  // Among planes that cut equally many, the one nearest the centre shows the most of the body.
  const merit = (plane: Plane): number =>
    balls.filter(({ centre, radius }) => offset(plane, centre) <= radius).length -
    offset(plane, body.centre) / distance(...body.bounds);
  const planes = anchors.flatMap((a, i) =>
    anchors.slice(0, i).flatMap((b, j) => anchors.slice(0, j).map((c) => through([a, b, c, body.centre]))),
  );
  return planes.reduce((best, plane) => (merit(plane) > merit(best) ? plane : best));
}

/** Edges of `even` length that shrink toward the sites. */
export const gradedToward =
  (sites: readonly Ball[], even: number) =>
  (point: Vec3): number =>
    sites.reduce(
      (least, { centre, radius }) =>
        Math.min(least, Math.max(FINEST * even, GRADING * radius, GRADING * distance(point, centre))),
      even,
    );

/**
 * Triangles on the part of a plane that lies on one side of the wall, graded toward the sites.
 * @param solid The sites are balls, and are left out.
 */
export function sliceOf(
  body: Body,
  wall: TriangleMesh,
  { origin, axes }: Plane,
  { side, sites, solid }: { readonly side: Side; readonly sites: readonly Ball[]; readonly solid: boolean },
): TriangleMesh {
  const flat = toPoints(wall.vertices).map((point) => along(axes, subtract(point, origin)));
  const [low, high] = [Math.min, Math.max].map((extreme) =>
    [0, 1].map((c) => flat.reduce((most, point) => extreme(most, point[c]), flat[0][c])),
  );
  const [width, height] = [high[0] - low[0], high[1] - low[1]];
  const margin = (side === 'exterior' ? OUTSIDE : 1 / CELLS) * Math.max(width, height);
  const corners = [0, 1, 2, 3].flatMap((k) => {
    const [u, v] = [k & 1, k >> 1].map((far, c) => (far ? high[c] + margin : low[c] - margin));
    return addScaled(origin, 1, combine(axes, [u, v, 0]));
  });
  const sheet = { vertices: Float64Array.from(corners), triangles: Uint32Array.of(0, 1, 3, 0, 3, 2) };
  const diagonal = Math.sqrt((2 * (width + 2 * margin) * (height + 2 * margin)) / CELLS);
  const sign = side === 'exterior' ? -1 : 1;
  const region = clip(subdivide(sheet, gradedToward(sites, diagonal)), (point) => sign * body.signedDistance(point), 2);
  const depth = (point: Vec3): number =>
    sites.reduce((most, { centre, radius }) => Math.max(most, radius - distance(point, centre)), -Infinity);
  return solid && sites.length > 0 ? clip(region, depth, 4) : region;
}
