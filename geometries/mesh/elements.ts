import type { Patch } from '../../core/geometry/surface.ts';
import { distance, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { cornersOf, type Face, type Lattice } from './mesh.ts';
import { angleAt } from './polygons.ts';

/** A mesh element as a patch: a weighted sum of its nodes, which stay in the mesh's own array. */
abstract class Element implements Patch {
  abstract readonly degree: number;

  constructor(
    private readonly vertices: ArrayLike<number>,
    protected readonly nodes: readonly number[],
    readonly obstacle: boolean,
    readonly parts: readonly string[] | undefined,
  ) {}

  protected abstract weights(u: number, v: number): readonly number[];

  point(u: number, v: number): Vec3 {
    const { vertices, nodes } = this;
    const weights = this.weights(u, v);
    // Offsets from the first node keep the digits of a body far from the origin.
    const origin = 3 * nodes[0];
    let [x, y, z] = [0, 0, 0];
    for (let k = 1; k < nodes.length; k++) {
      x += weights[k] * (vertices[3 * nodes[k]] - vertices[origin]);
      y += weights[k] * (vertices[3 * nodes[k] + 1] - vertices[origin + 1]);
      z += weights[k] * (vertices[3 * nodes[k] + 2] - vertices[origin + 2]);
    }
    return [vertices[origin] + x, vertices[origin + 1] + y, vertices[origin + 2] + z];
  }
}

/** The linear weights of a triangle's corners, the first of which is the edge u = −1, or of a quadrilateral's. */
export function cornerWeights(count: number, u: number, v: number): number[] {
  const [s, t] = [(1 + u) / 2, (1 + v) / 2];
  return count === 3 ? [1 - s, s * (1 - t), s * t] : [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t];
}

class LinearElement extends Element {
  readonly degree = 1;

  get collapsed(): boolean {
    return this.nodes.length === 3;
  }

  get vertexNumbers(): readonly number[] {
    return this.nodes;
  }

  protected weights(u: number, v: number): number[] {
    return cornerWeights(this.nodes.length, u, v);
  }
}

class QuadraticTriangle extends Element {
  readonly degree = 2;
  readonly collapsed = true;

  protected weights(u: number, v: number): number[] {
    const [a, b, c] = cornerWeights(3, u, v);
    return [a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * a * b, 4 * b * c, 4 * c * a];
  }
}

class QuadraticQuadrilateral extends Element {
  readonly degree = 2;

  protected weights(u: number, v: number): number[] {
    const [p, q] = [u, v].map((t) => [(t * (t - 1)) / 2, 1 - t * t, (t * (t + 1)) / 2]);
    const corners = [p[0] * q[0], p[2] * q[0], p[2] * q[2], p[0] * q[2]];
    const middles = [p[1] * q[0], p[2] * q[1], p[1] * q[2], p[0] * q[1]];
    const centre = p[1] * q[1];
    if (this.nodes.length === 9) return [...corners, ...middles, centre];
    // With eight nodes the centre lies at ½ Σ middles − ¼ Σ corners.
    return [...corners.map((weight) => weight - centre / 4), ...middles.map((weight) => weight + centre / 2)];
  }
}

/** The polynomial of degree i that is 0 at 0, 1, … i − 1 and 1 at i, for each i up to `order`. */
function binomials(x: number, order: number): number[] {
  const values = [1];
  for (let i = 1; i <= order; i++) values.push((values[i - 1] * (x - i + 1)) / i);
  return values;
}

/** The Lagrange weights of `order` + 1 nodes at 0, 1, … `order`. */
export function evenWeights(x: number, order: number): number[] {
  const [up, down] = [binomials(x, order), binomials(order - x, order)];
  return up.map((value, i) => value * down[order - i]);
}

/** A triangle or a quadrilateral of any order. */
class LatticeElement extends Element {
  readonly degree: number;
  readonly collapsed: boolean;
  /** The column and the row of the lattice at each of the face's corners. */
  private readonly ends: readonly (readonly number[])[];

  constructor({ order, points }: Lattice, corners: readonly Vec3[], obstacle: boolean, parts?: readonly string[]) {
    const count = points.length / 3;
    super(points, [...Array(count).keys()], obstacle, parts);
    [this.degree, this.collapsed] = [order, count < (order + 1) ** 2];
    const own = [
      [0, 0, 0],
      [order, 0, order],
      [0, order, this.collapsed ? count - 1 : count - 1 - order],
      ...(this.collapsed ? [] : [[order, order, count - 1]]),
    ];
    this.ends = corners.map((corner) => {
      const gaps = own.map(([, , node]) => distance(corner, pointAt(points, node)));
      return own[gaps.indexOf(Math.min(...gaps))];
    });
  }

  protected weights(u: number, v: number): number[] {
    const { degree, ends } = this;
    const shares = cornerWeights(ends.length, u, v);
    const [s, t] = [0, 1].map((c) => shares.reduce((sum, share, k) => sum + share * ends[k][c], 0));
    const weights: number[] = [];
    if (this.collapsed) {
      const [a, b, c] = [s, t, degree - s - t].map((x) => binomials(x, degree));
      for (let j = 0; j <= degree; j++)
        for (let i = 0; i + j <= degree; i++) weights.push(a[i] * b[j] * c[degree - i - j]);
    } else {
      const across = evenWeights(s, degree);
      for (const row of evenWeights(t, degree)) for (const column of across) weights.push(row * column);
    }
    return weights;
  }
}

export const startingAt = <T>(items: readonly T[], first: number): T[] =>
  items.map((_, k) => items[(first + k) % items.length]);

export function sharpestCorner(points: readonly Vec3[]): number {
  const angles = points.map((_, k) => angleAt(points, k));
  return angles.indexOf(Math.min(...angles));
}

/** The patch of a triangle or a quadrilateral. A triangle collapses at its sharpest corner, which distorts it least. */
export function elementPatch(vertices: ArrayLike<number>, face: Face, obstacle = false): Patch {
  const isTriangle = face.corners.length === 3;
  const first = isTriangle ? sharpestCorner(cornersOf(vertices, face)) : 0;
  const corners = startingAt(face.corners, first);
  if (face.lattice) return new LatticeElement(face.lattice, cornersOf(vertices, { corners }), obstacle, face.parts);
  if (!face.middles) return new LinearElement(vertices, corners, obstacle, face.parts);
  const nodes = [...corners, ...startingAt(face.middles, first), ...(face.centre === undefined ? [] : [face.centre])];
  return new (isTriangle ? QuadraticTriangle : QuadraticQuadrilateral)(vertices, nodes, obstacle, face.parts);
}
