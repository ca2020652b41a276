import { orient2d } from 'robust-predicates';
import { dot, pointAt, subtract, tangents, unit } from '../../../core/geometry/vector.ts';
import { edgeKey } from '../edges.ts';
import { areaVector } from '../mesh.ts';
import { angleAt } from '../polygons.ts';
import { Undecided } from './draft.ts';
import { apexOf, sidesOf, Triangulation } from './triangulation.ts';

/** Angles that sum to π within this are a tie, which a flip would not settle. */
const TIE = 1e-6;

/** The plane of one triangle, in which it is cut along its seams. */
export class Facet {
  private readonly places = new Map<number, readonly [number, number]>();
  /** The sides and seams through each vertex. Three vertices on one of them are in line, whatever rounding says. */
  private readonly lines = new Map<number, (readonly number[])[]>();
  private readonly place: (vertex: number) => readonly [number, number];

  constructor(
    private readonly vertices: number[],
    private readonly corners: readonly number[],
  ) {
    const points = corners.map((corner) => pointAt(vertices, corner));
    const [first, second] = tangents(unit(areaVector(points)));
    this.place = (vertex) => {
      if (!this.places.has(vertex)) {
        const arm = subtract(pointAt(vertices, vertex), points[0]);
        this.places.set(vertex, [dot(arm, first), dot(arm, second)]);
      }
      return this.places.get(vertex)!;
    };
  }

  /** Twice the area of a triangle, positive if it runs anticlockwise. */
  turn(a: number, b: number, c: number): number {
    const [atA, atB, atC] = [this.lines.get(a), this.lines.get(b), this.lines.get(c)];
    if (atA?.some((line) => atB?.includes(line) && atC?.includes(line))) return 0;
    return -orient2d(...this.place(a), ...this.place(b), ...this.place(c));
  }

  /** Whether the segments ab and cd cross between their ends. */
  crosses(a: number, b: number, c: number, d: number): boolean {
    return this.turn(a, b, c) * this.turn(a, b, d) < 0 && this.turn(c, d, a) * this.turn(c, d, b) < 0;
  }

  /**
   * The constrained Delaunay triangles.
   * @param sides The vertices along each side, ends included.
   * @param seams The same for each seam.
   */
  cut(sides: readonly (readonly number[])[], seams: readonly (readonly number[])[]): (readonly number[])[] {
    for (const line of [...sides, ...seams])
      for (const vertex of line) this.lines.set(vertex, [...(this.lines.get(vertex) ?? []), line]);
    const mesh = new Triangulation(this.vertices, [{ corners: this.corners }]);
    for (const side of sides)
      for (let k = 1; k < side.length - 1; k++) mesh.splitEdge(side[k - 1], side[side.length - 1], side[k]);
    const fixed = new Set<number>();
    for (const vertex of seams.flat()) if (mesh.around(vertex).length === 0) this.insert(mesh, vertex);
    for (const seam of seams) {
      for (let k = 1; k < seam.length; k++) {
        this.connect(mesh, seam[k - 1], seam[k], fixed);
        fixed.add(edgeKey(seam[k - 1], seam[k]));
      }
    }
    const angle = (...corners: number[]): number =>
      angleAt(
        corners.map((k) => mesh.point(k)),
        1,
      );
    for (const face of mesh.faces) {
      sidesOf(face).some(([a, b, c]) => {
        const other = fixed.has(edgeKey(a, b)) ? undefined : mesh.along(b, a);
        return other && angle(a, c, b) + angle(a, apexOf(other, a, b), b) > Math.PI + TIE && this.flip(mesh, a, b);
      });
    }
    return [...mesh.faces].map(({ corners }) => corners);
  }

  private insert(mesh: Triangulation, vertex: number): void {
    // A seam goes on from where the last ended, so the newest faces are the likeliest.
    const face = [...mesh.faces].findLast((face) => sidesOf(face).every(([a, b]) => this.turn(a, b, vertex) >= 0));
    if (!face) throw new Undecided('a seam leaves its face');
    const side = sidesOf(face).find(([a, b]) => this.turn(a, b, vertex) === 0);
    if (side) mesh.splitEdge(side[0], side[1], vertex);
    else mesh.splitFace(face, vertex);
  }

  /** Swaps an edge for the other diagonal of its two faces, if they are convex together, and returns that. */
  private flip(mesh: Triangulation, a: number, b: number): [number, number] | undefined {
    const [c, d] = mesh.on(a, b).map((face) => apexOf(face, a, b));
    if (d === undefined || !this.crosses(a, b, c, d)) return undefined;
    mesh.splitEdge(a, b, c);
    return [c, d];
  }

  /** Flips the edges that cross pq until it is one itself (Sloan 1993). */
  private connect(mesh: Triangulation, p: number, q: number, fixed: ReadonlySet<number>): void {
    if (mesh.on(p, q).length > 0) return;
    const queue: number[][] = [...mesh.faces].flatMap(sidesOf).filter(([a, b]) => a < b && this.crosses(p, q, a, b));
    // Each pass over the queue flips an edge, and the flips grow no faster than the square of its length.
    for (let allowed = (queue.length + 2) ** 3; queue.length > 0 && allowed > 0; allowed--) {
      const [a, b] = queue.shift()!;
      if (fixed.has(edgeKey(a, b))) break;
      const [c, d] = this.flip(mesh, a, b) ?? [a, b];
      if (this.crosses(p, q, c, d)) queue.push([c, d]);
    }
    if (mesh.on(p, q).length === 0) throw new Undecided('a seam cannot be drawn in its face');
  }
}
