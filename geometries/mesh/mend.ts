import { distance, norm, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { matchSides, OPEN, type Sides } from './edges.ts';
import { removeFins, type SiftedFace } from './fins.ts';
import { withPartsOf } from './labels.ts';
import { areaVector, cornersOf, type Face, type MeshFile, sizeOf } from './mesh.ts';
import { firstAtSamePlace, renumbered, stitch, weld, weldFolds } from './weld.ts';

/** The gaps that are tried in turn, as shares of the mesh's size. The last is what six printed digits can leave. */
const REACHES = [0, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5];
/** A face narrower than this share of the mesh's size has no area. */
const THINNEST = 1e-9;
/** Nor has one whose corners are on a line but for rounding: this near to it, for the mesh's size and for its own shortest side. */
const [MESH_BEND, SIDE_BEND] = [1e-6, 1e-4];

export interface Mended {
  readonly faces: readonly Face[];
  readonly sides: Sides;
  readonly repairs: string[];
  /** Where faces that bound no volume were removed. */
  readonly fins: readonly Vec3[];
}

/** The face without sides of no length or spikes that go out and straight back. */
function withoutRepeats(face: Face): Face {
  let { corners } = face;
  const isIdle = (corner: number, k: number): boolean =>
    corner === corners[(k + 1) % corners.length] || corners.at(k - 1) === corners[(k + 1) % corners.length];
  for (let k = corners.findIndex(isIdle); k >= 0; k = corners.findIndex(isIdle)) corners = corners.toSpliced(k, 1);
  if (corners === face.corners) return face;
  const middles = face.middles?.filter((_, k) => face.corners[k] !== face.corners[(k + 1) % face.corners.length]);
  return { ...face, corners, middles };
}

function hasArea(vertices: ArrayLike<number>, face: Face, size: number): boolean {
  if (face.corners.length < 3) return false;
  const points = cornersOf(vertices, face);
  const sides = points.map((point, k) => distance(point, points.at(k - 1)!));
  // Triangle by triangle, so that a bow tie is kept, to be refused.
  let area = 0;
  for (let k = 2; k < points.length; k++) area += norm(areaVector([points[0], points[k - 1], points[k]]));
  const width = (4 * area) / sides.reduce((sum, side) => sum + side);
  return (
    width > Math.max(THINNEST * size, Math.min(MESH_BEND * size, SIDE_BEND * sides.reduce((a, b) => Math.min(a, b))))
  );
}

/** One face in place of two on the same corners. */
function withCopy(face: SiftedFace, copy: SiftedFace): SiftedFace {
  const { corners } = copy;
  const isBack = corners.at(corners.indexOf(face.corners[0]) - 1) === face.corners[1] && face.object === copy.object;
  return { ...withPartsOf(face, copy), backed: isBack || face.backed || copy.backed };
}

/** The faces that have an area, each once. */
function sift(
  vertices: ArrayLike<number>,
  all: readonly Face[],
  size: number,
): { faces: Face[]; empty: number; repeated: number } {
  const solid = all.map(withoutRepeats).filter((face) => hasArea(vertices, face, size));
  const seen = new Map<string, Face>();
  for (const face of solid) {
    const key = face.corners.toSorted((a, b) => a - b).join();
    const first = seen.get(key);
    seen.set(key, first ? withCopy(first, face) : face);
  }
  const faces = [...seen.values()];
  return { faces, empty: all.length - solid.length, repeated: solid.length - faces.length };
}

/** Drops faces that are repeated or have no area, then closes seams for as long as the mesh is open, and removes what has no volume. */
export function mend(mesh: MeshFile): Mended {
  const { vertices } = mesh;
  const size = sizeOf(mesh);
  const tally = { empty: 0, repeated: 0, merged: 0, inserted: 0, widest: 0 };
  const settle = (all: readonly Face[]): { faces: Face[]; sides: Sides; open: boolean } => {
    const { faces, empty, repeated } = sift(vertices, all, size);
    tally.empty += empty;
    tally.repeated += repeated;
    const sides = matchSides(faces, vertices.length / 3);
    return { faces, sides, open: sides.twin.includes(OPEN) };
  };

  const first = mesh.unindexed ? firstAtSamePlace(vertices) : undefined;
  let state = settle(first ? renumbered(mesh.faces, (vertex) => first[vertex]) : weldFolds(mesh));
  for (const reach of REACHES.map((share) => share * size)) {
    if (!state.open) break;
    const { faces, merged } = weld({ vertices, faces: state.faces }, state.sides, reach);
    if (merged > 0) [state, tally.merged, tally.widest] = [settle(faces), tally.merged + merged, reach];
  }
  for (const reach of REACHES.slice(1).map((share) => share * size)) {
    if (!state.open) break;
    const { faces, inserted } = stitch({ vertices, faces: state.faces }, state.sides, reach);
    if (inserted > 0) [state, tally.inserted] = [settle(faces), tally.inserted + inserted];
  }

  const { faces, sides, places } = removeFins({ vertices, faces: state.faces }, state.sides, size);
  const removed = state.faces.length - faces.length;

  const gap = tally.widest > 0 ? `within ${tally.widest.toPrecision(2)} of` : 'at the same place as';
  const repairs = [
    tally.merged && `Welded ${counted(tally.merged, 'vertex', 'vertices')} ${gap} another, to close the mesh.`,
    tally.empty && `Removed ${counted(tally.empty, 'zero-area face')}.`,
    tally.repeated && `Removed ${counted(tally.repeated, 'duplicate face')}.`,
    tally.inserted && `Closed ${counted(tally.inserted, 'T-junction')} by splitting a face at its neighbours' vertex.`,
    removed &&
      `Removed ${counted(places.length, 'fin or sheet', 'fins or sheets')} of no thickness (${counted(removed, 'face')}), which leaves the volume as it was.`,
  ].filter((repair) => repair !== 0) as string[];
  return { faces, sides, repairs, fins: places };
}
