import type { Domain } from '../geometry/body.ts';
import { analyse, evaluateGrid, expand, tails, XU, XV } from '../geometry/expansion.ts';
import { type Extent, extentOf, gapTo, longerAxis } from '../geometry/extent.ts';
import { motions, move } from '../geometry/symmetry.ts';
import { Tile } from '../geometry/tile.ts';
import { cross, pointAt, unit, type Vec3 } from '../geometry/vector.ts';
import { gaussRule } from '../quadrature/legendre.ts';

/** Tiles of one fundamental piece of the wall. Equal keys mean equal tiles. */
export interface Tiling {
  readonly tiles: readonly Tile[];
  readonly key: string;
}

const TEST_ORDER = 10;
/** Bound on the last two Legendre degrees of the unit normal; it sets how fast raising the order converges. */
const NORMAL_TAIL = 3e-4;
const MAX_SHAPE_SPLITS = 12;
/** A tile may be this many times as long as it is far from a source. */
const SOURCE_RATIO = { smooth: 2.6, faceted: 1.5 };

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
export function shapeTiles({ surface }: Domain): Tile[] {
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

/** Chooses the tiles for a set of sources: the same for all that are well inside, and graded toward any near the wall. */
export class Tiler {
  readonly base: readonly Tile[];
  private readonly ratio: number;
  /** Centre, radius and size of each base tile, which rule most of them out at a glance. */
  private readonly spheres: Float64Array;

  constructor(private readonly domain: Domain) {
    this.ratio = domain.surface.smooth ? SOURCE_RATIO.smooth : SOURCE_RATIO.faceted;
    const shaped = shapeTiles(domain);
    // V/A is the depth of a typical trap. A long thin body would need too many tiles to be ready for one anywhere.
    const size = (1.1 * this.ratio * domain.volume) / domain.area;
    const affordable = domain.area / size ** 2 / motions(domain.surface.symmetry).length < Math.max(60, shaped.length);
    this.base = affordable ? shaped.flatMap((tile) => splitBySize(tile, size)) : shaped;
    this.spheres = new Float64Array(5 * this.base.length);
    this.base.forEach((tile, i) => {
      const extent = extentOf(tile);
      this.spheres.set([...extent.centre, extent.radius, extent.size], 5 * i);
    });
  }

  tiling(sources: readonly Vec3[]): Tiling {
    const images = sources.flatMap((point) => {
      const depth = Math.abs(this.domain.signedDistance(point));
      return motions(this.domain.surface.symmetry).map((motion) => ({ point: move(motion, point), depth }));
    });
    const splits: string[] = [];
    const refine = (tile: Tile, name: string, candidates: typeof images): Tile[] => {
      const extent: Extent = extentOf(tile);
      const close = candidates.filter(
        ({ point, depth }) => extent.size > this.ratio * Math.max(depth, gapTo(extent, point)),
      );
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
    return { tiles, key: splits.join() };
  }
}
