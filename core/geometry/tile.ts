import type { Patch, Symmetry } from './surface.ts';
import { motions, movePatch, reversesOrientation } from './symmetry.ts';
import type { Vec3 } from './vector.ts';

/** A rectangle [u0, u1] × [v0, v1] of a patch, itself a patch. */
export class Tile implements Patch {
  constructor(
    readonly root: Patch,
    readonly u0 = -1,
    readonly u1 = 1,
    readonly v0 = -1,
    readonly v1 = 1,
  ) {}

  get collapsed(): boolean {
    return this.u0 === -1 && this.root.collapsed === true;
  }

  get degree(): number | undefined {
    return this.root.degree;
  }

  get obstacle(): boolean | undefined {
    return this.root.obstacle;
  }

  get parts(): readonly string[] | undefined {
    return this.root.parts;
  }

  point(u: number, v: number): Vec3 {
    return this.root.point(mix(this.u0, this.u1, u), mix(this.v0, this.v1, v));
  }

  /** The root's coordinates of the tile's (u, v). */
  toRoot(u: number, v: number): [number, number] {
    return [mix(this.u0, this.u1, u), mix(this.v0, this.v1, v)];
  }

  /** The two pieces on either side of u = at (axis 0) or v = at (axis 1). */
  split(axis: 0 | 1, at = 0): [Tile, Tile] {
    const { root, u0, u1, v0, v1 } = this;
    const cut = axis === 0 ? mix(u0, u1, at) : mix(v0, v1, at);
    return axis === 0
      ? [new Tile(root, u0, cut, v0, v1), new Tile(root, cut, u1, v0, v1)]
      : [new Tile(root, u0, u1, v0, cut), new Tile(root, u0, u1, cut, v1)];
  }
}

const mix = (low: number, high: number, t: number): number => (low * (1 - t) + high * (1 + t)) / 2;

/** The tiles of the whole wall, motion by motion, each still a rectangle of its moved root. */
export function unfoldTiles(tiles: readonly Tile[], symmetry?: Symmetry): Tile[] {
  return motions(symmetry).flatMap((motion, index) =>
    tiles.map((tile) => {
      if (index === 0) return tile;
      const [v0, v1] = reversesOrientation(motion) ? [-tile.v1, -tile.v0] : [tile.v0, tile.v1];
      return new Tile(movePatch(motion, tile.root), tile.u0, tile.u1, v0, v1);
    }),
  );
}
