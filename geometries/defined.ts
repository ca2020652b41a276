import type { Surface } from '../core/geometry/surface.ts';
export function definedSurface(definition: unknown, file?: string): Surface {
  throw new Error(`${file} ${definition}`);
}
