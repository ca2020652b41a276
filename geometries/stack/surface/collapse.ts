import type { Vec3 } from '../../../core/geometry/vector.ts';
import { areaNormal, following, sidesOf, type Skin, squaredLength } from './skin.ts';

/** A merged vertex has no more neighbours than this. */
const MOST_NEIGHBOURS = 12;
/** How strongly a merged vertex is drawn to the middle of its neighbours, beside the pull of the old faces' planes. */
const CENTRING = 0.02;
/** A collapse may leave triangles of this quality, or any that are no worse than before. */
const FAIR_QUALITY = 0.3;
/** The share of the volume's gradient below which a vertex in a cut has no way to keep the volume. */
const NO_GRADIENT = 1e-9;

/** What a collapse would do. */
export interface Effect {
  /** The root mean square of the distance that the wall moves, as a length and in voxels. */
  shift: number;
  voxelShift: number;
  /** The longest edge at the merged vertex. */
  longest: number;
}

/**
 * Collapses edges, each vertex once at most. As in Lindstrom and Turk's memoryless simplification, the merged vertex
 * keeps the volume and sweeps the least squared volume with its faces. A vertex in a side of the stack stays there.
 */
export class Collapser {
  readonly effect: Effect = { shift: 0, voxelShift: 0, longest: 0 };
  /** The corners at vertex v, as places in `triangles`, are corners[firsts[v]] up to corners[firsts[v + 1]]. */
  private readonly firsts: Int32Array;
  private readonly corners: Int32Array;
  /** The far sides of the triangles that would remain, as pairs of vertices. */
  private readonly ring = new Int32Array(2 * MOST_NEIGHBOURS);
  private ringSize = 0;
  /** The merged vertex, then two corners of a triangle. */
  private readonly trial = new Float64Array(9);
  private readonly n = new Float64Array(3);
  /** With x from the edge's first end: Σ nnᵀ (xx xy xz yy yz zz), Σ n·h, Σ n, Σ h², Σ h, where n·x = h on a face. */
  private readonly sums = new Float64Array(14);
  private readonly work = new Float64Array(15);

  constructor(
    private readonly skin: Skin,
    private readonly voxel: Vec3,
  ) {
    const { triangles, sides } = skin;
    const firsts = (this.firsts = new Int32Array(sides.length + 1));
    this.corners = new Int32Array(triangles.length);
    for (let at = 0; at < triangles.length; at++) firsts[triangles[at]]++;
    for (let v = 0; v < sides.length; v++) firsts[v + 1] += firsts[v];
    for (let at = 0; at < triangles.length; at++) this.corners[--firsts[triangles[at]]] = at;
  }

  /** Whether the edge can collapse without changing the topology or spoiling a triangle. If so, `effect` is set. */
  plan(a: number, b: number): boolean {
    const { sides } = this.skin;
    const both = sides[a] | sides[b];
    // Opposite sides of the stack.
    if (both & (both >> 1) & 0b010101) return false;
    const before = this.gather(a, b);
    if (before < 0 || !this.isManifold()) return false;
    this.place(a, b);
    return this.judge(Math.min(FAIR_QUALITY, before));
  }

  /** Carries out the last plan. Triangles that vanish get −1 for their corners. */
  collapse(a: number, b: number): void {
    const { skin, firsts, corners } = this;
    const { triangles, vertices, sides } = skin;
    for (let k = firsts[b]; k < firsts[b + 1]; k++) {
      const at = corners[k];
      if (triangles[at] < 0) continue;
      if (triangles[following(at)] === a || triangles[following(following(at))] === a)
        triangles.fill(-1, at - (at % 3), at - (at % 3) + 3);
      else triangles[at] = a;
    }
    for (let c = 0; c < 3; c++) vertices[3 * a + c] = this.trial[c];
    sides[a] |= sides[b];
  }

  /** Fills `ring` and `sums`. Gives the worst quality at the edge, or −1 if it has too many neighbours. */
  private gather(a: number, b: number): number {
    const { skin, firsts, corners, ring, sums, n } = this;
    const { triangles, vertices } = skin;
    let worst = 1;
    this.ringSize = 0;
    sums.fill(0);
    for (let end = 0; end < 2; end++) {
      const v = end === 0 ? a : b;
      for (let k = firsts[v]; k < firsts[v + 1]; k++) {
        if (triangles[corners[k]] < 0) continue;
        const p = triangles[following(corners[k])];
        const q = triangles[following(following(corners[k]))];
        if (p === a || q === a) continue;
        if (p !== b && q !== b) {
          if (this.ringSize === ring.length) return -1;
          ring[this.ringSize++] = p;
          ring[this.ringSize++] = q;
        }
        areaNormal(vertices, 3 * v, 3 * p, 3 * q, n);
        worst = Math.min(worst, quality(vertices, 3 * v, 3 * p, 3 * q, n));
        let h = 0;
        for (let c = 0; c < 3; c++) h += n[c] * (vertices[3 * v + c] - vertices[3 * a + c]);
        for (let c = 0, at = 0; c < 3; c++) {
          for (let d = c; d < 3; d++) sums[at++] += n[c] * n[d];
          sums[6 + c] += n[c] * h;
          sums[9 + c] += n[c];
        }
        sums[12] += h * h;
        sums[13] += h;
      }
    }
    return worst;
  }

