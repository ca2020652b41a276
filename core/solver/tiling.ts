import type { Domain } from '../geometry/body.ts';
import { analyse, evaluateGrid, expand, tails, XU, XV } from '../geometry/expansion.ts';
import { extentOf, gapTo, longerAxis } from '../geometry/extent.ts';
import type { Symmetry } from '../geometry/surface.ts';
import { motions, move } from '../geometry/symmetry.ts';
import { Tile } from '../geometry/tile.ts';
import { addScaled, cross, pointAt, unit, type Vec3 } from '../geometry/vector.ts';
import type { Sites } from '../objective.ts';
import { gaussRule } from '../legendre.ts';

/** Tiles of one fundamental piece of the wall. Equal keys mean equal tiles. */
export interface Tiling {
  readonly tiles: readonly Tile[];
  readonly symmetry?: Symmetry;
  readonly key: string;
}

const TEST_ORDER = 10;
/** Bound on the last two Legendre degrees of the unit normal; it sets how fast raising the order converges. */
const NORMAL_TAIL = 3e-4;
const MAX_SHAPE_SPLITS = 12;
/** A tile may be this many times as long as it is far from a source. */
export const sourceRatio = ({ surface }: Domain): number => (surface.smooth ? 2.9 : 1.8);

/** The unit normal's unresolved part along u and along v. */
function normalTails(tile: Tile): [number, number] {
  const [n, seriesOrder] = [TEST_ORDER, tile.degree === undefined ? TEST_ORDER + 4 : tile.degree + 1];
  const { nodes } = gaussRule(n);
  const grid = evaluateGrid(expand(tile, seriesOrder), seriesOrder, nodes, nodes);
  const normals = Array.from({ length: n * n }, (_, i) =>
    unit(cross(pointAt(grid, 3 * i + XU / 3), pointAt(grid, 3 * i + XV / 3))),
  );
  const series = new Float64Array(3 * n * n);
  for (let c = 0; c < 3; c++)
    analyse(
      n,
      normals.map((normal) => normal[c]),
      series.subarray(c * n * n),
    );
  return tails(series, n, n - 2);
}

function splitByShape(tile: Tile, depth = 0): Tile[] {
  const [inU, inV] = normalTails(tile);
  if (depth === MAX_SHAPE_SPLITS || !(Math.max(inU, inV) > NORMAL_TAIL)) return [tile];
  return tile.split(inU > inV ? 0 : 1).flatMap((half) => splitByShape(half, depth + 1));
}

/** Tiles that resolve the wall's shape, whatever the sources. A mesh's elements stay whole. */
export function shapeTiles({ surface }: Pick<Domain, 'surface'>): Tile[] {
  return surface.patches.flatMap((patch) =>
    patch.degree === undefined || surface.smooth ? splitByShape(new Tile(patch)) : new Tile(patch),
  );
}

/** Cuts a tile into nearly equal pieces no longer than `size`. */
export function splitBySize(tile: Tile, size: number): Tile[] {
  const extent = extentOf(tile);
  const pieces = Math.ceil(extent.size / size);
  if (pieces <= 1) return [tile];
  return tile
    .split(longerAxis(extent), (2 * Math.floor(pieces / 2)) / pieces - 1)
    .flatMap((part) => splitBySize(part, size));
}

/** Tiles that also suit a trap at the typical depth V/A anywhere, unless a long thin body would need too many. */
export function baseTiles(domain: Domain, sources: Sites = 'volume'): Tile[] {
  const shaped = shapeTiles(domain);
  const images = motions(domain.surface.symmetry).length;
  // Dense factors favour few large tiles of a high order, and the multipole method more tiles of a lower one.
  const size =
    ((images >= 4 || !domain.surface.smooth || sources === 'surface' ? 0.9 : 0.68) *
      sourceRatio(domain) *
      domain.volume) /
    domain.area;
  const most = Math.max(images >= 4 ? 16 : 140 / images, 1.5 * shaped.length);
  if (domain.area / size ** 2 / images > most) return shaped;
  const tiles = shaped.flatMap((tile) => splitBySize(tile, size));
  return tiles.length <= most ? tiles : shaped;
}

/** A point that the tiles must resolve, on no finer a scale than `depth`. */
export interface Feature {
  readonly point: Vec3;
  readonly depth: number;
  /** It lies between two walls that face each other. */
  readonly enclosed?: boolean;
}

/** A source is enclosed if the wall comes back within this many depths on its other side. */
const FACING_DEPTHS = 3;
/**
 * Between facing walls a source has a row of images, and nearly all of the error is on the few tiles next to it. Those
 * are at most `depths` long; further tiles grow by `slope` with the gap beyond `offset` depths. On a shell that gains
 * two to four orders for a third more tiles.
 */
const ENCLOSED = { depths: 0.9, slope: 2.2, offset: 0.4 };
/** Once the shared set-up is lost anyway, smaller tiles of a lower order are cheaper. */
const GRADED_SHARE = 0.76;

export function isEnclosed(domain: Domain, { point, depth }: Feature): boolean {
  const { normal, signedDistance } = domain.nearest(point);
  const beyond = addScaled(point, Math.sign(signedDistance) * FACING_DEPTHS * depth, normal);
  return Math.sign(signedDistance) * domain.signedDistance(beyond) < (FACING_DEPTHS * depth) / 2;
}

/** The longest that a tile may be, `gap` from a feature, once its base tile has been split. */
const gradedSize = ({ depth, enclosed }: Feature, gap: number, ratio: number): number =>
  enclosed
    ? Math.max(ENCLOSED.depths * depth, ENCLOSED.slope * (gap - ENCLOSED.offset * depth))
    : GRADED_SHARE * ratio * Math.max(depth, gap);

/** Grades tiles toward sources near the wall. Sources well inside leave them as they are, and so share one set-up. */
export class Tiler {
  /** Centre, radius and size of each base tile, which rule most of them out at a glance. */
  private readonly spheres: Float64Array;

  constructor(
    readonly base: readonly Tile[],
    private readonly ratio: number,
    private readonly symmetry?: Symmetry,
  ) {
    this.spheres = new Float64Array(5 * base.length);
    base.forEach((tile, i) => {
      const extent = extentOf(tile);
      this.spheres.set([...extent.centre, extent.radius, extent.size], 5 * i);
    });
  }

  tiling(features: readonly Feature[]): Tiling {
    const images = motions(this.symmetry).flatMap((motion) =>
      features.map((feature) => ({ ...feature, point: move(motion, feature.point) })),
    );
    const splits: string[] = [];
    const refine = (tile: Tile, name: string, candidates: readonly Feature[]): Tile[] => {
      const [extent, whole] = [extentOf(tile), !name.includes('.')];
      const close = candidates.filter((feature) => {
        const gap = gapTo(extent, feature.point);
        return extent.size > (whole ? this.ratio * Math.max(feature.depth, gap) : gradedSize(feature, gap, this.ratio));
      });
      if (close.length === 0) return [tile];
      splits.push(name);
      return tile.split(longerAxis(extent)).flatMap((half, k) => refine(half, `${name}.${k}`, close));
    };
    const tiles = this.base.flatMap((tile, i) => {
      const [x, y, z, radius, size] = this.spheres.subarray(5 * i, 5 * i + 5);
      const reach = size / this.ratio;
      const close = images.filter(
        ({ point, depth }) => depth < reach && Math.hypot(point[0] - x, point[1] - y, point[2] - z) < radius + reach,
      );
      return close.length === 0 ? tile : refine(tile, String(i), close);
    });
    return { tiles, symmetry: this.symmetry, key: splits.join() };
  }
}
