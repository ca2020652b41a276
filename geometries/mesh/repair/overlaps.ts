import { counted } from '../../../core/text/counted.ts';
import { findCrossings } from '../crossings.ts';
import { findSheets, groupBy, Groups, matchSides } from '../edges.ts';
import { cornersOf, meanOf, type Mesh, sizeOf, wallError } from '../mesh.ts';
import { encloses } from '../rays.ts';
import { REMESH } from '../split.ts';
import { type Change, type Draft, type MarkedFace, MOST_PAIRS, soupOf, touchingSoupOf, volumeOf } from './draft.ts';
import { unite } from './union.ts';

/** A shell lies inside another if this share of the faces that are probed do. */
const [MOSTLY, PROBES] = [0.75, 48];

function liesIn(wall: Mesh, shell: readonly MarkedFace[]): boolean {
  const stride = Math.ceil(shell.length / PROBES);
  const middles = shell.filter((_, k) => k % stride === 0).map((face) => meanOf(cornersOf(wall.vertices, face)));
  // Between opposite faces, so that one which lies on the wall does not count against it.
  const probes = middles.map((middle) => meanOf([middle, middle, middle, meanOf(middles)]));
  return probes.filter((probe) => encloses(wall, probe)).length > MOSTLY * probes.length;
}

/**
 * Replaces each set of shells that cross by its outer surface. A shell that lies mostly inside the largest, and that
 * the file turns the other way, is an obstacle: it is cut out instead.
 * @param strict Whether faces that only meet in vertices at one place count as crossing.
 */
export function resolveCrossings(name: string, draft: Draft, strict: boolean): Draft & { readonly changes: Change[] } {
  let { vertices } = draft;
  const found = findCrossings(strict ? soupOf(draft) : touchingSoupOf(draft), sizeOf(draft), MOST_PAIRS);
  if (!found) return { ...draft, changes: [] };
  if (found.pairs.length === MOST_PAIRS) {
    const fault = `intersects itself in at least ${MOST_PAIRS} pairs of triangles, too many to repair, the first`;
    throw wallError(name, fault, found.place, REMESH);
  }
  const sheets = findSheets(matchSides(draft.faces, vertices.length / 3));
  const shellOf = new Int32Array(draft.faces.length);
  sheets.forEach((sheet, k) => sheet.forEach((f) => (shellOf[f] = k)));
  const sets = new Groups(sheets.length);
  for (const [s, t] of found.pairs) sets.join(shellOf[s], shellOf[t]);
  const pairsOf = groupBy(found.pairs, ([s]) => sets.find(shellOf[s]));

  const changes: Change[] = [];
  const faces = [...groupBy(sheets.keys(), (k) => sets.find(k))].flatMap(([set, members]) => {
    const [pairs, shells] = [pairsOf.get(set), members.map((k) => sheets[k].map((f) => draft.faces[f]))];
    if (!pairs) return shells.flat();
    const volumes = shells.map((shell) => volumeOf({ vertices, faces: shell }));
    const largest = shells[volumes.indexOf(volumes.reduce((a, b) => Math.max(a, b)))];
    const cameInwards = (shell: MarkedFace[]): boolean =>
      2 * shell.filter(({ turned }) => turned).length > shell.length;
    const inner = shells.filter((shell) => shell !== largest && liesIn({ vertices, faces: largest }, shell));
    const obstacles = inner.filter((shell) => cameInwards(shell) !== cameInwards(largest));
    const point = meanOf(cornersOf(vertices, draft.faces[pairs[0][0]]));
    const united = unite(
      { vertices, faces: shells.filter((shell) => !obstacles.includes(shell)).flat() },
      obstacles.flat(),
      {
        kind: 'crossing',
        point,
        pairs: pairs.length,
        shells: shells.length,
        swallowed: inner.length - obstacles.length,
      },
    );
    if (!united) {
      const fault = `intersects itself in ${counted(pairs.length, 'pair')} of triangles, and --repair found no sound outer surface,`;
      throw wallError(name, fault, point, REMESH);
    }
    vertices = united.vertices;
    changes.push(united.change);
    return united.faces;
  });
  return { vertices, faces, changes };
}