  /** The link condition: the merged vertex meets each neighbour once. Three would allow a flat tetrahedron. */
  private isManifold(): boolean {
    const { ring, ringSize } = this;
    for (let k = 2; k < ringSize; k += 2) for (let j = 0; j < k; j += 2) if (ring[j] === ring[k]) return false;
    return ringSize > 2 * 3;
  }

  /** Minimises Σ (n·x − h)² + w·|x − middle|² subject to Σ (n·x − h) = 0, over the coordinates that are free. */
  private place(a: number, b: number): void {
    const { ring, ringSize, sums, work, trial, voxel, effect } = this;
    const { vertices, sides } = this.skin;
    const squares = sums[0] + sums[3] + sums[5];
    // work holds the matrix, the right-hand side, the volume's gradient and a spare vector.
    for (let k = 0; k < 12; k++) work[k] = sums[k];
    for (let c = 0; c < 3; c++) {
      let middle = 0;
      for (let k = 0; k < ringSize; k += 2) middle += vertices[3 * ring[k] + c] - vertices[3 * a + c];
      work[ENTRY[4 * c]] += CENTRING * squares;
      work[6 + c] += (CENTRING * squares * middle) / (ringSize / 2);
    }
    for (let c = 0; c < 3; c++) {
      if (!((sides[a] | sides[b]) & sidesOf(c))) continue;
      const fixed = sides[a] & sidesOf(c) ? 0 : vertices[3 * b + c] - vertices[3 * a + c];
      for (let d = 0; d < 3; d++) {
        work[6 + d] -= work[ENTRY[3 * c + d]] * fixed;
        work[ENTRY[3 * c + d]] = c === d ? squares : 0;
      }
      work[6 + c] = squares * fixed;
      work[9 + c] = 0;
    }
    solve(work, 6);
    solve(work, 9);
    let lack = sums[13];
    let gain = 0;
    for (let c = 0; c < 3; c++) {
      lack -= sums[9 + c] * work[6 + c];
      gain += sums[9 + c] * work[9 + c];
    }
    for (let c = 0; c < 3; c++) work[12 + c] = work[6 + c] + (gain > NO_GRADIENT ? (lack / gain) * work[9 + c] : 0);
    let swept = sums[12];
    let inVoxels = 0;
    for (let c = 0; c < 3; c++) {
      for (let d = 0; d < 3; d++) swept += work[12 + c] * sums[ENTRY[3 * c + d]] * work[12 + d];
      swept -= 2 * sums[6 + c] * work[12 + c];
      inVoxels += sums[ENTRY[4 * c]] * voxel[c] ** 2;
      const source = sides[a] & sidesOf(c) ? a : sides[b] & sidesOf(c) ? b : -1;
      trial[c] = source < 0 ? vertices[3 * a + c] + work[12 + c] : vertices[3 * source + c];
    }
    effect.shift = Math.sqrt(Math.max(0, swept) / squares);
    effect.voxelShift = Math.sqrt(Math.max(0, swept) / inVoxels);
  }

  /** Whether every new triangle has the least quality, and none folds over the one before it. */
  private judge(least: number): boolean {
    const { ring, ringSize, trial, n, sums } = this;
    const { vertices } = this.skin;
    let longest = 0;
    for (let k = 0; k < ringSize; k += 2) {
      for (let c = 0; c < 3; c++) {
        trial[3 + c] = vertices[3 * ring[k] + c];
        trial[6 + c] = vertices[3 * ring[k + 1] + c];
      }
      areaNormal(trial, 0, 3, 6, n);
      if (!(quality(trial, 0, 3, 6, n) >= least && n[0] * sums[9] + n[1] * sums[10] + n[2] * sums[11] > 0))
        return false;
      longest = Math.max(longest, squaredLength(trial, 0, 3));
    }
    this.effect.longest = Math.sqrt(longest);
    return true;
  }
}

/** Where entry (c, d) of a symmetric matrix is stored, at 3c + d. */
const ENTRY = [0, 1, 2, 1, 3, 4, 2, 4, 5];

/** 1 for an equilateral triangle, and 0 for a flat one. */
const quality = (points: Float64Array, a: number, b: number, c: number, n: Float64Array): number =>
  Math.sqrt(12 * (n[0] * n[0] + n[1] * n[1] + n[2] * n[2])) /
  (squaredLength(points, a, b) + squaredLength(points, b, c) + squaredLength(points, c, a));

/** Solves the positive definite system in m[0…5] for the vector at `at`, in place, by elimination. */
function solve(m: Float64Array, at: number): void {
  const p = m[1] / m[0];
  const q = m[2] / m[0];
  const yy = m[3] - p * m[1];
  const r = (m[4] - p * m[2]) / yy;
  const y = m[at + 1] - p * m[at];
  m[at + 2] = (m[at + 2] - q * m[at] - r * y) / (m[5] - q * m[2] - r * r * yy);
  m[at + 1] = y / yy - r * m[at + 2];
  m[at] = m[at] / m[0] - p * m[at + 1] - q * m[at + 2];
}
