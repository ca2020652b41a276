import {
  add,
  addScaled,
  dot,
  AXES,
  cross,
  distance,
  flatten,
  norm,
  pointAt,
  scale,
  subtract,
  toPoints,
  unit,
} from '../../core/geometry/vector.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { createRandom } from '../../core/random.ts';
import { along, bodyAxes, combine, type Axes } from '../../core/triangles/axes.ts';
import type { Problem } from '../optimizer.ts';
import { energyScale, interchangeable, randomPlacement } from '../space.ts';

/** An orthogonal map about the body's centre, by its columns, that takes site j to site `images[j]`. */
export interface SiteSymmetry {
  readonly columns: Axes;
  readonly images: readonly number[];
}

/** Points of the wall at which a map is tried on the body. */
const WALL_SAMPLES = 24;
/** A site this many tolerances from the centre, or from a line through it, fixes a direction well enough. */
const LEVER = 30;

/** The gradient of a random placement changes by no more than this many times its size in one spacing. */
const STEEPNESS = 30;

const ORIGIN: Vec3 = [0, 0, 0];

function frame(first: Vec3, second: Vec3, hand = 1): Axes {
  const [a, c] = [unit(first), unit(cross(first, second))];
  return [a, cross(c, a), scale(c, hand)];
}

/**
 * The orthogonal maps that take two directions to any others at the same lengths and distance. The directions are
 * sites; where those lie on one line, the axes of the coordinates or of the body make up the lack.
 */
function candidates(arms: readonly Vec3[], axes: () => readonly Vec3[], tolerance: number): Axes[] {
  const furthest = (pool: readonly Vec3[], size: (arm: Vec3) => number): Vec3 =>
    pool.reduce((a, b) => (size(b) > size(a) ? b : a));
  const firsts = arms.some((arm) => norm(arm) > LEVER * tolerance) ? arms : axes();
  const first = furthest(firsts, norm);
  const aside = (arm: Vec3): number => norm(cross(unit(first), arm));
  const seconds = arms.some((arm) => aside(arm) > LEVER * tolerance) ? arms : axes();
  const second = furthest(seconds, aside);
  const alike = (a: number, b: number): boolean => Math.abs(a - b) <= 2 * tolerance;
  const from = frame(first, second);
  return firsts
    .filter((a) => alike(norm(a), norm(first)))
    .flatMap((a) =>
      seconds
        .filter((b) => alike(norm(b), norm(second)) && alike(distance(a, b), distance(first, second)))
        .flatMap((b) => [frame(a, b), frame(a, b, -1)]),
    )
    .map((to) => AXES.map((axis) => combine(to, along(from, axis))) as unknown as Axes);
}

/** For each point, the one of its own kind at its image; undefined if some image has none. */
function permutation(
  points: readonly Vec3[],
  image: (point: Vec3) => Vec3,
  tolerance: number,
  kinds: readonly unknown[] = [],
): number[] | undefined {
  const images = points
    .map(image)
    .map((moved, j) => points.findIndex((other, k) => kinds[k] === kinds[j] && distance(other, moved) <= tolerance));
  return images.includes(-1) || new Set(images).size < images.length ? undefined : images;
}

const about =
  ({ body: { centre } }: Problem, columns: Axes) =>
  (point: Vec3): Vec3 =>
    add(centre, combine(columns, subtract(point, centre)));

