import type { Patch } from '../../core/geometry/surface.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import { cornersOf, type Face } from './mesh.ts';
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
  if (!face.middles) return new LinearElement(vertices, corners, obstacle, face.parts);
  const nodes = [...corners, ...startingAt(face.middles, first), ...(face.centre === undefined ? [] : [face.centre])];
  return new (isTriangle ? QuadraticTriangle : QuadraticQuadrilateral)(vertices, nodes, obstacle, face.parts);
}
