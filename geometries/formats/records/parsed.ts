import type { PieceSummary } from '../../checked.ts';
import type { MeshFile } from '../../mesh/mesh.ts';

export type Piece = number | string | undefined;

/** What a reader gives. The faces between volume elements are lost to the wall, so the reader chooses among volumes. */
export interface ParsedMesh extends MeshFile {
  /** The faces are already those of the piece that was asked for. */
  readonly pieceChosen?: boolean;
  /** Volumes that share faces. */
  readonly volumes?: readonly PieceSummary[];
}
