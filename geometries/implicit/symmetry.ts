import type { Symmetry } from '../../core/geometry/surface.ts';
import { add, addScaled, cross, dot, norm, scale, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { cycled, likelyMirrors, meridianNormal, mirrored, rotated, rotationOrder, UP } from '../formulas/motions.ts';
import type { Field, Site } from './field.ts';
import type { Skin, Triangle } from './lattice.ts';

/** A site of a fundamental piece. Bit k of `mirrors` is set if it lies in the piece's k-th mirror plane. */
export interface PieceSite extends Site {
  readonly mirrors: number;
}

export interface Piece extends Skin {
  readonly sites: readonly PieceSite[];
}

/** Whether a motion takes every site of the skin to the wall, to rounding. */
function keepsWall(field: Field, { sites }: Skin, move: (point: Vec3) => Vec3): boolean {
  const [low, high] = field.box;
  return sites.every(({ point, slope }) => {
    const image = move(point);
    const isInBox = image.every((x, c) => Math.abs(2 * x - low[c] - high[c]) <= (1 + 1e-9) * (high[c] - low[c]));
    return isInBox && Math.abs(field.at(image)) <= 1e-13 * slope * (field.size + norm(point));
  });
}

/** The rotation is Infinity on a body of revolution about z. */
export function wallSymmetry(field: Field, skin: Skin): Symmetry {
  const holds = (move: (point: Vec3) => Vec3): boolean => keepsWall(field, skin, move);
  const rotation = rotationOrder((angle) => holds((point) => rotated(point, angle)));
  const mirrorAzimuth = likelyMirrors(rotation).find((azimuth) =>
    holds((point) => mirrored(point, meridianNormal(azimuth))),
  );
  return { rotation, mirrorAzimuth, mirrorZ: holds((point) => mirrored(point, UP)) };
}

/** The cyclic shift of coordinates that puts the axis of a body of revolution on z; 0 if no coordinate axis is one. */
export const shiftToAxis = (field: Field, skin: Skin): number =>
  [0, 1, 2].find((shift) => keepsWall(field, skin, (point) => cycled(rotated(cycled(point, shift), 1), 3 - shift))) ??
  0;

/** The inward unit normals of the mirrors that bound one fundamental piece. A rotation needs a mirror through its axis. */
export function mirrorsOf({ rotation, mirrorAzimuth, mirrorZ }: Symmetry): Vec3[] {
  const normals = mirrorZ ? [UP] : [];
  if (mirrorAzimuth === undefined) return normals;
  normals.push(meridianNormal(mirrorAzimuth));
  if (rotation > 1) normals.push(scale(meridianNormal(mirrorAzimuth + Math.PI / rotation), -1));
  return normals;
}

/** The part of a point or a direction that lies in the mirrors whose bits are set. */
export function confined(vector: Vec3, mirrors: readonly Vec3[], bits: number): Vec3 {
  const [first, second] = mirrors.filter((_, k) => bits & (1 << k));
  if (!second) return first ? addScaled(vector, -dot(vector, first), first) : vector;
  const line = unit(cross(first, second));
  return scale(line, dot(vector, line));
}

/** The wall's site nearest to a point, within the mirrors whose bits are set. */
export function siteNear(
  field: Field,
  guess: Site,
  reach: number,
  mirrors: readonly Vec3[],
  bits: number,
): PieceSite | undefined {
  const point = field.project(
    confined(guess.point, mirrors, bits),
    unit(confined(guess.normal, mirrors, bits)),
    guess.slope,
    reach,
  );
  if (!point) return undefined;
  const { normal, slope } = field.site(point);
  return { point, normal: unit(confined(normal, mirrors, bits)), slope, mirrors: bits };
}

/** The part of the skin on the inner side of every mirror. Its border lies on the wall and in the mirrors. */
export function fundamentalPiece(field: Field, skin: Skin, mirrors: readonly Vec3[]): Piece {
  const sites = skin.sites.map((site): PieceSite => ({ ...site, mirrors: 0 }));
  const clip = (triangles: readonly Triangle[], normal: Vec3, k: number): Triangle[] => {
    const height = (site: number): number => dot(sites[site].point, normal);
    const cuts = new Map<string, number>();
    const cut = (kept: number, lost: number): number => {
      const known = cuts.get(`${kept} ${lost}`);
      if (known !== undefined) return known;
      const [a, b] = [sites[kept], sites[lost]];
      const [bits, span] = [(a.mirrors & b.mirrors) | (1 << k), subtract(b.point, a.point)];
      const guess = {
        point: addScaled(a.point, height(kept) / (height(kept) - height(lost)), span),
        normal: add(a.normal, b.normal),
        slope: a.slope,
      };
      cuts.set(`${kept} ${lost}`, sites.length);
      // An edge turns the normal by less than a radian, so the wall is within its length.
      return sites.push(siteNear(field, guess, 2 * norm(span) + 1e-9 * field.size, mirrors, bits)!) - 1;
    };
    return triangles.flatMap((triangle) => {
      const outline = triangle.flatMap((from, side) => {
        const to = triangle[(side + 1) % 3];
        if (height(from) > 0) return height(to) > 0 ? [from] : [from, cut(from, to)];
        return height(to) > 0 ? [cut(to, from)] : [];
      });
      return outline.slice(2).map((last, j): Triangle => [outline[0], outline[j + 1], last]);
    });
  };
  return { sites, triangles: mirrors.reduce(clip, skin.triangles) };
}
