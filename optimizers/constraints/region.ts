import type { Body } from '../../core/geometry/body.ts';
import type { Part } from '../../core/geometry/part.ts';
import { add, addScaled, cross, distance, norm, pointAt, scale, subtract, unit } from '../../core/geometry/vector.ts';
import { AXES, type Vec3 } from '../../core/geometry/vector.ts';
import type { Sites } from '../../core/objective.ts';
import { levelOf, type Condition, type Level } from '../../core/text/condition.ts';
import { collectFaces, type Boundary, type Gap } from './boundary.ts';
import type { Constraint, ConstraintFamily, Dyad } from './constraint.ts';

/** Where `--within` lets the free sites be. */
export interface Region extends ConstraintFamily {
  holds(point: Vec3): boolean;
  /** Roughly how far inside a point is. Every symmetry of the region keeps it. */
  depth(point: Vec3): number;
  /** Fields along whose level surfaces a symmetry must move the point. */
  normals(point: Vec3): Vec3[];
  /** For a site that no small step would bring into the region, a point just inside. */
  entry?(point: Vec3): Vec3 | undefined;
}

/** Steps of the differences for a level's first and second derivatives, relative to the body's length. */
const [SLOPE_STEP, BEND_STEP] = [2e-6, 1e-4];
/** Within a step of an edge the differences mix its two faces, so there the step is much shorter. */
const CREASED_STEP = 1e-8;
/** A curvature above this, relative to the body's length, comes from differences across an edge. */
const MOST_BEND = 1e3;
/** A site in a named part stays this far within its rim, so that it belongs to the part whatever the rounding. */
const INSET = 1e-8;
/** The wall lies in a level surface where it is this near to it, relative to the body's length, and this parallel. */
const [LEVEL_GAP, LEVEL_TILT] = [1e-10, 1e-6];

function slopeOf(level: Level, [x, y, z]: Vec3, step: number): Vec3 {
  return [
    (level([x + step, y, z]) - level([x - step, y, z])) / (2 * step),
    (level([x, y + step, z]) - level([x, y - step, z])) / (2 * step),
    (level([x, y, z + step]) - level([x, y, z - step])) / (2 * step),
  ];
}

function comparisonBoundary(
  { level, text, strict }: Extract<Condition, { kind: 'comparison' }>,
  index: number,
  length: number,
  wall?: Body,
): Boundary {
  const creased = /abs|min|max|\?/i.test(text);
  return {
    kind: 'within',
    index,
    creased,
    measure(point) {
      const [value, slope] = [level(point), slopeOf(level, point, (creased ? CREASED_STEP : SLOPE_STEP) * length)];
      const size = norm(slope);
      // With no slope to follow, a point is far inside or hopelessly outside.
      if (!(size > 0 && Number.isFinite(value / size)))
        return { gap: value <= 0 ? Infinity : -Infinity, normal: AXES[0] };
      const [gap, normal] = [-value / size, scale(slope, -1 / size)];
      // With <= or >=, a face of the wall on which the level is 0 belongs to the region, and nothing holds a window on it.
      const isAlong =
        wall &&
        !strict &&
        Math.abs(gap) < LEVEL_GAP * length &&
        norm(cross(normal, wall.nearest(point).normal)) < LEVEL_TILT;
      return { gap: isAlong ? Infinity : gap, normal };
    },
    bend(point) {
      const [step, size] = [BEND_STEP * length, norm(slopeOf(level, point, SLOPE_STEP * length))];
      const along = (v: Vec3): number =>
        (2 * level(point) - level(addScaled(point, step, v)) - level(addScaled(point, -step, v))) / (step ** 2 * size);
      // An entry h off the diagonal is h/2 times the dyad of a + b, less that of a − b.
      const dyads = AXES.flatMap((a, k): Dyad[] => {
        const [sum, difference] = [add(a, AXES[(k + 1) % 3]), subtract(a, AXES[(k + 1) % 3])];
        const half = (along(sum) - along(difference)) / 8;
        return [
          [along(a), a],
          [half, sum],
          [-half, difference],
        ];
      });
      return dyads.every(([value]) => Math.abs(value) * length < MOST_BEND) ? dyads : [];
    },
  };
}

