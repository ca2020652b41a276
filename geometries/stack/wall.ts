import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { Mask } from './mask.ts';
import { isolatePiece } from './pieces.ts';
import { marchCubes, type VoxelSkin } from './surface/cubes.ts';
import { type Simplified, simplify } from './surface/simplify.ts';
import { measure } from './surface/skin.ts';
import { smooth } from './surface/smooth.ts';

/** The wall holds the voxels' volume to this share, or the stack is refused. */
const VOLUME_ERROR = 0.01;
/** So many handles raise the suspicion of noise; and so many need more faces than a solve can take. */
const [MANY_HANDLES, MOST_HANDLES] = [50, 2000];
const MOST_FACES = 200_000;

interface Body {
  readonly skin: VoxelSkin;
  readonly voxels: number;
}

/** By Euler's formula, less one for each cavity. */
const handlesOf = ({ sides, triangles }: VoxelSkin): number => 1 - (sides.length - triangles.length / 6) / 2;

/** The majority in each 3 × 3 × 3 block of a mask whose margin has been filled. The mask is spent. */
function median({ cells, size, strides }: Mask): Mask {
  for (const stride of strides) {
    // Sums run ahead so that they need no copy, which shifts the result back by one cell along each axis.
    for (let at = 0; at < cells.length - 2 * stride; at++) cells[at] += cells[at + stride] + cells[at + 2 * stride];
  }
  const [filtered, shift] = [new Mask(size), strides[0] + strides[1] + strides[2]];
  for (let z = 0; z < size[2]; z++) {
    for (let y = 0; y < size[1]; y++) {
      const start = filtered.index(0, y, z);
      for (let at = start; at < start + size[0]; at++) filtered.cells[at] = Number(2 * cells[at - shift] > 27);
    }
  }
  return filtered;
}

/** The body after a median filter, if that takes most handles away and leaves the volume, which shows them to be noise. */
function withoutNoise(name: string, mask: Mask, noisy: Body): Body | undefined {
  const filtered = median(mask);
  if (!filtered.cells.includes(1)) return undefined;
  const { voxels } = isolatePiece(name, filtered, [1, 1, 1], { piece: 1, repair: true });
  if (Math.abs(voxels / noisy.voxels - 1) > VOLUME_ERROR) return undefined;
  const skin = marchCubes(filtered);
  return 2 * handlesOf(skin) < handlesOf(noisy.skin) ? { skin, voxels } : undefined;
}

/** A smooth wall with few faces around the `voxels` of a mask that holds one body. The mask is spent. */
export function buildWall(
  name: string,
  mask: Mask,
  { voxels, voxel, repair }: { voxels: number; voxel: Vec3; repair?: boolean },
): { wall: Simplified; repairs: string[] } {
  const raw = { skin: marchCubes(mask), voxels };
  const handles = handlesOf(raw.skin);
  const filtered = handles > MANY_HANDLES ? withoutNoise(name, mask, raw) : undefined;
  const noise = `about ${handles} handles of the size of a voxel`;
  if (filtered && !repair)
    throw new InputError(`The wall in ${name} is noisy, with ${noise}. --repair removes them with a median filter.`);
  const body = filtered ?? raw;
  const tooIntricate = (need: string, limit: number): InputError =>
    new InputError(`The body in ${name} has ${need}, past the limit of ${limit}. Remove noise, or crop the stack.`);
  if (handlesOf(body.skin) > MOST_HANDLES) throw tooIntricate(`about ${handlesOf(body.skin)} handles`, MOST_HANDLES);

  smooth(body.skin, body.voxels);
  const { vertices } = body.skin;
  for (let at = 0; at < vertices.length; at++) vertices[at] *= voxel[at % 3];
  const wall = simplify(body.skin, voxel);
  if (wall.triangles.length > 3 * MOST_FACES) throw tooIntricate(`${wall.triangles.length / 3} faces`, MOST_FACES);
  const wanted = body.voxels * voxel[0] * voxel[1] * voxel[2];
  if (!(Math.abs(measure(wall).volume / wanted - 1) <= VOLUME_ERROR))
    throw new InputError(
      `The body in ${name} is too thin for a smooth wall of its volume. Segment it in finer voxels.`,
    );
  const change = Number((100 * (body.voxels / voxels - 1)).toPrecision(2));
  return {
    wall,
    repairs: filtered
      ? [`Removed ${noise} with a 3 × 3 × 3 median filter, which changed the volume by ${change}%.`]
      : [],
  };
}
