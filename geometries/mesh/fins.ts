import { buildBoxTree, visitNear } from '../../core/geometry/box-tree.ts';
import { cross, distance, dot, norm, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { CROWDED, findSheets, Groups, matchSides, OPEN, type Sides, sidesMarked } from './edges.ts';
import { areaVector, boundsOf, cornersOf, type Face, meanOf, type Mesh, sizeOf } from './mesh.ts';
import { triangulatePolygon } from './polygons.ts';

export interface SiftedFace extends Face {
  /** The file also had it turned the other way, in the same object. */
  readonly backed?: boolean;
}

interface State {
  readonly vertices: ArrayLike<number>;
  readonly faces: readonly SiftedFace[];
  readonly sides: Sides;
}

/** Two layers this near have no volume between them: what six digits leave of the mesh's size, and a small share of their own. */
const [MESH_GAP, SHEET_GAP] = [1e-6, 1e-4];
/** The most volume that a fin curves round, over its area to the power 3/2. A box without a lid has about twice as much. */
const BOWL = 0.04;

const sidesOf = ({ first }: Sides, sheet: readonly number[]): number[] =>
  sheet.flatMap((f) => Array.from({ length: first[f + 1] - first[f] }, (_, k) => first[f] + k));

export const areaOf = ({ vertices, faces }: Mesh): number =>
  faces.reduce((sum, face) => sum + norm(areaVector(cornersOf(vertices, face))), 0);

const meshOf = ({ vertices, faces }: Mesh, sheet: readonly number[]): Mesh => ({
  vertices,
  faces: sheet.map((f) => faces[f]),
});

function without({ vertices, faces: all }: State, sheets: readonly number[][]): State {
  const gone = new Set(sheets.flat());
  const faces = all.filter((_, f) => !gone.has(f));
  return { vertices, faces, sides: matchSides(faces, vertices.length / 3) };
}

/** Whether the corners lie in one plane, to within `gap`. */
function isFlat({ vertices, faces }: Mesh, gap: number): boolean {
  const polygons = faces.map((face) => cornersOf(vertices, face));
  const largest = polygons.reduce((a, b) => (norm(areaVector(b)) > norm(areaVector(a)) ? b : a));
  const normal = unit(areaVector(largest));
  return polygons.every((points) => points.every((point) => Math.abs(dot(subtract(point, largest[0]), normal)) <= gap));
}

/** Whether an open sheet can be spared. One that is bent and most of the mesh is more likely a wall with a hole. */
function isMinor(state: State, sheet: readonly number[], size: number, whole: number): boolean {
  const own = meshOf(state, sheet);
  return sheet.length < state.faces.length && (2 * areaOf(own) < whole || isFlat(own, MESH_GAP * size));
}

/** Whether a sheet curves round some volume, by the cone from its centre. It may then be a body with a hole. */
function isBowl(sheet: Mesh): boolean {
  const polygons = sheet.faces.map((face) => cornersOf(sheet.vertices, face));
  const centre = meanOf(polygons.map(meanOf));
  const cone = polygons.reduce(
    (sum, points) => sum + Math.abs(dot(areaVector(points), subtract(points[0], centre))) / 3,
    0,
  );
  return cone > BOWL * areaOf(sheet) ** 1.5;
}

/** Sheets that stand on edges of the wall and end in the open. One whose open edges form a ring is a tube, which a cap can close. */
function flaps(state: State, size: number): number[][] {
  const { sides } = state;
  if (!sides.twin.includes(OPEN) || !sides.twin.includes(CROWDED)) return [];
  const whole = areaOf(state);
  const rims = new Groups(state.vertices.length / 3);
  const closing = new Set(sidesMarked(sides, OPEN).filter((side) => !rims.join(sides.from[side], sides.to[side])));
  return findSheets(sides).filter((sheet) => {
    const own = sidesOf(sides, sheet);
    const has = (mark: number): boolean => own.some((side) => sides.twin[side] === mark);
    if (!has(OPEN) || !has(CROWDED) || own.some((side) => closing.has(side))) return false;
    return isMinor(state, sheet, size, whole) && !isBowl(meshOf(state, sheet));
  });
}

/** Flat sheets that are joined to nothing, as long as they are the lesser part of the mesh or all of it is one. */
function strays(state: State, size: number): number[][] {
  const { sides } = state;
  if (!sides.twin.includes(OPEN)) return [];
  const sheets = findSheets(sides).filter((sheet) => {
    const twins = sidesOf(sides, sheet).map((side) => sides.twin[side]);
    const own = meshOf(state, sheet);
    const isStraight = own.faces.every((face) => !face.middles);
    return twins.includes(OPEN) && !twins.includes(CROWDED) && isStraight && isFlat(own, MESH_GAP * size);
  });
  return 2 * sheets.flat().length < state.faces.length || sheets[0]?.length === state.faces.length ? sheets : [];
}

/** Back-to-back faces that end in the open or, failing those, that part the inside. Where all are so, the file just shows both sides. */
function backedSheets(state: State, size: number): number[][] {
  const { faces, sides } = state;
  if (faces.every((face) => face.backed) || !faces.some((face) => face.backed)) return [];
  const sheets = findSheets(sides, (f, g) => faces[f].backed === faces[g].backed).filter(([f]) => faces[f].backed);
  const whole = areaOf(state);
  const loose = sheets.filter(
    (sheet) => sidesOf(sides, sheet).some((side) => sides.twin[side] === OPEN) && isMinor(state, sheet, size, whole),
  );
  if (loose.length > 0) return loose;
  const inner = sheets.filter((sheet) => {
    const twins = sidesOf(sides, sheet).map((side) => sides.twin[side]);
    return twins.includes(CROWDED) && twins.every((twin) => twin === CROWDED || faces[sides.face[twin]]?.backed);
  });
  const opens = sidesMarked(without(state, inner).sides, OPEN).length > sidesMarked(sides, OPEN).length;
  return opens ? [] : inner;
}

function trianglesOf(points: readonly Vec3[]): (readonly Vec3[])[] {
  return points.length === 3 ? [points] : (triangulatePolygon(points) ?? []).map((ks) => ks.map((k) => points[k]));
}

/** Whether a point is within `gap` of a face. */
function covers(vertices: ArrayLike<number>, face: Face, point: Vec3, gap: number): boolean {
  for (let c = 0; c < 3; c++) {
    if (face.corners.every((corner) => vertices[3 * corner + c] < point[c] - gap)) return false;
    if (face.corners.every((corner) => vertices[3 * corner + c] > point[c] + gap)) return false;
  }
  return trianglesOf(cornersOf(vertices, face)).some((corners) => {
    const normal = unit(areaVector(corners));
    const isWithin = (to: Vec3, k: number, from = corners.at(k - 1)!): boolean =>
      dot(cross(subtract(to, from), subtract(point, from)), normal) >= -gap * distance(from, to);
    return Math.abs(dot(subtract(point, corners[0]), normal)) <= gap && corners.every((to, k) => isWithin(to, k));
  });
}

/** Whether every face lies on another, as when the two sides of a sheet are cut into different triangles. */
function isTwoLayered(sheet: Mesh, size: number): boolean {
  const { vertices, faces } = sheet;
  const middleOf = (face: Face): Vec3 => meanOf(trianglesOf(cornersOf(vertices, face))[0] ?? cornersOf(vertices, face));
  // Nearly every sheet fails at its first face, before any tree is built.
  const start = middleOf(faces[0]);
  if (!faces.some((other, g) => g > 0 && covers(vertices, other, start, MESH_GAP * size))) return false;
  const gap = Math.min(MESH_GAP * size, SHEET_GAP * sizeOf(sheet));
  const tree = buildBoxTree(Float64Array.from(faces.flatMap((face) => boundsOf({ vertices, faces: [face] }).flat())));
  return faces.every((face, f) => {
    const middle = middleOf(face);
    let found = false;
    visitNear(tree, ...middle, gap, (g) => {
      found ||= g !== f && covers(vertices, faces[g], middle, gap);
      return gap;
    });
    return found && !face.middles;
  });
}

const emptyShells = (state: State, size: number): number[][] =>
  findSheets(state.sides).filter((sheet) => isTwoLayered(meshOf(state, sheet), size));

/** Removes fins, back-to-back faces and shells of no volume, and gives a place on each. */
export function removeFins(
  mesh: Mesh,
  sides: Sides,
  size: number,
): { faces: readonly Face[]; sides: Sides; places: Vec3[] } {
  let state: State = { ...mesh, sides };
  const places: Vec3[] = [];
  // Taking one fin away can free the one that it stood on.
  for (let found = true; found;) {
    found = [backedSheets, flaps, strays, emptyShells].some((search) => {
      const sheets = search(state, size);
      for (const [f] of sheets) places.push(meanOf(cornersOf(mesh.vertices, state.faces[f])));
      if (sheets.length > 0) state = without(state, sheets);
      return sheets.length > 0;
    });
  }
  return { faces: state.faces, sides: state.sides, places };
}
