import type { Domain, TriangleMesh } from '../geometry/body.ts';
import { distance, pointAt } from '../geometry/vector.ts';

const CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
] as const;

/** A closed wall of flat triangles that meet edge to edge. Side k of a triangle faces its corner k. */
export class Polyhedron implements TriangleMesh {
  readonly vertexCount: number;
  readonly count: number;
  readonly edgeCount: number;
  /** The edge of each side. */
  readonly edges: Uint32Array;
  readonly lengths: Float64Array;

  constructor(
    readonly vertices: Float64Array,
    readonly triangles: Uint32Array,
  ) {
    [this.vertexCount, this.count] = [vertices.length / 3, triangles.length / 3];
    [this.edges, this.lengths] = [new Uint32Array(triangles.length), new Float64Array(triangles.length)];
    const numbers = new Map<number, number>();
    for (let side = 0; side < triangles.length; side++) {
      const a = triangles[turn(side, 1)];
      const b = triangles[turn(side, 2)];
      const key = Math.min(a, b) * this.vertexCount + Math.max(a, b);
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      this.edges[side] = numbers.get(key) as number;
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (vertices[3 * a + c] - vertices[3 * b + c]) ** 2;
      this.lengths[side] = Math.sqrt(squared);
    }
    this.edgeCount = numbers.size;
  }

  /** The longest side of a triangle, as an index of `edges`. */
  longest(t: number): number {
    const { lengths } = this;
    const side = lengths[3 * t + 1] > lengths[3 * t] ? 3 * t + 1 : 3 * t;
    return lengths[3 * t + 2] > lengths[side] ? 3 * t + 2 : side;
  }

  /** All triangles, in sets within which no two share a vertex. */
  disjointSets(): number[][] {
    const [sets, takenBy] = [[] as number[][], new Int32Array(this.vertexCount).fill(-1)];
    for (let rest = Array.from({ length: this.count }, (_, t) => t); rest.length > 0;) {
      const [set, later, mark] = [[] as number[], [] as number[], sets.length];
      for (const t of rest) {
        const a = this.triangles[3 * t], b = this.triangles[3 * t + 1], c = this.triangles[3 * t + 2]; // prettier-ignore
        const isFree = takenBy[a] !== mark && takenBy[b] !== mark && takenBy[c] !== mark;
        if (isFree) takenBy[a] = takenBy[b] = takenBy[c] = mark;
        (isFree ? set : later).push(t);
      }
      sets.push(set);
      rest = later;
    }
    return sets;
  }

  /** One vertex of each connected piece. */
  roots(): number[] {
    const parents = Uint32Array.from({ length: this.vertexCount }, (_, v) => v);
    const root = (start: number): number => {
      let v = start;
      while (parents[v] !== v) v = parents[v] = parents[parents[v]];
      return v;
    };
    this.triangles.forEach((v, side) => (parents[root(v)] = root(this.triangles[turn(side, 1)])));
    return [...parents.filter((parent, v) => parent === v)];
  }
}

/** The corner or side that is `steps` further round the same triangle. */
export const turn = (side: number, steps: number): number => side - (side % 3) + ((side + steps) % 3);

/** The wall about the body's centre, if it is all of flat faces that meet edge to edge and nowhere else. */
export function polyhedronOf({ surface, centre }: Domain): Polyhedron | undefined {
  if (surface.symmetry || !surface.patches.every(({ vertexNumbers }) => vertexNumbers)) return undefined;
  const [numbers, vertices, triangles] = [new Map<number, number>(), [] as number[], [] as number[]];
  for (const patch of surface.patches) {
    const [a, b, c, d] = (patch.vertexNumbers as number[]).map((corner, k) => {
      if (!numbers.has(corner)) {
        numbers.set(corner, numbers.size);
        vertices.push(...patch.point(CORNERS[k][0], CORNERS[k][1]).map((value, axis) => value - centre[axis]));
      }
      return numbers.get(corner) as number;
    });
    const span = (from: number, to: number): number => distance(pointAt(vertices, from), pointAt(vertices, to));
    if (patch.collapsed) triangles.push(a, b, c);
    else if (span(a, c) <= span(b, d)) triangles.push(a, b, c, a, c, d);
    else triangles.push(a, b, d, b, c, d);
  }
  const mesh = new Polyhedron(Float64Array.from(vertices), Uint32Array.from(triangles));
  const euler = mesh.vertexCount - mesh.edgeCount + mesh.count;
  const sound = 2 * mesh.edgeCount === 3 * mesh.count && euler === 2 * (mesh.roots().length - surface.genus);
  return sound ? mesh : undefined;
}
