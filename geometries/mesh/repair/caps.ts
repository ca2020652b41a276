import { distance, dot, norm, subtract, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { edgeKey, OPEN, type Sides, sidesMarked } from '../edges.ts';
import { areaOf } from '../fins.ts';
import { areaVector, cornersOf, type Face, meanOf, reversed } from '../mesh.ts';
import { angleAt, triangulatePolygon, warpOf } from '../polygons.ts';
import { addVertex, type Change, type Draft, type MarkedFace, volumeOf } from './draft.ts';
import { bridged, findOpenings, findRims, type Opening, pointsOf, type Rim } from './rims.ts';
import { leastSpan } from './span.ts';
import { apexOf, sidesOf, Triangulation } from './triangulation.ts';

/** The part that the caps make up. */
export const HOLES = ['holes'];

/** A rim whose warp is less than this share of its width is planar but for rounding. */
const PLANAR = 1e-5;
/** The longest rims for the cap of least area, whose cost grows as the cube: as the first choice, and as the last. */
const [SHORT_RIM, LONGEST_RIM] = [250, 600];
/** A face is split if its centre is this many local edge lengths from each corner. An equilateral one has 0.58. */
const SPLIT_REACH = 0.9;
/** Edges lengthen by this factor with each split, so that a cap has few faces more than its rim has edges. */
const GROWTH = 1.3;
/** Each round of splitting divides a face's area by three, so this many are never needed. */
const MOST_ROUNDS = 20;
/** A crease of more than 30° between vertices of the rim is part of the cap's shape, and is not flipped away. */
const CREASE = Math.cos(Math.PI / 6);
/** Angles that sum to π within this are a tie, as in a rectangle. */
const TIE = 1e-6;
/** Sweeps that move each new vertex to the mean of its neighbours. Caps are a few faces wide, so few are needed. */
const SWEEPS = 10;

type IsEdge = (a: number, b: number) => boolean;

/** Triangles on the rim's own vertices or, failing that, a fan from its centre. */
function span(
  vertices: number[],
  opening: Opening,
  isEdge: IsEdge,
  wallAt: (a: number, b: number) => Face,
): number[][] {
  const outline = bridged(vertices, opening);
  const points = pointsOf(vertices, outline);
  const n = outline.length;
  const isFree = (i: number, j: number): boolean => !isEdge(outline[i], outline[j]);
  const clipped = (): number[][] | undefined => {
    const ears = triangulatePolygon(points);
    const isNew = (i: number, j: number): boolean => (i + 1) % n === j || isFree(i, j);
    return ears?.every((ear) => ear.every((i, k) => isNew(i, ear[(k + 1) % 3]))) ? ears : undefined;
  };
  const least = (): number[][] | undefined => {
    if (n > LONGEST_RIM || opening.islands.length > 0) return undefined;
    const walls = outline.map((a, k) =>
      subtract(meanOf(cornersOf(vertices, wallAt(a, outline[(k + 1) % n]))), points[k]),
    );
    return leastSpan(points, walls, isFree);
  };
  const isPlanar = warpOf(points) <= PLANAR * Math.sqrt(norm(areaVector(points)));
  const triangles = isPlanar || n > SHORT_RIM ? (clipped() ?? least()) : (least() ?? clipped());
  if (triangles) return triangles.map((triangle) => triangle.map((k) => outline[k]));
  return [opening.rim, ...opening.islands].flatMap((rim) => {
    const centre = addVertex(vertices, meanOf(pointsOf(vertices, rim)));
    return rim.map((vertex, k) => [rim.at(k - 1)!, vertex, centre]);
  });
}

/** Flips each edge whose opposite angles sum to more than π. */
function relax(cap: Triangulation, isEdge: IsEdge, isNew: (vertex: number) => boolean): void {
  const angle = (...corners: number[]): number => angleAt(pointsOf(cap.vertices, corners), 1);
  const bend = (first: number[], second: number[]): number =>
    dot(unit(cap.areaVector(first)), unit(cap.areaVector(second)));
  // Off a plane, flips can go round in circles.
  let allowed = MOST_ROUNDS * cap.faces.size;
  for (const face of cap.faces) {
    for (const [a, b, c] of sidesOf(face)) {
      const other = cap.along(b, a);
      const d = other ? apexOf(other, a, b) : c;
      if (d === c || isEdge(c, d) || cap.on(c, d).length > 0 || angle(a, c, b) + angle(a, d, b) < Math.PI + TIE)
        continue;
      const before = bend([a, b, c], [b, a, d]);
      if (![a, b, c, d].some(isNew) && before < CREASE) continue;
      if (!(bend([a, d, c], [d, b, c]) >= Math.min(before, 0))) continue;
      if (allowed-- === 0) return;
      cap.splitEdge(a, b, c);
      break;
    }
  }
}

/** Moves a vertex to the mean of its neighbours, unless that would turn a face over. */
function centre(cap: Triangulation, vertex: number): void {
  const [from, star] = [cap.point(vertex), cap.around(vertex)];
  const normals = star.map(({ corners }) => cap.areaVector(corners));
  const moveTo = (point: Vec3): void => point.forEach((value, c) => (cap.vertices[3 * vertex + c] = value));
  moveTo(meanOf(pointsOf(cap.vertices, cap.neighbours(vertex))));
  if (star.some(({ corners }, k) => dot(cap.areaVector(corners), normals[k]) <= 0)) moveTo(from);
}

/** Splits faces until they match the rim's edges, and lets the new vertices settle like a soap film. */
function refine(cap: Triangulation, rims: readonly Rim[], isEdge: IsEdge): void {
  const spacing = new Map<number, number>();
  for (const rim of rims) {
    const edges = rim.map((vertex, k) => cap.length(vertex, rim.at(k - 1)!));
    // The mean keeps a few short edges from filling the cap with small faces.
    const mean = edges.reduce((sum, edge) => sum + edge) / rim.length;
    rim.forEach((vertex, k) => spacing.set(vertex, Math.max(mean, (edges[k] + edges[(k + 1) % rim.length]) / 2)));
  }
  const added = new Set<number>();
  relax(cap, isEdge, () => false);
  for (let round = 0, count = -1; round < MOST_ROUNDS && added.size > count; round++) {
    count = added.size;
    for (const face of [...cap.faces]) {
      const points = cornersOf(cap.vertices, face);
      const [middle, local] = [meanOf(points), face.corners.reduce((sum, k) => sum + spacing.get(k)! / 3, 0)];
      const isLarge = points.every((point) => distance(point, middle) > SPLIT_REACH * local);
      if (!isLarge) continue;
      const vertex = addVertex(cap.vertices, middle);
      added.add(vertex);
      spacing.set(vertex, GROWTH * local);
      cap.splitFace(face, vertex);
    }
    relax(cap, isEdge, (vertex) => added.has(vertex));
    for (let sweep = 0; sweep < SWEEPS; sweep++) for (const vertex of added) centre(cap, vertex);
  }
}

/** Faces that close every ring of open edges. They follow the curved sides of second-order elements. */
export function capHoles({ vertices, faces }: Draft, sides: Sides): MarkedFace[] {
  const keyOf = (side: number): number => edgeKey(sides.from[side], sides.to[side]);
  const open = new Map(sidesMarked(sides, OPEN).map((side) => [keyOf(side), side]));
  const onRim = new Set([...open.values()].flatMap((side) => [sides.from[side], sides.to[side]]));
  const edges = new Set([...sides.from.keys()].filter((side) => onRim.has(sides.from[side])).map(keyOf));
  const isEdge: IsEdge = (a, b) => edges.has(edgeKey(a, b));
  const wallAt = (a: number, b: number): Face => faces[sides.face[open.get(edgeKey(a, b))!]];
  const curvedLike = (face: MarkedFace): MarkedFace => {
    const nodes = sidesOf(face).map(([a, b]) => {
      const side = open.get(edgeKey(a, b));
      return side === undefined ? undefined : wallAt(a, b).middles?.[side - sides.first[sides.face[side]]];
    });
    if (nodes.every((node) => node === undefined)) return face;
    const straight = ([a, b]: number[]): number => addVertex(vertices, meanOf(pointsOf(vertices, [a, b])));
    return { ...face, middles: sidesOf(face).map((side, k) => nodes[k] ?? straight(side)) };
  };

  return findOpenings(vertices, findRims(sides)).flatMap((opening) => {
    const { rim, islands } = opening;
    const cap = new Triangulation(
      vertices,
      span(vertices, opening, isEdge, wallAt).map((corners) => ({ corners })),
    );
    const isFan = [...cap.faces].some(({ corners }) => corners.some((corner) => !onRim.has(corner)));
    if (!isFan) refine(cap, [rim, ...islands], isEdge);
    const own = { vertices, faces: [...cap.faces] };
    for (const face of own.faces) for (const [a, b] of sidesOf(face)) edges.add(edgeKey(a, b));
    const point = meanOf(pointsOf(vertices, rim));
    const change: Change = { kind: 'hole', point, area: areaOf(own), bulge: Math.abs(volumeOf(own, point)) };
    const { object } = wallAt(rim[0], rim[1]);
    const runsWithWall = sides.from[open.get(edgeKey(rim[0], rim[1]))!] === rim[0];
    return own.faces.map((face) =>
      curvedLike({ ...(runsWithWall ? reversed(face) : face), parts: HOLES, object, marks: [change] }),
    );
  });
}
