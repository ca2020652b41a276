import type { Domain } from '../geometry/body.ts';
import { extentOf } from '../geometry/extent.ts';
import { isRing, ringPoints } from '../geometry/rings.ts';
import type { Tile } from '../geometry/tile.ts';
import { Group } from '../linear/group.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { layPanels } from '../quadrature/panels.ts';
import type { Arena } from '../simd/heap.ts';
import { splitBySize } from '../solver/tiling.ts';
import { type Neck, scaleAt } from './necks.ts';
import { CHARGES, type OffsetPoint, offsetPoints } from './spread.ts';

/** In spacings: how far apart the points lie, scattered or on circles. */
const [POINT_GAP, RING_GAP] = [0.8, 0.85];
/** Points on circles are all kept, unless they are this near each other, as at a seam. */
const COINCIDENT = 0.1;
/** Scattered points are picked from this many nodes a spacing, up to this order on a tile. */
const [CANDIDATES, HIGHEST_ORDER] = [4, 30];

const isRevolved = (domain: Domain): boolean => domain.surface.patches.every((patch) => isRing(domain, patch));

/**
 * The table's points with their charges. About an axis they lie on circles, so that the table's error does not depend
 * on the azimuth; scattered points would break a flat valley into a row of false minima.
 */
export function evenPoints(
  arena: Arena,
  domain: Domain,
  tiles: readonly Tile[],
  group: Group,
  spacing: number,
  height: number,
): OffsetPoint[] {
  if (isRevolved(domain)) {
    const points = domain.surface.patches.flatMap((patch) => ringPoints(patch, RING_GAP * spacing));
    const feet = NodeSet.allocate(arena, points.length);
    points.forEach((point, i) => feet.set(i, point, domain.nearest(point).normal));
    return offsetPoints(domain, feet, group.motions, COINCIDENT * spacing, height, CHARGES);
  }
  const orders = tiles.map((tile) => Math.min(HIGHEST_ORDER, Math.ceil((CANDIDATES * extentOf(tile).size) / spacing)));
  const { nodeSet } = layPanels(arena, tiles, orders, group);
  return offsetPoints(
    domain,
    nodeSet.slice(0, nodeSet.count / group.order),
    group.motions,
    POINT_GAP * spacing,
    height,
    CHARGES,
  );
}

/** A graded spacing is at most this many radii of curvature, but no less than this share of the widest. */
const [BEND, FINEST] = [0.14, 0.3];
/** It grows by at most this for each unit of distance. */
const GROWTH = 0.1;
/** Scattering leaves about this many points for each square of the spacing. */
const PACKING = 1.25;
/** The curvature is sampled at this order on tiles of this many spacings, and the candidates on tiles half as long. */
const [SAMPLE_ORDER, TILE_SPACINGS] = [8, 8];

/**
 * Scattered points with their charges, closer together where the wall bends sharply.
 * @param widest The spacing on a flat part. It grows if there would be more than about `most` points on the whole wall.
 * @param height Of the charges, in spacings.
 */
export function gradedPoints(
  arena: Arena,
  domain: Domain,
  tiles: readonly Tile[],
  group: Group,
  widest: number,
  most: number,
  height: number,
): { pairs: OffsetPoint[]; spacing: number } {
  const { motions, order } = group;
  const cut = (size: number): Tile[] => tiles.flatMap((tile) => splitBySize(tile, size));
  const { nodeSet } = layPanels(arena, cut(TILE_SPACINGS * widest), SAMPLE_ORDER, new Group());
  const samples = Array.from({ length: nodeSet.count }, (_, i): Neck => {
    const sharpest = Math.max(...domain.curvature(nodeSet.point(i)).values.map(Math.abs));
    const scale = Math.max(FINEST, BEND / (sharpest * widest));
    return { centre: nodeSet.point(i), radius: widest, scale, growth: GROWTH / widest };
  });
  const bends: Neck[] = [];
  for (const sample of samples.sort((a, b) => a.scale - b.scale))
    if (sample.scale < 0.95 * scaleAt(bends, sample.centre)) bends.push(sample);
  if (isRevolved(domain)) {
    // Points on circles are not graded, so all take the finest spacing.
    const spacing = Math.max(widest * (bends[0]?.scale ?? 1), Math.sqrt(domain.area / most) / RING_GAP);
    return { spacing, pairs: evenPoints(arena, domain, tiles, group, spacing, height * spacing) };
  }
  let count = 0;
  for (let i = 0; i < nodeSet.count; i++)
    count += (PACKING * order * nodeSet.area(i)) / (widest * scaleAt(bends, nodeSet.point(i))) ** 2;
  const spacing = widest * Math.max(1, Math.sqrt(count / most));
  const pieces = cut((TILE_SPACINGS / 2) * spacing);
  const orders = pieces.map((tile) => {
    const { samples: corners, size } = extentOf(tile);
    const finest = spacing * Math.min(...corners.map((corner) => scaleAt(bends, corner)));
    return Math.min(HIGHEST_ORDER, Math.ceil((CANDIDATES * size) / finest));
  });
  const candidates = layPanels(arena, pieces, orders, new Group()).nodeSet;
  return {
    spacing,
    pairs: offsetPoints(domain, candidates, motions, POINT_GAP * spacing, height * spacing, CHARGES, bends),
  };
}
