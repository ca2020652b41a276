import { addScaled, distance, dot, norm, scale, subtract, unit, type Vec3 } from '../../../geometry/vector.ts';
import { gaussRule } from '../../../legendre.ts';
import type { Region } from '../field.ts';
import type { Layout } from '../layout/layout.ts';
import { type CellSide, PROBE, sidesOf } from '../layout/sides.ts';
import type { Site } from '../layout/sites.ts';
import { rimProfile } from './profile.ts';

/** A side is on a window's rim if it is this near the window's sphere, in radii, and meets another kind of wall. */
const ON_SPHERE = 1e-3;
/** Gauss nodes on each cell's piece of the rim. */
const NODES = 6;
/** The solution is read at these multiples of a depth. The weights cancel its terms in d and d^(3/2) at d = 0. */
const MULTIPLES = [1, 2, 4];
const EXTRAPOLATION = [4 * Math.SQRT2, -2 - 2 * Math.SQRT2, 1].map((weight) => weight / (2 * Math.SQRT2 - 1));
/** That depth over the rim's radius. Nearer, the solution shows the panels; farther, the rim's bend. */
const DEPTH = 0.04;
/** The depth is halved, up to this many times, until no other wall is nearer than this part of it. */
const [HALVINGS, CLEARANCE] = [12, 0.8];

interface RimNode {
  readonly point: Vec3;
  /** The unit normal that points into the region. */
  readonly inward: Vec3;
  readonly length: number;
  /** How fast the rim moves outward along the wall, for each direction in which the site moves. */
  readonly speed: Vec3;
}

export interface RimRequest {
  readonly region: Region;
  readonly layout: Layout;
  readonly windows: readonly Site[];
  /** κ/D of each absorber. */
  readonly rates: readonly number[];
  /** The two solutions at points of the region. */
  readonly fieldsAt: (points: readonly Vec3[]) => Promise<readonly Float64Array[]>;
}

/**
 * Hadamard's formula: how fast the energy form of two solutions grows as each window moves. It is ∮ A A′ V ds, where V
 * is the rim's outward speed and A a solution's multiple of `rimProfile`. A is read under the rim, since the values at
 * the wall's own nodes are ten times less accurate, and the pulls on opposite sides of a window nearly cancel.
 */
export async function rimGradient({ region, layout, windows, rates, fieldsAt }: RimRequest): Promise<Vec3[]> {
  const { body } = region;
  const probes = windows.flatMap((window, k) => {
    const nodes = rimSides(layout, window, k).flatMap((side) => nodesOn(side, window, region));
    const radius = nodes.reduce((sum, { length }) => sum + length, 0) / (2 * Math.PI);
    const deepest = DEPTH * Math.min(radius, (3 * body.volume) / body.area);
    return nodes.map((node) => ({ ...node, window: k, depth: clearDepth(region, node, deepest) }));
  });
  const fields = await fieldsAt(
    probes.flatMap(({ point, inward, depth }) => MULTIPLES.map((times) => addScaled(point, times * depth, inward))),
  );
  const gradient = windows.map((): Vec3 => [0, 0, 0]);
  probes.forEach(({ window, depth, length, speed }, i) => {
    const weights = MULTIPLES.map((times, j) => EXTRAPOLATION[j] / rimProfile(times * depth, rates[window]));
    const [one, other] = fields.map((field) =>
      weights.reduce((sum, weight, j) => sum + weight * field[i * weights.length + j], 0),
    );
    gradient[window] = addScaled(gradient[window], one * other * length, speed);
  });
  return gradient;
}

function rimSides({ cells, edges }: Layout, { centre, radius }: Site, absorber: number): CellSide[] {
  const onSphere = (point: Vec3): boolean => Math.abs(distance(point, centre) - radius) <= ON_SPHERE * radius;
  return cells
    .filter((cell) => cell.absorber === absorber)
    .flatMap(sidesOf)
    .filter((side) => onSphere(side.point(-PROBE)) && onSphere(side.point(1 - PROBE)) && edges.holds(side));
}

function nodesOn(side: CellSide, { centre }: Site, region: Region): RimNode[] {
  const { nodes, weights } = gaussRule(NODES);
  return Array.from(nodes, (t, j) => {
    const [point, frame] = [side.point(t), side.frame(t)];
    const radial = unit(subtract(point, centre));
    return {
      point,
      inward: scale(frame.normal, region.side === 'interior' ? -1 : 1),
      length: weights[j] * norm(side.tangent(t)),
      speed: scale(radial, -1 / dot(radial, frame.inward)),
    };
  });
}

function clearDepth({ body, side }: Region, { point, inward }: RimNode, deepest: number): number {
  const isClear = (depth: number): boolean =>
    (side === 'interior' ? -1 : 1) * body.signedDistance(addScaled(point, depth, inward)) > CLEARANCE * depth;
  let depth = deepest;
  for (let k = 0; k < HALVINGS && !isClear(depth * Math.max(...MULTIPLES)); k++) depth /= 2;
  return depth;
}
