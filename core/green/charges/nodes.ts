import { evaluate, evaluateGrid, expand, X, XU, XV } from '../../geometry/expansion.ts';
import { type Extent, extentOf, longerAxis } from '../../geometry/extent.ts';
import type { Tile } from '../../geometry/tile.ts';
import { cross, dot, norm, pointAt, scale, subtract, unit, type Vec3 } from '../../geometry/vector.ts';
import { gaussRule } from '../../legendre.ts';

/** A tile is at most this many reaches long, so that one Gauss rule suits all of it. */
const TILE_REACHES = 4;
/** Terms of a tile's series, and the fewest nodes along it, beyond one for each digit that is wanted. */
const [EXTRA_TERMS, EXTRA_NODES] = [6, -3];

/** A quadrature node of the wall. */
export interface WallNode {
  readonly point: Vec3;
  readonly areaVector: Vec3;
  readonly normal: Vec3;
  readonly area: number;
  readonly reach: number;
  /** The tile's series, and where on it the node lies. */
  readonly series: Float64Array;
  readonly u: number;
  readonly v: number;
}

/** Gauss nodes that integrate, to so many digits, a function whose poles lie `height` reaches off the wall. */
export function wallNodes(
  tiles: readonly Tile[],
  reachAt: (point: Vec3) => number,
  height: number,
  digits: number,
): WallNode[] {
  const terms = Math.ceil(digits) + EXTRA_TERMS;
  const nodesOf = (tile: Tile): WallNode[] => {
    const extent = extentOf(tile);
    const reach = Math.min(...extent.samples.map(reachAt));
    if (extent.size > TILE_REACHES * reach) return tile.split(longerAxis(extent)).flatMap(nodesOf);
    // The error of n nodes is ρ^(−2n), where ρ belongs to the ellipse through the pole.
    const [inU, inV] = extent.lengths.map((length, axis) => {
      // Off a line of curvature κ, the pole at the height t is as near as one at log(1 + κt)/κ off a straight line.
      const bend = Math.max(1e-6, height * reach * curvatureAlong(extent, axis));
      const pole = (height * reach * Math.log1p(bend)) / bend;
      const count = (Math.LN10 * digits) / (2 * Math.asinh((2 * pole) / length));
      return gaussRule(Math.ceil(Math.max(count, digits + EXTRA_NODES)), axis === 0 && tile.collapsed);
    });
    const series = expand(tile, terms);
    const grid = evaluateGrid(series, terms, inU.nodes, inV.nodes);
    return Array.from({ length: grid.length / 9 }, (_, at) => {
      const [i, j, point] = [Math.floor(at / inV.nodes.length), at % inV.nodes.length, pointAt(grid, 3 * at)];
      const element = cross(pointAt(grid, 3 * at + XU / 3), pointAt(grid, 3 * at + XV / 3));
      const areaVector = scale(element, inU.weights[i] * inV.weights[j]);
      const [normal, area] = [unit(element), norm(areaVector)];
      return { point, areaVector, normal, area, reach: reachAt(point), series, u: inU.nodes[i], v: inV.nodes[j] };
    });
  };
  return tiles.flatMap(nodesOf);
}

/** The curvature of a tile's middle line along u or v, as far as that turns toward the tile's normal. */
function curvatureAlong({ samples, centre }: Extent, axis: number): number {
  const [step, across] = axis === 0 ? [3, 1] : [1, 3];
  const [back, ahead] = [subtract(samples[4 - step], centre), subtract(samples[4 + step], centre)];
  const normal = unit(cross(subtract(ahead, back), subtract(samples[4 + across], samples[4 - across])));
  return Math.abs(dot(unit(back), normal) + dot(unit(ahead), normal)) / ((norm(back) + norm(ahead)) / 2);
}

const jet = new Float64Array(18);

/** The point of a node's tile that is about nearest to `target`, by one Gauss–Newton step from the node. */
export function stepAlongWall({ series, u, v }: WallNode, target: Vec3): { point: Vec3; normal: Vec3 } {
  const at = (s: number, t: number): Vec3[] => {
    evaluate(series, 0, Math.sqrt(series.length / 3), s, t, jet);
    return [X, XU, XV].map((part) => pointAt(jet, part / 3));
  };
  const [origin, alongU, alongV] = at(u, v);
  const [step, element] = [subtract(target, origin), cross(alongU, alongV)];
  // It stops short of the tile's sides, where a pole has no normal and a mirror would double the point.
  const moved = (from: number, area: Vec3): number =>
    Math.max(-0.99, Math.min(0.99, from + dot(area, element) / dot(element, element)));
  const [point, du, dv] = at(moved(u, cross(step, alongV)), moved(v, cross(alongU, step)));
  return { point, normal: unit(cross(du, dv)) };
}
