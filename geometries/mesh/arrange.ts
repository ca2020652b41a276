import { type Nesting, nestShells } from './bodies.ts';
import { flatten, refuseTangled } from './curved.ts';
import type { Sides } from './edges.ts';
import { type Face, type Mesh, reversed, sizeOf } from './mesh.ts';
import { type Piece, rankPieces } from './pieces.ts';
import { REMESH, splitPolygons } from './split.ts';
import { findShells, type Shells } from './topology.ts';

/** A mesh that has passed every check, sorted into shells and bodies. */
export interface Arrangement {
  readonly shells: Shells;
  readonly nestings: readonly Nesting[];
  readonly pieces: readonly Piece[];
  /** Faces fit to be patches, turned one way in each shell, with the shell of each. */
  readonly elements: readonly Face[];
  readonly shellOf: readonly number[];
}

/** Refuses a mesh that is not the wall of one or more bodies. */
export function arrange(name: string, mesh: Mesh, sides: Sides): Arrangement {
  const { vertices, faces } = mesh;
  const size = sizeOf(mesh);
  const shells = findShells(name, mesh, sides);
  const aligned = faces.map((face, f) => (shells.against[f] ? reversed(face) : face));
  const { elements, sources } = splitPolygons(name, { vertices, faces: aligned }, size);
  const shellOf = sources.map((f) => shells.ofFace[f]);
  refuseTangled(name, { vertices, faces: elements });
  const between = 'Join them into one body, or move an obstacle clear of the wall.';
  const nestings = nestShells(name, flatten({ vertices, faces: elements }, shellOf), size, { within: REMESH, between });
  return { shells, nestings, pieces: rankPieces(nestings, elements, shellOf), elements, shellOf };
}
