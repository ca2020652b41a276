import { addScaled, cross, dot, pointAt, subtract, tangents, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { KEY_BASE, type Constraint, type ConstraintKind, type Dyad } from './constraint.ts';

/** How far a point is on the allowed side of a boundary, and the direction in which that grows. */
export interface Gap {
  readonly gap: number;
  readonly normal: Vec3;
}

/** A boundary that each site must keep to by itself. */
export interface Boundary {
  readonly kind: ConstraintKind;
  /** Tells it from the other boundaries of its feasible set. The wall has 0. */
  readonly index: number;
  /** It may have edges, where a site touches several of its faces at once. */
  readonly creased: boolean;
  measure(point: Vec3, site: number): Gap;
  bend(point: Vec3): Dyad[];
}

/** Faces are looked for this far from a site, relative to the body's length. */
export const PROBE = 1e-5;
/** Normals closer than this cosine, about 0.3°, belong to one face. */
const SAME_FACE = 1 - 1e-5;
/** Three faces pin a site; at a vertex of a mesh a few more may touch it. */
const MOST_FACES = 6;

class Face implements Constraint {
  readonly kind: ConstraintKind;
  readonly key: number;
  readonly gap: number;
  readonly normal: Vec3;

  constructor(
    private readonly boundary: Boundary,
    readonly site: number,
    private readonly point: Vec3,
    measured: Gap,
    face = 0,
  ) {
    this.kind = boundary.kind;
    this.key = -1 - site - KEY_BASE * (face + MOST_FACES * boundary.index);
    this.gap = measured.gap;
    this.normal = measured.normal;
  }

  bend(): Dyad[] {
    return this.boundary.bend(this.point);
  }

  at(x: Float64Array): Constraint {
    const point = pointAt(x, this.site);
    return new Face(this.boundary, this.site, point, this.boundary.measure(point, this.site));
  }
}

/** Appends the site's constraint if its gap is below `reach` and, in a corner, one for each further face. */
export function collectFaces(
  boundary: Boundary,
  site: number,
  point: Vec3,
  reach: number,
  length: number,
  out: Constraint[],
  first = boundary.measure(point, site),
): void {
  if (!(first.gap < reach)) return;
  out.push(new Face(boundary, site, point, first));
  const step = PROBE * length;
  if (!boundary.creased || Math.abs(first.gap) > step) return;
  const normals = [first.normal];
  for (let k = 0; k < normals.length; k++) {
    // Opposite faces share no edge.
    const edges = normals
      .slice(0, k)
      .filter((earlier) => -dot(earlier, normals[k]) < SAME_FACE)
      .map((earlier) => unit(cross(earlier, normals[k])));
    for (const direction of [...tangents(normals[k]), ...edges]) {
      for (const side of [step, -step]) {
        const probe = addScaled(point, side, direction);
        const { gap, normal } = boundary.measure(probe, site);
        if (normals.length === MOST_FACES || !normals.every((known) => dot(known, normal) < SAME_FACE)) continue;
        const here = gap + dot(normal, subtract(point, probe));
        // A face whose plane cuts the site off lies beyond a reflex edge, and does not bind it.
        if (!(here < reach && here > first.gap - 1e-3 * step)) continue;
        out.push(new Face(boundary, site, probe, { gap: Math.max(here, first.gap), normal }, normals.length));
        normals.push(normal);
      }
    }
  }
}
