import { basename } from 'node:path';
import { type MeshExtension, parseMesh } from './formats/index.ts';
import type { CheckedSurface } from './checked.ts';
import { meshSurface } from './mesh/index.ts';
import type { FileOptions } from './options.ts';

/** The wall that a mesh file holds. */
export function fileSurface(
  path: string,
  extension: MeshExtension,
  bytes: Buffer,
  { piece, repair }: FileOptions,
): CheckedSurface {
  const { pieceChosen, volumes, warnings = [], ...file } = parseMesh(bytes, extension, path, piece);
  const surface = meshSurface(basename(path), file, { piece: pieceChosen ? undefined : piece, repair });
  return { ...surface, pieces: volumes ?? surface.pieces, warnings: [...warnings, ...(surface.warnings ?? [])] };
}
