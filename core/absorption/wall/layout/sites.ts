import { InputError } from '../../../errors.ts';
import type { Body } from '../../../geometry/body.ts';
import { extentOf } from '../../../geometry/extent.ts';
import { Tile } from '../../../geometry/tile.ts';
import { addScaled, distance, formatPoint, subtract, unit, type Vec3 } from '../../../geometry/vector.ts';
import type { Feature } from '../../../solver/tiling.ts';
import { carve } from './carve.ts';
import { type Cell, REFLECTING } from './cell.ts';
import { descend } from './search.ts';
import { PROBE, SideIndex, sidesOf, TOUCHING } from './sides.ts';

export interface Site {
  readonly centre: Vec3;
  readonly radius: number;
}

/** A tile's samples may fall short of its true radius by this factor. */
const RADIUS_MARGIN = 1.25;
/** Gaps narrower than this part of a ball's radius are graded as if they were that wide. */
const LEAST_GAP = 1e-3;

/** The cells that are joined to the one nearest a point. */
function connectedTo(point: Vec3, cells: readonly Cell[]): Set<Cell> {
  const index = new SideIndex(cells.flatMap(sidesOf));
  const links = new Map(cells.map((cell): [Cell, Cell[]] => [cell, []]));
  for (const side of index.sides) {
    const other = index.nearest(side.point(PROBE), TOUCHING * side.length, side.cell)?.side.cell;
    if (!other) continue;
    links.get(side.cell)?.push(other);
    links.get(other)?.push(side.cell);
  }
  const gaps = cells.map(({ tile }) => {
    const { centre, radius } = extentOf(tile);
    if (distance(centre, point) > 2 * radius) return distance(centre, point);
    return descend((u, v) => distance(tile.point(u, v), point), 0, 0);
  });
  const reached = new Set([cells[gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b)))]]);
  for (const cell of reached) for (const other of links.get(cell) ?? []) reached.add(other);
  return reached;
}

/** Gives an absorber the connected piece of the wall within a straight distance of its site. */
export function openWindow(
  cells: readonly Cell[],
  { centre, radius }: Site,
  absorber: number,
  tolerance: number,
): { cells: Cell[]; doubt: number } {
  const [near, far]: Cell[][] = [[], []];
  for (const cell of cells) {
    const extent = extentOf(cell.tile);
    (distance(extent.centre, centre) < radius + RADIUS_MARGIN * extent.radius ? near : far).push(cell);
  }
  const level = (point: Vec3): number => distance(point, centre) - radius;
  const { inside, outside, doubt } = carve(near, { kind: 'comparison', level }, tolerance);
  const name = `The window at ${formatPoint(centre)}`;
  if (inside.length === 0) throw new InputError(`${name} holds none of the wall. Put its site on the wall.`);
  const window = connectedTo(centre, inside);
  if ([...window].some((cell) => cell.absorber !== REFLECTING))
    throw new InputError(`${name} overlaps the absorbing part. Move it, or make one of them smaller.`);
  const marked = inside.map((cell) => (window.has(cell) ? { ...cell, absorber } : cell));
  return { cells: [...far, ...outside, ...marked], doubt };
}

/** A ball as the six faces of a cube at equal angles. Their normals point into it, which is out of the region. */
export function ballCells({ centre, radius }: Site, absorber: number): Cell[] {
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((sign) => {
      const point = (u: number, v: number): Vec3 => {
        const face = [sign, Math.tan((Math.PI * u) / 4), -sign * Math.tan((Math.PI * v) / 4)];
        return addScaled(centre, radius, unit([face[(3 - axis) % 3], face[(4 - axis) % 3], face[(5 - axis) % 3]]));
      };
      return { tile: new Tile({ point }), absorber };
    }),
  );
}

/** Across a gap g from a ball of radius a, its images gather at a depth of about √(g(2a + g)). */
export function ballFeatures(body: Body, balls: readonly Site[]): Feature[] {
  const depthOf = (gap: number, radius: number): number =>
    Math.sqrt(Math.max(gap, LEAST_GAP * radius) * (2 * radius + gap));
  return balls.flatMap(({ centre, radius }) => {
    const wall = body.nearest(centre);
    const features = [
      { point: centre, depth: radius },
      { point: wall.point, depth: depthOf(-wall.signedDistance - radius, radius) },
    ];
    for (const other of balls) {
      const gap = distance(centre, other.centre) - radius - other.radius;
      if (other.centre === centre || gap > radius) continue;
      const point = addScaled(centre, radius + gap / 2, unit(subtract(other.centre, centre)));
      features.push({ point, depth: depthOf(gap / 2, Math.min(radius, other.radius)) });
    }
    return features;
  });
}
