import { distance, norm, pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import { areaVector } from '../mesh.ts';
import type { MarkedFace } from './draft.ts';

/** The corners of a triangle, starting at one of them. */
export function cornersFrom({ corners }: MarkedFace, first: number): [number, number, number] {
  const k = corners.indexOf(first);
  return [first, corners[(k + 1) % 3], corners[(k + 2) % 3]];
}

export const apexOf = ({ corners }: MarkedFace, a: number, b: number): number =>
  corners[0] + corners[1] + corners[2] - a - b;

/** Each side of a triangle, followed by the corner opposite. */
export const sidesOf = (face: MarkedFace): [number, number, number][] =>
  face.corners.map((corner) => cornersFrom(face, corner));

/**
 * Oriented triangles under local edits. Every edit keeps the boundary of their sum, so a closed surface stays closed,
 * though not always a manifold. A loop over `faces` also meets those that are added while it runs.
 */
export class Triangulation {
  readonly faces = new Set<MarkedFace>();
  private readonly stars = new Map<number, Set<MarkedFace>>();

  constructor(
    readonly vertices: number[],
    faces: readonly MarkedFace[],
  ) {
    for (const face of faces) this.add(face);
  }

  point(vertex: number): Vec3 {
    return pointAt(this.vertices, vertex);
  }

  length(a: number, b: number): number {
    return distance(this.point(a), this.point(b));
  }

  /** The normal times the area. */
  areaVector(corners: readonly number[]): Vec3 {
    return areaVector(corners.map((corner) => this.point(corner)));
  }

  /** 1 for an equilateral triangle, 0 for one without area; a sliver with an angle of 1° has about 0.03. */
  quality([a, b, c]: readonly number[]): number {
    const squares = this.length(a, b) ** 2 + this.length(b, c) ** 2 + this.length(c, a) ** 2;
    return (4 * Math.sqrt(3) * norm(this.areaVector([a, b, c]))) / squares;
  }

  around(vertex: number): MarkedFace[] {
    return [...(this.stars.get(vertex) ?? [])];
  }

  neighbours(vertex: number): number[] {
    return [...new Set(this.around(vertex).flatMap(({ corners }) => corners))].filter((other) => other !== vertex);
  }

  /** The faces on an edge. */
  on(a: number, b: number): MarkedFace[] {
    const [few, other] = (this.stars.get(a)?.size ?? 0) < (this.stars.get(b)?.size ?? 0) ? [a, b] : [b, a];
    return this.around(few).filter(({ corners }) => corners.includes(other));
  }

  /** A face with a side that runs from a to b. */
  along(a: number, b: number): MarkedFace | undefined {
    return this.on(a, b).find((face) => cornersFrom(face, a)[1] === b);
  }

  /** A triangle with a repeated corner is nothing, and one that lies back to back with another cancels it. */
  add(face: MarkedFace): void {
    const [a, b, c] = face.corners;
    if (a === b || b === c || c === a) return;
    const back = this.on(a, b).find((other) => cornersFrom(other, a)[1] === c);
    if (back) return this.remove(back);
    this.faces.add(face);
    for (const corner of face.corners) if (!this.stars.get(corner)?.add(face)) this.stars.set(corner, new Set([face]));
  }

  remove(face: MarkedFace): void {
    this.faces.delete(face);
    for (const corner of face.corners) this.stars.get(corner)?.delete(face);
  }

  /** Replaces faces by copies in which one corner is another vertex, once for each pair [corner, vertex]. */
  private redraw(faces: readonly MarkedFace[], ...moves: (readonly [number, number])[]): void {
    for (const face of faces) this.remove(face);
    for (const face of faces)
      for (const [from, to] of moves) this.add({ ...face, corners: face.corners.map((k) => (k === from ? to : k)) });
  }

  merge(vertex: number, into: number): void {
    this.redraw(this.around(vertex), [vertex, into]);
  }

  /** Cuts each face on an edge in two. If the vertex is the apex of one of two faces, this flips the edge. */
  splitEdge(a: number, b: number, vertex: number): void {
    this.redraw(this.on(a, b), [a, vertex], [b, vertex]);
  }

  splitFace(face: MarkedFace, vertex: number): void {
    this.redraw([face], ...face.corners.map((corner) => [corner, vertex] as const));
  }
}
