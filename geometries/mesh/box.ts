import { InputError } from '../../core/errors.ts';
import type { Surface } from '../../core/geometry/surface.ts';
import { elementPatch } from './elements.ts';

/** Corner k has bit 0 of k for x, bit 1 for y and bit 2 for z. */
export const BOX_FACES = {
  left: [0, 4, 6, 2],
  right: [1, 3, 7, 5],
  front: [0, 1, 5, 4],
  back: [2, 6, 7, 3],
  bottom: [0, 2, 3, 1],
  top: [4, 5, 7, 6],
};

/** The box from the origin to (a, b, c), with each face as a part. */
export function boxSurface(lengths: readonly number[]): Surface {
  if (lengths.length !== 3)
    throw new InputError(`box takes 3 numbers, not ${lengths.length}: write box:a,b,c, as in box:2,1,1.`);
  if (!(Math.min(...lengths) > 0)) throw new InputError(`A box's sides must be positive, not ${lengths.join(', ')}.`);
  const vertices = Array.from({ length: 8 }, (_, k) =>
    lengths.map((length, axis) => ((k >> axis) & 1) * length),
  ).flat();
  return {
    name: `box:${lengths.join(',')}`,
    patches: Object.entries(BOX_FACES).map(([part, corners]) => elementPatch(vertices, { corners, parts: [part] })),
    smooth: false,
    genus: 0,
  };
}
