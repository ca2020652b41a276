import { addScaled, pointAt, subtract } from '../../../core/geometry/vector.ts';
import { crowdedEdges, edgeKey, groupBy, matchSides, nextSide, type Sides } from '../edges.ts';
import { cornersOf, meanOf } from '../mesh.ts';
import { findFans } from '../topology.ts';
import { firstAtSamePlace } from '../weld.ts';
import { sortRound } from './cells.ts';
import { addVertex, type Change, type Draft, marked, type MarkedFace, Undecided, volumeOf } from './draft.ts';

/** How far the two sides of a pinch are drawn back, as a share of the edges there: more than single precision loses, and far below any tolerance. */
const PARTING = 1e-5;

/** Pairs the faces on each crowded edge across the inside of their shell, so that nothing flows through the edge. */
function pairCrowded(vertices: ArrayLike<number>, sides: Sides, shellOf: (face: number) => number): number[] {
  const paired: number[] = [];
  for (const edge of crowdedEdges(sides)) {
    for (const own of groupBy(edge, (side) => shellOf(sides.face[side])).values()) {
      const round = sortRound(vertices, sides, own);
      const rises = (side: number): boolean => sides.from[side] < sides.to[side];
      while (round.length > 0) {
        const k = round.findIndex((side, at) => rises(side) && !rises(round.at(at - 1)!));
        if (k < 0) throw new Undecided('the faces on an edge do not pair up');
        const [side] = round.splice(k, 1);
        const [behind] = round.splice(k - 1, 1);
        [sides.twin[side], sides.twin[behind]] = [behind, side];
        paired.push(side);
      }
    }
  }
  return paired;
}

/** Gives each fan of faces round a vertex its own copy of it, which makes closed, oriented triangles a manifold. Nothing moves. */
export function splitPinches({ vertices, faces }: Draft, shellOf: (face: number) => number = () => 0): Draft {
  const sides = matchSides(faces, vertices.length / 3);
  const paired = pairCrowded(vertices, sides, shellOf);
  if (sides.twin.some((twin) => twin < 0)) throw new Undecided('the wall is open');
  const fans = findFans(sides);
  const [copyOf, used] = [new Int32Array(sides.from.length), new Set<number>()];
  const pinches = new Map<number, Change>();
  const pinch = (vertex: number): unknown =>
    pinches.set(vertex, { kind: 'pinch', point: pointAt(vertices, vertex), volume: 0 });
  sides.from.forEach((vertex, side) => {
    if (fans.find(side) !== side) copyOf[side] = copyOf[fans.find(side)];
    else copyOf[side] = used.has(vertex) && pinch(vertex) ? addVertex(vertices, pointAt(vertices, vertex)) : vertex;
    used.add(vertex);
  });

  // Two pairs of faces may still share both ends of their edge. Then each pair gets a vertex in its middle.
  const middles = new Map<number, { vertex: number; change: Change }>();
  for (const shared of groupBy(paired, (side) => edgeKey(copyOf[side], copyOf[nextSide(sides, side)])).values()) {
    if (shared.length < 2) continue;
    const point = meanOf([sides.from[shared[0]], sides.to[shared[0]]].map((end) => pointAt(vertices, end)));
    const change: Change = { kind: 'pinch', point, volume: 0 };
    for (const side of shared) {
      const middle = { vertex: addVertex(vertices, point), change };
      middles.set(side, middle).set(sides.twin[side], middle);
    }
  }
  const parted = faces.flatMap((face, f): MarkedFace[] => {
    const own = [3 * f, 3 * f + 1, 3 * f + 2];
    const changes = own.flatMap((side) =>
      [pinches.get(sides.from[side]) ?? [], middles.get(side)?.change ?? []].flat(),
    );
    const ring = own.flatMap((side) => [copyOf[side], middles.get(side)?.vertex ?? []].flat());
    const hub = Math.max(
      0,
      ring.findIndex((vertex) => !own.some((side) => copyOf[side] === vertex)),
    );
    const corners = [...ring.slice(hub), ...ring.slice(0, hub)];
    return corners
      .slice(2)
      .map((last, k) => ({ ...changes.reduce(marked, face), corners: [corners[0], corners[k + 1], last] }));
  });
  return { vertices, faces: parted };
}

/** New coordinates, in which each repaired vertex that lies on another is drawn back towards its neighbours. Each pinch notes the volume. */
export function drawApart(given: ArrayLike<number>, faces: readonly MarkedFace[]): ArrayLike<number> {
  const first = firstAtSamePlace(given);
  const repaired = faces.filter(({ marks }) => marks?.some(({ kind }) => kind === 'pinch'));
  const corners = repaired.flatMap((face) => face.corners.map((vertex) => ({ vertex, face })));
  const stars = groupBy(corners, ({ vertex }) => vertex);
  const moved = [...groupBy(stars.keys(), (vertex) => first[vertex]).values()]
    .filter(({ length }) => length > 1)
    .flat();
  const vertices = Float64Array.from(given);
  for (const vertex of moved) {
    const point = pointAt(given, vertex);
    const star = stars.get(vertex)!.map(({ face }) => face);
    const middle = meanOf(star.flatMap((face) => cornersOf(given, face)));
    vertices.set(addScaled(point, PARTING, subtract(middle, point)), 3 * vertex);
    const pinch = star[0].marks!.find((change) => change.kind === 'pinch')!;
    pinch.volume -= volumeOf({ vertices: given, faces: star }, pointAt(vertices, vertex));
  }
  return vertices;
}