/** Whether a map keeps the body, the constraints and the objective. It is itself only good to the tolerance. */
function keeps(problem: Problem, { columns, images }: SiteSymmetry, tolerance: number): boolean {
  const { body, feasible, objective, landmarks = [] } = problem;
  const [image, random, slack] = [about(problem, columns), createRandom('symmetry'), 3 * tolerance];
  const wall = Array.from({ length: WALL_SAMPLES }, () => body.sampleWall(random));
  if (wall.some((point) => Math.abs(body.signedDistance(image(point))) > slack)) return false;
  if (landmarks.some((point) => distance(point, image(point)) > slack)) return false;
  if (!permutation(feasible.fixed, image, slack, feasible.options.radii)) return false;
  const depth = (point: Vec3): number => feasible.region?.depth(point) ?? 0;
  if (wall.some((point) => Math.abs(depth(image(point)) - depth(point)) > slack)) return false;

  // A user's objective may hold a field that the body knows nothing of. One energy can agree by chance, a gradient not.
  const [x, moved] = [randomPlacement(problem, random), new Float64Array(3 * problem.count)];
  toPoints(x).forEach((site, j) =>
    moved.set(problem.sites === 'surface' ? body.nearest(image(site)).point : image(site), 3 * images[j]),
  );
  const [before, after] = [x, moved].map((placement) => {
    const gradient = new Float64Array(x.length);
    const energy = objective.evaluate(placement, gradient);
    const tangential = (slope: Vec3, j: number): Vec3 => {
      const { normal } = body.nearest(pointAt(placement, j));
      return addScaled(slope, -dot(slope, normal), normal);
    };
    return { energy, slopes: problem.sites === 'surface' ? toPoints(gradient).map(tangential) : toPoints(gradient) };
  });
  const size = Math.hypot(...before.slopes.flat());
  const miss = Math.hypot(
    ...before.slopes.map((slope, j) => distance(combine(columns, slope), after.slopes[images[j]])),
  );
  const noise = 30 * problem.accuracy * energyScale(problem, before.energy);
  if (Math.abs(after.energy - before.energy) > slack * size + noise) return false;
  return !(miss > (STEEPNESS * (slack * size + noise)) / feasible.spacing);
}

/**
 * The symmetries of the problem that map a placement onto itself, the identity included.
 * @param tolerance How far a site may be from where it should.
 * @param witnesses Other problems of the family, which must have each symmetry too.
 */
export function symmetriesOf(
  problem: Problem,
  x: ArrayLike<number>,
  tolerance: number,
  witnesses: readonly Problem[] = [],
): SiteSymmetry[] {
  const { body } = problem;
  const sites = toPoints(x);
  const kinds: number[] = [];
  interchangeable(problem).forEach((group, kind) => group.forEach((j) => (kinds[j] = kind)));
  const arms = sites.map((site) => subtract(site, body.centre));
  const withAxes = (axes: () => readonly Vec3[]): SiteSymmetry[] =>
    candidates(arms, () => axes().flatMap((axis) => [1, -1].map((sign) => scale(axis, sign * body.length))), tolerance)
      .flatMap((columns) => {
        const images = permutation(sites, about(problem, columns), 2 * tolerance, kinds);
        return images ? [{ columns, images }] : [];
      })
      .filter((symmetry) => [problem, ...witnesses].every((other) => keeps(other, symmetry, tolerance)));
  let isCollinear = false;
  const upright = withAxes(() => ((isCollinear = true), AXES));
  const tilted = isCollinear ? withAxes(() => bodyAxes(body.triangulate(), body.centre).axes) : [];
  const found = tilted.length > upright.length ? tilted : upright;
  return found.length > 0 ? found : [{ columns: AXES as Axes, images: [...sites.keys()] }];
}

/** The mean of a displacement's images: its part that keeps every symmetry. */
export function symmetricPart(group: readonly SiteSymmetry[], v: Float64Array): Float64Array {
  const sums = toPoints(v).map(() => ORIGIN);
  for (const { columns, images } of group) {
    images.forEach((k, j) => (sums[k] = add(sums[k], combine(columns, pointAt(v, j)))));
  }
  return flatten(sums.map((sum) => scale(sum, 1 / group.length)));
}

/** The nearest placement that has the symmetries. */
export function symmetrised({ body }: Problem, group: readonly SiteSymmetry[], x: ArrayLike<number>): Float64Array {
  const arms = Float64Array.from(x, (value, i) => value - body.centre[i % 3]);
  return symmetricPart(group, arms).map((value, i) => value + body.centre[i % 3]);
}

/** Adds weight·P to a matrix, where P projects on the displacements that keep the symmetries. */
export function addProjector(matrix: Float64Array, group: readonly SiteSymmetry[], weight: number): void {
  const n = 3 * group[0].images.length;
  // Half of each map and half of its transpose, since the maps are only roughly each other's inverses.
  const half = weight / (2 * group.length);
  for (const { columns, images } of group) {
    images.forEach((k, j) => {
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          matrix[(3 * k + b) * n + 3 * j + a] += half * columns[a][b];
          matrix[(3 * j + a) * n + 3 * k + b] += half * columns[a][b];
        }
      }
    });
  }
}
