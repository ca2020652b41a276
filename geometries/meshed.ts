import { basename } from 'node:path';
import { type MeshExtension, parseMesh } from './formats/index.ts';
import type { CheckedSurface } from './inspect.ts';
import { meshSurface } from './mesh/index.ts';
import type { FileOptions } from './options.ts';

/** The wall that a mesh file holds. */
export function fileSurface(
  path: string,
  extension: MeshExtension,
  bytes: Buffer,
  { piece, repair }: FileOptions,
): CheckedSurface {
  const build: (name: string, file: ReturnType<typeof parseMesh>, options: FileOptions) => CheckedSurface = meshSurface;
  return build(basename(path), parseMesh(bytes, extension, path), { piece, repair });
}
