import { type Arena, heap } from '../simd/heap.ts';
import { RULE } from './geometry.ts';
import type { Polyhedron } from './mesh.ts';

/** λₖ at point i of the rule of degree 2. */
const share = (k: number, i: number): number => (k === i ? 2 / 3 : 1 / 6);
/** A triangle's six functions: the hats λₖ, and then for each side k the bubble 4λₖ₊₁λₖ₊₂. */
const functionsAt = ([a, b, c]: Float64Array): number[] => [a, b, c, 4 * b * c, 4 * c * a, 4 * a * b];
const NODES = RULE.length / 4;
/** Function f at node q, at NODES·f + q. */
const AT_NODES = Float64Array.from(
  { length: 6 * NODES },
  (_, at) => functionsAt(RULE.subarray(4 * (at % NODES)))[Math.floor(at / NODES)],
);
/** ∂/∂λₖ of function f at point i, at 9f + 3i + k. */
const SLOPES = Float64Array.from({ length: 54 }, (_, at) => {
  const [f, i, k] = [Math.floor(at / 9), Math.floor(at / 3) % 3, at % 3];
  return f < 3 ? Number(f === k) : f - 3 === k ? 0 : 4 * share(6 - f - k, i);
});
/** Function f's nearest linear function at point i, at 3f + i. */
const PROJECTED = Float64Array.from({ length: 18 }, (_, at) => {
  const [f, i] = [Math.floor(at / 3), at % 3];
  return f < 3 ? share(f, i) : f - 3 === i ? 1 / 15 : 7 / 15;
});

/** Continuous quadratics on a polyhedron: a hat at each vertex, and after them a bubble on each edge. */
export class Quadratics {
  readonly size: number;
  /** Each triangle's six unknowns. */
  private readonly unknowns: Uint32Array;
  private readonly atRule: Float64Array;

  /** @param sides See `sideVectors`. */
  constructor(
    arena: Arena,
    { triangles, edges, count, vertexCount, edgeCount }: Polyhedron,
    private readonly sides: Float64Array,
  ) {
    this.size = vertexCount + edgeCount;
    [this.unknowns, this.atRule] = [arena.words(6 * count), arena.copy(AT_NODES)];
    for (let t = 0; t < count; t++) {
      for (let k = 0; k < 3; k++) {
        this.unknowns[6 * t + k] = triangles[3 * t + k];
        this.unknowns[6 * t + 3 + k] = vertexCount + edges[3 * t + k];
      }
    }
  }

  /** The strengths of n × ∇u; see `SingleLayer`. That of a hat is its opposite side over twice the area. */
  curl(u: Float64Array, strengths: Float64Array): void {
    const { unknowns, sides } = this;
    strengths.fill(0);
    for (let t = 0; 6 * t < unknowns.length; t++) {
      for (let ik = 0; ik < 9; ik++) {
        let slope = 0;
        for (let f = 0; f < 6; f++) slope += u[unknowns[6 * t + f]] * SLOPES[9 * f + ik];
        const k = ik % 3;
        for (let c = 0; c < 3; c++) strengths[9 * t + ik - k + c] += (slope * sides[9 * t + 3 * k + c]) / 6;
      }
    }
  }

  /** The transpose of `curl`, times a factor. */
  testCurl(field: Float64Array, factor: number, out: Float64Array): void {
    const { unknowns, sides } = this;
    out.fill(0);
    for (let t = 0; 6 * t < unknowns.length; t++) {
      for (let ik = 0; ik < 9; ik++) {
        const k = ik % 3;
        let along = 0;
        for (let c = 0; c < 3; c++) along += field[9 * t + ik - k + c] * sides[9 * t + 3 * k + c];
        along *= factor / 6;
        for (let f = 0; f < 6; f++) out[unknowns[6 * t + f]] += along * SLOPES[9 * f + ik];
      }
    }
  }

  /** Each bubble's curl against itself, within each of its two triangles, from their own 3 × 3 blocks. */
  bubbleEnergies(blocks: Float64Array, factor: number): Float64Array {
    const { unknowns, sides } = this;
    const [out, strengths] = [new Float64Array(this.size), new Float64Array(3)];
    for (let t = 0; 6 * t < unknowns.length; t++) {
      for (let f = 3; f < 6; f++) {
        for (let c = 0; c < 3; c++) {
          strengths.fill(0);
          for (let i = 0; i < 3; i++)
            for (let k = 0; k < 3; k++) strengths[i] += (SLOPES[9 * f + 3 * i + k] * sides[9 * t + 3 * k + c]) / 6;
          for (let i = 0; i < 3; i++)
            for (let j = 0; j < 3; j++)
              out[unknowns[6 * t + f]] += factor * strengths[i] * blocks[9 * t + 3 * i + j] * strengths[j];
        }
      }
    }
    return out;
  }

  /** ∮ v·g for each function v, from the three strengths a triangle of a linear g. */
  testLinear(strengths: Float64Array): Float64Array {
    const [{ unknowns }, out] = [this, new Float64Array(this.size)];
    for (let t = 0; 6 * t < unknowns.length; t++)
      for (let f = 0; f < 6; f++)
        for (let i = 0; i < 3; i++) out[unknowns[6 * t + f]] += PROJECTED[3 * f + i] * strengths[3 * t + i];
    return out;
  }

  /** Adds Σ v·weight over the nodes of `RULE` for each of the first `out.length` functions v. Both are in the kernels' memory. */
  addTested(weights: Float64Array, out: Float64Array): void {
    const { unknowns, atRule } = this;
    const sizes = [unknowns.length / 6, atRule.length / 6, out.length < this.size ? 3 : 6];
    heap().kernels.testTriangles(out.byteOffset, weights.byteOffset, unknowns.byteOffset, atRule.byteOffset, ...sizes);
  }

  /** The values at the nodes of `RULE`. A short `u` has no bubbles. */
  atNodes(u: Float64Array, out: Float64Array): void {
    const { unknowns } = this;
    const [nodes, functions] = [NODES, u.length < this.size ? 3 : 6];
    out.fill(0);
    for (let t = 0; 6 * t < unknowns.length; t++) {
      for (let f = 0; f < functions; f++) {
        const value = u[unknowns[6 * t + f]];
        for (let q = 0; q < nodes; q++) out[nodes * t + q] += AT_NODES[nodes * f + q] * value;
      }
    }
  }
}
