import type { Face } from './mesh.ts';

export const OPEN = -1;
export const CROWDED = -2;

/** The sides of all faces. Face f owns the sides first[f] … first[f + 1] − 1, in order. */
export interface Sides {
  readonly first: Int32Array;
  readonly face: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The other side on the same edge; OPEN if there is none and CROWDED if there are several. */
  readonly twin: Int32Array;
}

export function matchSides(faces: readonly Face[], vertexCount: number): Sides {
  const first = new Int32Array(faces.length + 1);
  faces.forEach(({ corners }, f) => (first[f + 1] = first[f] + corners.length));
  const count = first[faces.length];
  const [face, from, to, twin, earlier] = Array.from({ length: 5 }, () => new Int32Array(count));
  // Sides are chained by their lower vertex; `seen` then finds equal upper vertices within a chain.
  const latest = new Int32Array(vertexCount).fill(-1);
  faces.forEach(({ corners }, f) => {
    corners.forEach((corner, k) => {
      const side = first[f] + k;
      face[side] = f;
      from[side] = corner;
      to[side] = corners[(k + 1) % corners.length];
      const lower = Math.min(corner, to[side]);
      earlier[side] = latest[lower];
      latest[lower] = side;
    });
  });
  twin.fill(OPEN);
  const seen = new Int32Array(vertexCount).fill(-1);
  for (let lower = 0; lower < vertexCount; lower++) {
    for (let side = latest[lower]; side >= 0; side = earlier[side]) {
      const upper = from[side] + to[side] - lower;
      const other = seen[upper];
      if (other < 0 || Math.min(from[other], to[other]) !== lower) seen[upper] = side;
      else if (twin[other] === OPEN) [twin[other], twin[side]] = [side, other];
      else {
        if (twin[other] >= 0) twin[twin[other]] = CROWDED;
        twin[other] = twin[side] = CROWDED;
      }
    }
  }
  return { first, face, from, to, twin };
}

export function sidesMarked({ twin }: Sides, mark: typeof OPEN | typeof CROWDED): number[] {
  const found: number[] = [];
  for (let side = twin.indexOf(mark); side >= 0; side = twin.indexOf(mark, side + 1)) found.push(side);
  return found;
}

/** The side that follows within the same face. */
export const nextSide = ({ first, face }: Sides, side: number): number =>
  side + 1 < first[face[side] + 1] ? side + 1 : first[face[side]];

/** One number for an edge, whichever way it runs. */
export function edgeKey(a: number, b: number): number {
  const high = Math.max(a, b);
  return (high * (high + 1)) / 2 + Math.min(a, b);
}

/** Items by their key, in order of first appearance. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The sides on each edge where more than two faces meet. */
export const crowdedEdges = (sides: Sides): number[][] => [
  ...groupBy(sidesMarked(sides, CROWDED), (side) => edgeKey(sides.from[side], sides.to[side])).values(),
];

/** The faces that hang together across edges of just two faces, and for which `joins` holds. */
export function findSheets(sides: Sides, joins: (f: number, g: number) => boolean = () => true): number[][] {
  const { face, twin, first } = sides;
  const groups = new Groups(first.length - 1);
  twin.forEach((other, side) => other > side && joins(face[side], face[other]) && groups.join(face[side], face[other]));
  return [...groupBy(first.subarray(1).keys(), (f) => groups.find(f)).values()];
}

/** Disjoint sets of integers, each named by its least member. */
export class Groups {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = new Int32Array(count).map((_, k) => k);
  }

  find(item: number): number {
    while (this.parent[item] !== item) item = this.parent[item] = this.parent[this.parent[item]];
    return item;
  }

  /** Returns whether the two were apart. */
  join(a: number, b: number): boolean {
    const [first, second] = [this.find(a), this.find(b)];
    this.parent[Math.max(first, second)] = Math.min(first, second);
    return first !== second;
  }
}
