import { cross, dot, norm, subtract, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { angleAt } from '../polygons.ts';
import { searchAmong } from '../weld.ts';
import { addVertex, type MarkedFace, Undecided } from './draft.ts';
import { pointsOf } from './rims.ts';
import { pointAlong } from './seams.ts';
import { apexOf, cornersFrom, sidesOf, type Triangulation } from './triangulation.ts';

/** A thin face whose shortest side is within this many tolerances is collapsed, as a flip would only pass the fault on. */
const SHORT_SIDE = 4;
/** Edits for each face, after which they must be going round in circles. */
const MOST_EDITS = 20;

/** Removes a face narrower than the tolerance, by collapsing its shortest side or splitting its longest at the apex. */
function dissolveThin(mesh: Triangulation, face: MarkedFace, tolerance: number): boolean {
  const [[p, q], , [a, b, c]] = sidesOf(face).sort(([a, b], [c, d]) => mesh.length(a, b) - mesh.length(c, d));
  if (2 * norm(mesh.areaVector(face.corners)) > tolerance * mesh.length(a, b)) return false;
  // The file's own vertices come first, and stay.
  if (mesh.length(p, q) <= SHORT_SIDE * tolerance) mesh.merge(Math.max(p, q), Math.min(p, q));
  else mesh.splitEdge(a, b, c);
  return true;
}

/** Cancels the overlap of a face with a neighbour that is folded flat onto it. */
function dissolveFold(mesh: Triangulation, face: MarkedFace, first: number, tolerance: number): boolean {
  const [a, b, c] = cornersFrom(face, first);
  const along = unit(subtract(mesh.point(b), mesh.point(a)));
  const armOf = (apex: number): Vec3 => cross(along, subtract(mesh.point(apex), mesh.point(a)));
  const isFolded = (d: number): boolean => {
    const [own, other] = [armOf(c), armOf(d)];
    return dot(own, other) > 0 && norm(cross(own, other)) <= tolerance * Math.max(norm(own), norm(other));
  };
  const other = mesh.on(a, b).find((back) => cornersFrom(back, b)[1] === a && isFolded(apexOf(back, a, b)));
  if (!other) return false;
  if (dissolveThin(mesh, other, tolerance)) return true;
  const d = apexOf(other, a, b);
  const [atA, atB] = [0, 1].map((k) => [c, d].map((apex) => angleAt(pointsOf(mesh.vertices, [a, b, apex]), k)));
  const [lowAtA, lowAtB] = [atA, atB].map(([own, its]) => (own < its ? c : d));
  if (lowAtA === lowAtB) {
    // One lies within the other, which keeps what is left.
    mesh.splitFace(lowAtA === c ? other : face, lowAtA);
    return true;
  }
  // The side from a to one apex crosses that from b to the other, and the triangles under the crossing cancel.
  const [alpha, beta] = [Math.min(...atA), Math.min(...atB)];
  const reach = (mesh.length(a, b) * Math.sin(beta)) / Math.sin(alpha + beta);
  const crossing = addVertex(
    mesh.vertices,
    pointAlong(mesh.vertices, a, lowAtA, Math.min(1, reach / mesh.length(a, lowAtA))),
  );
  mesh.splitEdge(a, lowAtA, crossing);
  mesh.splitEdge(b, lowAtB, crossing);
  return true;
}

/** Merges the corners of faces that lie within the tolerance of each other, so that a wall which touches itself has a plain pinch. */
function mergeNear(mesh: Triangulation, faces: readonly MarkedFace[], tolerance: number): void {
  const corners = [...new Set(faces.flatMap((face) => face.corners))].sort((a, b) => a - b);
  if (corners.length === 0) return;
  const near = searchAmong(mesh.vertices, corners);
  for (const vertex of corners) {
    if (mesh.around(vertex).length === 0) continue;
    for (const other of near(mesh.point(vertex), tolerance)) if (other > vertex) mesh.merge(other, vertex);
  }
}

/**
 * Removes what is thinner than the tolerance: the strips and flaps that are left when perturbed faces, which were
 * coplanar, go back to their places. Only faces that `isCut` accepts, and those made from them, are examined.
 */
export function dissolve(mesh: Triangulation, isCut: (face: MarkedFace) => boolean, tolerance: number): void {
  const spared = new Set([...mesh.faces].filter((face) => !isCut(face)));
  let allowed = MOST_EDITS * (mesh.faces.size - spared.size);
  const sweep = (edit: (face: MarkedFace) => boolean): void => {
    for (const face of mesh.faces)
      if (!spared.has(face) && edit(face) && allowed-- === 0) throw new Undecided('thin faces do not dissolve');
  };
  mergeNear(mesh, [...mesh.faces].filter(isCut), tolerance);
  // A thin face has no plane by which to judge a fold, so those go first.
  sweep((face) => dissolveThin(mesh, face, tolerance));
  sweep(
    (face) =>
      dissolveThin(mesh, face, tolerance) || face.corners.some((first) => dissolveFold(mesh, face, first, tolerance)),
  );
}
