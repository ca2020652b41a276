import type { Domain } from '../../geometry/body.ts';
import type { Part } from '../../geometry/part.ts';
import { cachedByPoint } from '../../geometry/point-cache.ts';
import { add, addScaled, distance, dot, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { Condition } from '../../text/condition.ts';
import { crossing, type Level } from '../../triangles/clip.ts';
import { fromUnits, isSound, type Site, type Triangle } from './facets.ts';
import type { Wall } from './wall.ts';

/** A triangle of the wall, or a piece of one, with the number of the absorber that covers it. */
export interface Piece {
  readonly triangle: Triangle;
  readonly owner: number;
}

export const REFLECTING = -1;
/** A level may depart from a plane by this share of its range on a piece. A circle then has sides of 1/20 of its radius. */
const STRAIGHT = 1 / 160;
/** A condition is sampled at least this finely, and its corners are followed down to this, in the facets' units. */
const [COARSEST, FINEST] = [0.2, 3e-4];
/** A strict comparison must hold, and another may fail, by what so short a move changes: rounding must not decide a face. */
const PROBE = 1e-10;
const HALVINGS = 6;

const middle = (a: Vec3, b: Vec3): Vec3 => scale(add(a, b), 0.5);

/** Cuts a triangle along the level's zero, and hands on each piece with whether the level is at most 0 there. */
function divide(whole: Triangle, level: Level, finest: number, emit: (piece: Triangle, inside: boolean) => void): void {
  const waiting = [whole];
  for (let triangle; (triangle = waiting.pop());) {
    const sides = triangle.map((corner, k, all) => distance(corner, all[(k + 1) % 3]));
    const longest = sides.indexOf(Math.max(...sides));
    const corners = [triangle[longest], triangle[(longest + 1) % 3], triangle[(longest + 2) % 3]] as const;
    const middles = corners.map((corner, k) => middle(corner, corners[(k + 1) % 3]));
    const [ends, between] = [corners.map(level), middles.map(level)];
    const [low, high] = [Math.min(...ends, ...between), Math.max(...ends, ...between)];
    const bend = Math.max(...between.map((value, k) => Math.abs(value - (ends[k] + ends[(k + 1) % 3]) / 2)));
    // Where a formula is undefined, the level is infinite.
    const near = Number.isFinite(high - low) ? Math.max(low, -high) < high - low : low <= 0 && high > 0;
    const curved = near && (high === Infinity || !(bend <= STRAIGHT * (high - low)));
    if (sides[longest] > (curved ? finest : COARSEST)) {
      waiting.push([corners[0], middles[0], corners[2]], [middles[0], corners[1], corners[2]]);
      continue;
    }
    const inside = ends.map((value) => value <= 0);
    const lone = inside.findIndex((own, k) => own !== inside[(k + 1) % 3] && own !== inside[(k + 2) % 3]);
    if (lone < 0) {
      emit(triangle, inside[0]);
      continue;
    }
    const [next, last] = [(lone + 1) % 3, (lone + 2) % 3];
    const [p, q] = [next, last].map((other) => {
      const [kept, dropped] = inside[lone] ? [lone, other] : [other, lone];
      return crossing(level, corners[kept], corners[dropped], ends[kept], ends[dropped], HALVINGS);
    });
    emit([corners[lone], p, q], inside[lone]);
    emit([p, corners[next], corners[last]], !inside[lone]);
    emit([p, corners[last], q], !inside[lone]);
  }
}

/** The facets that hold the connected piece of the wall within a window's radius. */
function windowFacets(wall: Wall, triangles: readonly Triangle[], { centre, radius }: Site): Set<number> {
  const innerEdges = (facet: number): string[] =>
    triangles[facet].flatMap((a, k, corners) => {
      const b = corners[(k + 1) % 3];
      const edge = subtract(b, a);
      const along = Math.min(1, Math.max(0, dot(subtract(centre, a), edge) / dot(edge, edge)));
      return distance(addScaled(a, along, edge), centre) < radius ? [[`${a}`, `${b}`].sort().join()] : [];
    });
  const byEdge = new Map<string, number[]>();
  for (const facet of wall.crossing(centre, radius))
    for (const edge of innerEdges(facet)) byEdge.set(edge, [...(byEdge.get(edge) ?? []), facet]);
  wall.distance(...centre);
  const found = new Set([wall.facet]);
  for (const facet of found) for (const edge of innerEdges(facet)) byEdge.get(edge)?.forEach((next) => found.add(next));
  return found;
}

function levelWithMargin(condition: Condition, point: Vec3, step: number): number {
  if (condition.kind !== 'comparison') {
    const levels = condition.terms.map((term) => levelWithMargin(term, point, step));
    return condition.kind === 'and' ? Math.max(...levels) : Math.min(...levels);
  }
  const level = condition.level(point);
  if (Number.isNaN(level)) return Infinity;
  const moved = [0, 1, 2].map((c) => condition.level(point.with(c, point[c] + step) as unknown as Vec3));
  const margin = moved.reduce((sum, value) => sum + (Math.abs(value - level) || 0), Number.MIN_VALUE);
  return level + (condition.strict ? margin : -margin);
}

/** A condition is read on the true wall, from which the facets of a curved one sag. */
function partLevel(domain: Domain, condition: Condition): Level {
  const flat = domain.surface.patches.every(({ degree }) => degree === 1);
  return cachedByPoint(100_000, (point) => {
    const place = fromUnits(domain, point);
    return levelWithMargin(condition, flat ? place : domain.nearest(place).point, PROBE * domain.length);
  });
}

/** Cuts the wall along the rims of the windows and the part. They are numbered in that order, and the first one counts. */
export function carve(
  domain: Domain,
  wall: Wall,
  triangles: readonly Triangle[],
  windows: readonly Site[],
  part?: Part,
): Piece[] {
  const pieces = triangles.map((triangle): Piece[] => [{ triangle, owner: REFLECTING }]);
  const claim = (facet: number, owner: number, level: Level, finest: number): void => {
    const before = pieces[facet];
    const after = (pieces[facet] = before.filter((piece) => piece.owner !== REFLECTING));
    for (const piece of before.filter((free) => free.owner === REFLECTING))
      divide(piece.triangle, level, finest, (triangle, inside) =>
        after.push({ triangle, owner: inside ? owner : REFLECTING }),
      );
  };
  windows.forEach((site, j) => {
    const level: Level = (point) => distance(point, site.centre) - site.radius;
    for (const facet of windowFacets(wall, triangles, site)) claim(facet, j, level, 8 * STRAIGHT * site.radius);
  });
  if (part?.kind === 'condition') {
    const level = partLevel(domain, part.condition);
    triangles.forEach((_, facet) => claim(facet, windows.length, level, FINEST));
  } else if (part) {
    triangles.forEach(([a, b, c], facet) => {
      if (!domain.partsAt(fromUnits(domain, scale(add(add(a, b), c), 1 / 3))).includes(part.name)) return;
      pieces[facet] = pieces[facet].map((piece) =>
        piece.owner === REFLECTING ? { ...piece, owner: windows.length } : piece,
      );
    });
  }
  return pieces.flat().filter(({ triangle }) => isSound(triangle));
}