/** @param wall The body, if the sites lie on its wall. */
function conditionRegion(whole: Condition, length: number, wall?: Body): Region {
  const boundaries = new Map<Condition, Boundary>();
  /** The comparisons that bind a point: all those of an `and`, and of an `or` the term with the most room. */
  const binding = (condition: Condition, point: Vec3): (Gap & { boundary: Boundary })[] => {
    if (condition.kind === 'comparison') {
      const boundary = boundaries.get(condition) ?? comparisonBoundary(condition, boundaries.size + 1, length, wall);
      boundaries.set(condition, boundary);
      const { gap, normal } = boundary.measure(point, 0);
      return [{ boundary, gap, normal }];
    }
    const terms = condition.terms.map((term) => binding(term, point));
    return condition.kind === 'and' ? terms.flat() : terms.reduce((a, b) => (leastGap(b) > leastGap(a) ? b : a));
  };
  return {
    holds: (point) => levelOf(whole, point) <= 0,
    depth: (point) => Math.min(length, leastGap(binding(whole, point))),
    normals: (point) => binding(whole, point).flatMap(({ gap, normal }) => (Number.isFinite(gap) ? [normal] : [])),
    collect(x, reach, out) {
      for (let site = 0; 3 * site < x.length; site++) {
        const point = pointAt(x, site);
        for (const found of binding(whole, point)) collectFaces(found.boundary, site, point, reach, length, out, found);
      }
    },
  };
}

const leastGap = (gaps: readonly Gap[]): number => gaps.reduce((least, { gap }) => Math.min(least, gap), Infinity);

/** A named part of the wall. Its gap is the straight distance to the rest of the wall. */
function namedRegion(name: string, body: Body): Region {
  const inset = INSET * body.length;
  const locate = (point: Vec3): { own: Vec3; middle: Vec3; rest?: Vec3; inside: boolean } => {
    const { point: own, middle } = body.nearestIn(point, name) as { point: Vec3; middle: Vec3 };
    const rest = body.nearestIn(point, name, false)?.point;
    return { own, middle, rest, inside: !rest || distance(point, rest) > distance(point, own) + 0.1 * inset };
  };
  const boundary: Boundary = {
    kind: 'within',
    index: 1,
    creased: true,
    measure(point) {
      const { own, rest, inside } = locate(point);
      if (!rest) return { gap: Infinity, normal: AXES[0] };
      if (inside) return { gap: distance(own, rest) - inset, normal: unit(subtract(own, rest)) };
      return { gap: -distance(point, own) - inset, normal: unit(subtract(own, point)) };
    },
    bend: () => [],
  };
  return {
    holds: (point) => body.partsAt(point).includes(name),
    depth: (point) => Math.min(body.length, boundary.measure(point, 0).gap),
    normals(point) {
      // Across a gap between two walls the distance says nothing of the part's own symmetry.
      const { normal } = body.nearest(point);
      const away = boundary.measure(point, 0);
      return name === 'outer' || name === 'obstacles' || !Number.isFinite(away.gap) ? [normal] : [away.normal];
    },
    entry(point) {
      if (body.partsAt(point).includes(name) && locate(point).inside) return undefined;
      const { own, middle } = locate(point);
      return addScaled(own, Math.min(0.5, (100 * inset) / distance(own, middle)), subtract(middle, own));
    },
    collect(x: Float64Array, reach: number, out: Constraint[]) {
      for (let site = 0; 3 * site < x.length; site++) {
        collectFaces(boundary, site, pointAt(x, site), reach, body.length, out);
      }
    },
  };
}

export const regionOf = (part: Part, body: Body, sites: Sites): Region =>
  part.kind === 'named'
    ? namedRegion(part.name, body)
    : conditionRegion(part.condition, body.length, sites === 'surface' ? body : undefined);
