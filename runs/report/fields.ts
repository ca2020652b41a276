import type { AbsorptionSolution } from '../../core/absorption/problem.ts';
import type { Domain, TriangleMesh } from '../../core/geometry/body.ts';
import { outerDomain } from '../../core/geometry/domain.ts';
import type { Part } from '../../core/geometry/part.ts';
import type { Side } from '../../core/geometry/side.ts';
import { distance, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { levelOf } from '../../core/text/condition.ts';
import { pointAxes } from '../../core/triangles/axes.ts';
import { clip, join, type Level } from '../../core/triangles/clip.ts';
import { HALVINGS } from '../../core/triangles/level-surface.ts';
import { gradedToward, planeThrough, sliceOf } from '../../core/triangles/slice.ts';
import { stitch } from '../../core/triangles/stitch.ts';
import { subdivide } from '../../core/triangles/subdivide.ts';
import { weld } from '../../core/triangles/weld.ts';
import type { MeshField, SolveFields } from '../api/fields.ts';

/** Triangles on a curved wall. Each vertex costs an evaluation of the solution. */
const WALL_TRIANGLES = 3000;
/** No edge of the wall is longer than the body's diagonal over this, so that a box has values across its faces. */
const EDGES_ACROSS = 24;
/** Values leave a window's rim as a square root, so the wall has vertices on circles of these many radii. */
const RIMS = [1, 1.1, 1.3];

export interface SolvedProblem {
  readonly side: Side;
  readonly points: readonly Vec3[];
  /** One for all sites, or one each. */
  readonly radii: readonly number[];
  /** The sites are balls, not windows. */
  readonly balls: boolean;
  readonly from?: Vec3;
  /** The part of the wall that absorbs. */
  readonly part?: Part;
}

const fieldOf = ({ vertices, triangles }: TriangleMesh, values: Float64Array): MeshField => ({
  vertices: Array.from(vertices),
  triangles: Array.from(triangles),
  values: Array.from(values),
});

/** The same surface, with edges where the level is 0. */
function cutAlong(mesh: TriangleMesh, level: Level): TriangleMesh {
  const { vertices, triangles } = join([clip(mesh, level, HALVINGS), clip(mesh, (point) => -level(point), HALVINGS)]);
  return weld(vertices, triangles);
}

/** Evaluates a solution on a plane through its absorbers, and on the wall. */
export async function sampleFields(
  domain: Domain,
  { side, points, radii, balls, from, part }: SolvedProblem,
  solution: Pick<AbsorptionSolution, 'sample' | 'fluxes'>,
): Promise<SolveFields> {
  const body = side === 'exterior' ? outerDomain(domain) : domain;
  const fluxes = await solution.fluxes();
  const sites = points.map((centre, j) => ({ centre, radius: radii[j] ?? radii[0] }));
  const parts = fluxes.slice(points.length).map(({ vertices }) => pointAxes(toPoints(vertices)).centre);
  const others = [...parts, ...(from ? [from] : [])].map((centre) => ({ centre, radius: body.length / EDGES_ACROSS }));
  const { vertices, triangles } = body.triangulate(WALL_TRIANGLES);
  const coarse = stitch(weld(vertices, triangles));
  const plane = planeThrough(body, coarse, [...sites, ...others]);
  const slice = sliceOf(body, coarse, plane, { side, sites, solid: balls });
  const size = gradedToward(sites, distance(...body.bounds) / EDGES_ACROSS);
  const rims: Level[] =
    balls || sites.length === 0
      ? []
      : RIMS.map(
          (rim) => (point) =>
            sites.reduce(
              (least, { centre, radius }) => Math.min(least, distance(point, centre) - rim * radius),
              Infinity,
            ),
        );
  if (part?.kind === 'condition') rims.push((point) => levelOf(part.condition, point));
  const wall = rims.reduce(
    cutAlong,
    subdivide(coarse, size, (point) => body.nearest(point).point),
  );
  const values = await solution.sample(join([slice, wall]).vertices);
  const split = slice.vertices.length / 3;
  return {
    slice: { ...fieldOf(slice, values.subarray(0, split)), ...plane },
    wall: fieldOf(wall, values.subarray(split)),
    absorbers: fluxes.map((mesh) => fieldOf(mesh, mesh.flux)),
  };
}
