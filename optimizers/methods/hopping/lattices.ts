import { add, addScaled, cross, distance, flatten, norm, scale, subtract } from '../../../core/geometry/vector.ts';
import { tangents, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Random } from '../../../core/random.ts';
import { combine, COORDINATE_AXES, type Axes } from '../../../core/triangles/axes.ts';
import type { Space } from '../../optimizer.ts';
import { randomPlacement, randomSite, spacing } from '../../space.ts';
import { normalVector, pick, resize } from './moves.ts';

/** The sites of a cubic cell: body-centred and face-centred. */
// prettier-ignore
const CELLS: readonly (readonly Vec3[])[] = [
  [[0, 0, 0], [0.5, 0.5, 0.5]],
  [[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]],
];
/** The lattice's constant is corrected so many times toward the wanted number of sites. */
const FITS = 5;
/** That number is off N by up to this share, or a ball would always get the same lattice. */
const MISFIT = 0.01;
/** In lattice constants: a new site keeps this far from the others, and the sites inside this far from the wall. */
const [ROOM, DEPTH] = [0.72, 0.35];
/** Lattice points that may be tried for each site. A region that needs more is too thin or too small to hold a lattice. */
const MOST_TRIED = 1000;

/** The lattice with a given distance between neighbours, cut to the region. */
type Cut = (gap: number) => Vec3[];

const isOpen = ({ feasible: { region, fixed } }: Space, point: Vec3, gap: number): boolean =>
  (region?.holds(point) ?? true) && fixed.every((site) => distance(site, point) > ROOM * gap);

/** Half of them lie along the coordinate axes, as the faces of a box do. */
function cubic(space: Space, random: Random): Cut {
  const { body, clearance } = space;
  const cell = CELLS[pick(CELLS.length, random)];
  const normal = unit(normalVector(random));
  const frame: Axes = random() < 0.5 ? COORDINATE_AXES : [...tangents(normal), normal];
  const shift: Vec3 = [pick(4, random) / 4, pick(4, random) / 4, pick(4, random) / 4];
  return (gap) => {
    const side = gap * Math.cbrt(cell.length / Math.SQRT2);
    const reach = Math.ceil(Math.max(...body.bounds.map((corner) => distance(corner, body.centre))) / side) + 1;
    const points: Vec3[] = [];
    if (cell.length * (2 * reach + 1) ** 3 > MOST_TRIED * space.count) return points;
    for (let i = -reach; i <= reach; i++) {
      for (let j = -reach; j <= reach; j++) {
        for (let k = -reach; k <= reach; k++) {
          for (const offset of cell) {
            const point = addScaled(body.centre, side, combine(frame, add(add([i, j, k], offset), shift)));
            if (body.contains(point, Math.max(clearance, DEPTH * gap)) && isOpen(space, point, gap)) points.push(point);
          }
        }
      }
    }
    return points;
  };
}

/** Grown outward from one site: each new site completes a triangle, so rows end only where curvature forces them to. */
function triangular(space: Space, random: Random): Cut {
  const { body, count } = space;
  const seed = body.nearest(randomSite(space, random));
  const heading = unit(cross(seed.normal, normalVector(random)));
  return (gap) => {
    const grown = [seed, body.nearest(addScaled(seed.point, gap, heading))];
    for (let j = 0; j < grown.length && grown.length < 2 * count; j++) {
      const { point, normal } = grown[j];
      const near = grown.map((other) => other.point).filter((other) => distance(other, point) < 2.2 * gap);
      for (const other of near) {
        const edge = subtract(other, point);
        const width = norm(edge);
        if (width === 0 || width > 1.5 * gap) continue;
        for (const side of [1, -1]) {
          const height = side * Math.sqrt(gap ** 2 - width ** 2 / 4);
          const apex = addScaled(scale(add(point, other), 0.5), height / width, cross(normal, edge));
          const isClear = (place: Vec3): boolean => near.every((site) => distance(site, place) > ROOM * gap);
          const foot = isClear(apex) && body.nearest(apex);
          if (!foot || !isClear(foot.point) || !isOpen(space, foot.point, gap)) continue;
          grown.push(foot);
          near.push(foot.point);
        }
      }
    }
    return grown.map(({ point }) => point);
  };
}

/** A piece of a lattice, triangular on the wall and cubic in the volume, with a few sites added or taken to make N. */
export function latticePlacement(space: Space, random: Random): Float64Array {
  const [cut, dimension] = space.sites === 'surface' ? [triangular(space, random), 2] : [cubic(space, random), 3];
  const wanted = Math.round(space.count * (1 + MISFIT * (2 * random() - 1)));
  const miss = (points: readonly Vec3[]): number => Math.abs(points.length - wanted);
  let best: Vec3[] = [];
  for (let fit = 0, gap = 1.07 * spacing(space); fit < FITS && miss(best) > 0; fit++) {
    const points = cut(gap);
    if (miss(points) < miss(best)) best = points;
    gap *= Math.max(0.5, points.length / wanted) ** (1 / dimension);
  }
  if (best.length < space.count / 2) return randomPlacement(space, random);
  // Shuffled, or sites of one radius would all lie together.
  const shuffled = best.map((point) => ({ point, key: random() })).sort((a, b) => a.key - b.key);
  return resize(space, () => ({}), flatten(shuffled.map(({ point }) => point)), random);
}
