import { basename } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { CheckedSurface } from '../checked.ts';
import { meshSurface } from '../mesh/index.ts';
import type { Face } from '../mesh/mesh.ts';
import type { FileOptions } from '../options.ts';
import { selectLabels } from './mask.ts';
import { isolatePiece } from './pieces.ts';
import { isCut, type Skin } from './surface/skin.ts';
import { calibration } from './tiff/description.ts';
import { openStack } from './tiff/index.ts';
import { buildWall } from './wall.ts';

/** No microscope's voxels are flatter, and powers of their sides must stay within the range of numbers. */
const [MOST_ASPECT, LEAST_SIDE, MOST_SIDE] = [100, 1e-15, 1e15];
const MOST_PIECES_LISTED = 100;
const [CUT, MEMBRANE] = [['cut'], ['membrane']];

function checkVoxel(name: string, voxel: Vec3): void {
  const [least, most] = [Math.min(...voxel), Math.max(...voxel)];
  if (least >= LEAST_SIDE && most <= Math.min(MOST_SIDE, MOST_ASPECT * least)) return;
  throw new InputError(
    `The voxels of ${name} would be ${voxel.join(' × ')}. Give --voxel three sides in one unit, from ${LEAST_SIDE} to ` +
      `${MOST_SIDE.toExponential()} and within a factor of ${MOST_ASPECT} of each other.`,
  );
}

/** If the stack's edge cuts the body, the faces there and the others are two parts. */
function facesOf(skin: Skin): Face[] {
  const hasCut = skin.sides.some(Boolean);
  return Array.from({ length: skin.triangles.length / 3 }, (_, t) => ({
    corners: Array.from(skin.triangles.subarray(3 * t, 3 * t + 3)),
    ...(hasCut && { parts: isCut(skin, 3 * t) ? CUT : MEMBRANE }),
  }));
}

/** The wall around the labelled voxels of a TIFF stack. Voxel (i, j, k) has its centre at (i·dx, j·dy, k·dz). */
export function stackSurface(path: string, bytes: Buffer, options: FileOptions): CheckedSurface {
  const name = basename(path);
  const stack = openStack(path, bytes);
  const { voxel, warnings } = options.voxel
    ? { voxel: options.voxel, warnings: [] as string[] }
    : calibration(name, stack.description);
  checkVoxel(name, voxel);
  const mask = selectLabels(name, stack, options.label);
  const { voxels, pieces, repairs } = isolatePiece(name, mask, voxel, options);
  const { wall: skin, repairs: filtering } = buildWall(name, mask, { voxels, voxel, repair: options.repair });
  if (skin.slack > 1)
    warnings.push(`The wall in ${name} is rough or intricate, so detail of about a voxel was smoothed away.`);
  if (skin.sides.some(Boolean))
    warnings.push(`The body meets the edge of ${name}, and is closed there by a flat wall: the part "cut".`);

  const file = { format: 'TIFF', vertices: skin.vertices, faces: facesOf(skin) };
  const surface = meshSurface(name, file, { repair: options.repair });
  return {
    ...surface,
    repairs: [...repairs, ...filtering, ...(surface.repairs ?? [])],
    warnings: [...stack.warnings, ...warnings, ...(surface.warnings ?? [])],
    pieces: pieces
      .map((size, k) => ({
        rank: k + 1,
        volume: size * voxel[0] * voxel[1] * voxel[2],
        chosen: k + 1 === (options.piece ?? 1),
      }))
      .filter(({ rank, chosen }) => chosen || rank <= MOST_PIECES_LISTED),
  };
}
