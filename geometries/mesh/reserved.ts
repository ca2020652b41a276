import { HOLES } from './repair/caps.ts';
import type { MarkedFace } from './repair/draft.ts';

export const isCap = ({ marks }: MarkedFace): boolean => marks?.some(({ kind }) => kind === 'hole') ?? false;

/** Gives another name to each of a file's parts that has the name of a built-in part but other faces. */
export function renameReserved(
  faces: readonly MarkedFace[],
  isObstacle: (index: number) => boolean,
): { faces: readonly MarkedFace[]; warnings: string[] } {
  const builtIn: Record<string, (index: number) => boolean> = {
    all: () => true,
    outer: (k) => !isObstacle(k),
    obstacles: isObstacle,
    // A mesh that was repaired and saved brings its caps as a part of this name.
    ...(faces.some(isCap) && { [HOLES[0]]: (k: number) => isCap(faces[k]) }),
  };
  const warnings: string[] = [];
  for (const [name, holds] of Object.entries(builtIn)) {
    const named = (face: MarkedFace): boolean => !isCap(face) && (face.parts?.includes(name) ?? false);
    if (!faces.some(named) || faces.every((face, k) => named(face) === holds(k))) continue;
    const renamed = `file:${name}`;
    faces = faces.map((face) =>
      named(face) ? { ...face, parts: face.parts?.map((part) => (part === name ? renamed : part)) } : face,
    );
    warnings.push(
      `The file's part "${name}" is called "${renamed}" here, since "${name}" is a built-in part with other faces.`,
    );
  }
  return { faces, warnings };
}
