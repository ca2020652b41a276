import { type Motion, move } from '../geometry/symmetry.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Arena } from '../simd/heap.ts';

const FOUR_PI = 4 * Math.PI;

/** Points as the kernels read them: the arrays x, y, z, then the three of normal·area/4π, then the area. */
export class NodeSet {
  private constructor(
    readonly data: Float64Array,
    readonly stride: number,
    readonly count: number,
  ) {}

  static allocate(arena: Arena, count: number): NodeSet {
    return new NodeSet(arena.floats(7 * count), count, count);
  }

  /** The points, followed by their images under each further motion. */
  static of(arena: Arena, points: readonly Vec3[], motions: readonly Motion[] = []): NodeSet {
    const nodeSet = NodeSet.allocate(arena, points.length * Math.max(1, motions.length));
    points.forEach((point, i) => nodeSet.set(i, point, [0, 0, 0]));
    nodeSet.replicate(motions);
    return nodeSet;
  }

  get address(): number {
    return this.data.byteOffset;
  }

  /** A view of the points [from, to). */
  slice(from: number, to: number): NodeSet {
    return new NodeSet(this.data.subarray(from), this.stride, to - from);
  }

  point(i: number): Vec3 {
    const { data, stride } = this;
    return [data[i], data[stride + i], data[2 * stride + i]];
  }

  /** The outward normal times the node's area. */
  areaVector(i: number): Vec3 {
    const { data, stride } = this;
    return [FOUR_PI * data[3 * stride + i], FOUR_PI * data[4 * stride + i], FOUR_PI * data[5 * stride + i]];
  }

  area(i: number): number {
    return this.data[6 * this.stride + i];
  }

  set(i: number, point: Vec3, areaVector: Vec3): void {
    for (let c = 0; c < 3; c++) {
      this.data[c * this.stride + i] = point[c];
      this.data[(3 + c) * this.stride + i] = areaVector[c] / FOUR_PI;
    }
    this.data[6 * this.stride + i] = Math.sqrt(areaVector[0] ** 2 + areaVector[1] ** 2 + areaVector[2] ** 2);
  }

  /** Sets consecutive points from `gaussNodes`, moved by `motion` if one is given. */
  setNodes(first: number, nodes: Float64Array, motion?: Motion): void {
    for (let at = 0; at < nodes.length; at += 6) {
      const point: Vec3 = [nodes[at], nodes[at + 1], nodes[at + 2]];
      const normal: Vec3 = [nodes[at + 3], nodes[at + 4], nodes[at + 5]];
      this.set(first + at / 6, motion ? move(motion, point) : point, motion ? move(motion, normal) : normal);
    }
  }

  /** Sets consecutive points from another node set. */
  copy(first: number, { data, stride, count }: NodeSet): void {
    for (let c = 0; c < 7; c++) this.data.set(data.subarray(c * stride, c * stride + count), c * this.stride + first);
  }

  /** Fills the segment of each motion after the identity with the images of the first segment. */
  replicate(motions: readonly Motion[]): void {
    const segment = this.count / motions.length;
    for (let g = 1; g < motions.length; g++) {
      for (let i = 0; i < segment; i++) {
        this.set(g * segment + i, move(motions[g], this.point(i)), move(motions[g], this.areaVector(i)));
      }
    }
  }

  /** x₀ y₀ z₀ x₁ … */
  coordinates(): Float64Array {
    const flat = new Float64Array(3 * this.count);
    for (let i = 0; i < flat.length; i++) flat[i] = this.data[(i % 3) * this.stride + Math.floor(i / 3)];
    return flat;
  }
}
