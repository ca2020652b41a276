import type { Patch, Symmetry } from './surface.ts';
import type { Vec3 } from './vector.ts';

/** The mirror through the axis if `mirrored`, then `turns` steps of the rotation, then z → −z if `flipped`. */
export interface Motion {
  readonly turns: number;
  readonly mirrored: boolean;
  readonly flipped: boolean;
  /** The action on (x, y), row by row. */
  readonly planar: readonly [number, number, number, number];
}

export const NO_SYMMETRY: Symmetry = { rotation: 1, mirrorZ: false };

/** cos and sin of 2π·fraction, exact at quarter turns so that mirror images meet without a gap. */
export function turn(fraction: number): [number, number] {
  const [cos, sin] = [Math.cos(2 * Math.PI * fraction), Math.sin(2 * Math.PI * fraction)];
  return Number.isInteger(4 * fraction) ? [Math.round(cos), Math.round(sin)] : [cos, sin];
}

/** Every element of the group, the identity first. */
export function motions({ rotation, mirrorAzimuth, mirrorZ }: Symmetry = NO_SYMMETRY): Motion[] {
  const all: Motion[] = [];
  for (const flipped of mirrorZ ? [false, true] : [false]) {
    for (const mirrored of mirrorAzimuth === undefined ? [false] : [false, true]) {
      for (let turns = 0; turns < rotation; turns++) {
        const [cos, sin] = turn(turns / rotation + (mirrored ? (mirrorAzimuth ?? 0) / Math.PI : 0));
        all.push({ turns, mirrored, flipped, planar: mirrored ? [cos, sin, sin, -cos] : [cos, -sin, sin, cos] });
      }
    }
  }
  return all;
}

export function move({ planar, flipped }: Motion, [x, y, z]: Vec3): Vec3 {
  return [planar[0] * x + planar[1] * y, planar[2] * x + planar[3] * y, flipped ? -z : z];
}

export const reversesOrientation = (motion: Motion): boolean => motion.mirrored !== motion.flipped;

/** A patch's image. A reflected one has v reversed, so that its normal still points out. */
export function movePatch(motion: Motion, patch: Patch): Patch {
  const sign = reversesOrientation(motion) ? -1 : 1;
  const { collapsed, degree, obstacle, parts } = patch;
  return { collapsed, degree, obstacle, parts, point: (u, v) => move(motion, patch.point(u, sign * v)) };
}

/** The patches of the whole wall. */
export function unfold(patches: readonly Patch[], symmetry?: Symmetry): Patch[] {
  return motions(symmetry).flatMap((motion, index) =>
    index === 0 ? patches : patches.map((patch) => movePatch(motion, patch)),
  );
}
