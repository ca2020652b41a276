import type { Domain } from '../../../core/geometry/body.ts';
import { distance, flatten, type Vec3 } from '../../../core/geometry/vector.ts';
import { Group } from '../../../core/linear/group.ts';
import { layPanels } from '../../../core/quadrature/panels.ts';
import { createRandom, type Random } from '../../../core/random.ts';
import { withArena } from '../../../core/simd/heap.ts';
import { shapeTiles } from '../../../core/solver/tiling.ts';
import type { Arrangement } from '../../energy.ts';
import type { Discs } from '../../kinetics/absorbers.ts';
import { type Product, solveShares } from './shares.ts';

const BANDS = 6;
/** The wall is measured on about so many nodes of one fundamental piece. */
const NODES = 4000;
/** A curvature that varies by less than this share is constant. */
const CONSTANT = 1e-4;
/** The exponent is sought within ± this. */
const STEEPEST = 20;
const RANDOM_PLACEMENTS = 4;
/** Draws of one disc before the wall counts as too full for a random placement. */
const DRAWS = 1000;
/** Of their shares. Their times then err far less than they scatter. */
const RANDOM_ACCURACY = 1e-3;

interface Spot {
  /** −H, which is positive on a convex wall, and the Gaussian curvature. */
  readonly mean: number;
  readonly gaussian: number;
  readonly area: number;
}

function spotAt(domain: Domain, point: Vec3, area: number): Spot {
  const [first, second] = domain.curvature(point).values;
  return { mean: -(first + second) / 2, gaussian: first * second, area };
}

const average = (spots: readonly Spot[], term: (spot: Spot) => number): number =>
  spots.reduce((sum, spot) => sum + spot.area * term(spot), 0) / spots.reduce((sum, { area }) => sum + area, 0);

/** How the number of windows on each unit of area follows the curvature. Nothing if that is constant. */
export function densityByCurvature(domain: Domain, points: readonly Vec3[]): Pick<Arrangement, 'bands' | 'exponent'> {
  const wall = withArena((arena) => {
    const tiles = shapeTiles(domain);
    const order = Math.max(4, Math.min(24, Math.round(Math.sqrt(NODES / tiles.length))));
    const { nodeSet } = layPanels(arena, tiles, order, new Group());
    return Array.from({ length: nodeSet.count }, (_, i) => spotAt(domain, nodeSet.point(i), nodeSet.area(i)));
  }).sort((a, b) => a.mean - b.mean);
  if (wall[wall.length - 1].mean - wall[0].mean < CONSTANT / domain.length) return {};
  const sites = points.map((point) => spotAt(domain, point, 1));
  const whole = wall.reduce((sum, { area }) => sum + area, 0);
  // Bands are about equal in area. One takes in the whole of a stretch of constant curvature, such as a cylinder.
  const groups: Spot[][] = [[]];
  let covered = 0;
  wall.forEach((spot, i) => {
    const apart = i > 0 && spot.mean - wall[i - 1].mean > CONSTANT ** 1.5 / domain.length;
    if (apart && groups.length < BANDS && covered >= (groups.length * whole) / BANDS) groups.push([]);
    groups[groups.length - 1].push(spot);
    covered += spot.area;
  });
  const edges = groups.map((group, k) =>
    k === 0 ? -Infinity : (group[0].mean + (groups[k - 1].at(-1) as Spot).mean) / 2,
  );
  const bands = groups.map((group, k) => {
    const windows = sites.filter(({ mean }) => mean >= edges[k] && !(mean >= edges[k + 1])).length;
    const area = group.reduce((sum, spot) => sum + spot.area, 0) / whole;
    return {
      meanCurvature: -average(group, ({ mean }) => mean),
      area,
      windows,
      density: windows / sites.length / area,
    };
  });
  const convex = [...wall, ...sites].every(({ gaussian }) => gaussian > CONSTANT / domain.length ** 2);
  return { bands, ...(convex && { exponent: likeliestExponent(wall, sites) }) };
}

/** The γ for which a density ∝ K^γ has the sites' own mean of log K. */
function likeliestExponent(wall: readonly Spot[], sites: readonly Spot[]): number {
  const [seen, unit] = [average(sites, ({ gaussian }) => Math.log(gaussian)), wall[0].gaussian];
  let [low, high] = [-STEEPEST, STEEPEST];
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (average(wall, ({ gaussian }) => (gaussian / unit) ** middle * (Math.log(gaussian) - seen)) > 0) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}

/** Discs dropped one by one, uniformly, wherever they overlap no earlier one. */
function randomDiscs(domain: Domain, radii: readonly number[], random: Random): Vec3[] | undefined {
  const points: Vec3[] = [];
  for (let draws = 0; points.length < radii.length; draws++) {
    if (draws === DRAWS) return undefined;
    const [point, radius] = [domain.sampleWall(random), radii[points.length]];
    if (points.some((other, k) => distance(point, other) < radius + radii[k])) continue;
    points.push(point);
    draws = 0;
  }
  return points;
}

/** The mean of 1/K over a few random placements, as a multiple of 1/`conductance`. Nothing if the discs are too large. */
export async function againstRandom(
  domain: Domain,
  { radii, leading }: Discs,
  conductance: number,
  productAt: (x: Float64Array) => Promise<Product>,
): Promise<Pick<Arrangement, 'random'>> {
  const [random, ratios] = [createRandom('random placement'), [] as number[]];
  while (ratios.length < RANDOM_PLACEMENTS) {
    const points = randomDiscs(domain, radii, random);
    const solved = points && solveShares(leading, await productAt(flatten(points)), RANDOM_ACCURACY);
    if (!solved) return {};
    ratios.push(conductance / solved.conductance);
  }
  const timeRatio = ratios.reduce((sum, ratio) => sum + ratio, 0) / ratios.length;
  const variance = ratios.reduce((sum, ratio) => sum + (ratio - timeRatio) ** 2, 0) / (ratios.length - 1);
  return { random: { timeRatio, standardError: Math.sqrt(variance / ratios.length), placements: ratios.length } };
}
