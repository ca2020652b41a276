import { longestMove } from '../arrays.ts';

/** Sites are joined up to this many of their mean distance to the nearest. */
const REACH = 1.35;
/** Each site's tie to its place, as a share of a typical spring's stiffness. */
const TIE = 0.6;
/** Products with P in one solve, and the range of its eigenvalues once each site's whole stiffness is scaled to 1. */
const [STEPS, LOW, HIGH] = [3, 0.15, 2];
/** The springs are laid again once a site has moved this many of those distances. */
const STALE = 0.2;

/**
 * A preconditioner P for sites that repel on a wall: a spring between each two neighbours, as stiff as 1/r³. Like the Hessian it
 * resists long waves and shear far less than it resists pushing two neighbours together. It depends on the sites'
 * distances alone, so it keeps every symmetry of a placement.
 */
export class Springs {
  private readonly laid: Float64Array;
  private readonly scales: Float64Array;
  private readonly work: Float64Array[];
  /** For each spring: where its two sites' coordinates begin, and its direction times the root of its stiffness. */
  private ends: number[] = [];
  private axes: number[] = [];
  private gap = 0;

  constructor(size: number) {
    [this.laid, this.scales, ...this.work] = Array.from({ length: 5 }, () => new Float64Array(size));
  }

  /** Fits the springs to a placement, unless they nearly do and `anew` is false. */
  follow(x: Float64Array, anew: boolean): void {
    const { laid, scales } = this;
    const [moves] = this.work;
    for (let i = 0; i < x.length; i++) moves[i] = x[i] - laid[i];
    if (!anew && longestMove(moves) < STALE * this.gap) return;
    laid.set(x);
    const nearest = scales.fill(Infinity);
    eachPair(x, Infinity, nearest);
    let sum = 0;
    for (let i = 0; i < x.length; i += 3) sum += Math.sqrt(nearest[i]);
    this.gap = (3 * sum) / x.length;
    this.ends = eachPair(x, REACH * this.gap, nearest);
    this.axes = [];
    scales.fill(TIE);
    for (let at = 0; at < this.ends.length; at += 2) {
      const [i, k] = [this.ends[at], this.ends[at + 1]];
      const [dx, dy, dz] = [x[i] - x[k], x[i + 1] - x[k + 1], x[i + 2] - x[k + 2]];
      // A user's sites may coincide.
      const r = Math.max(Math.sqrt(dx * dx + dy * dy + dz * dz), this.gap / 4);
      const stiffness = (this.gap / r) ** 3;
      const root = Math.sqrt(stiffness) / r;
      this.axes.push(root * dx, root * dy, root * dz);
      for (let c = 0; c < 3; c++) {
        scales[i + c] += stiffness;
        scales[k + c] += stiffness;
      }
    }
  }

  /** Overwrites v with about P⁻¹v, by Chebyshev's iteration. That is linear in v, symmetric and positive. */
  solve(v: Float64Array): void {
    const { scales, ends, axes } = this;
    const [residual, step] = this.work;
    if (!(this.gap > 0)) return;
    const [centre, half] = [(HIGH + LOW) / 2, (HIGH - LOW) / 2];
    for (let i = 0; i < v.length; i++) v[i] = step[i] = (residual[i] = v[i]) / (scales[i] * centre);
    for (let round = 0, ratio = half / centre; round < STEPS; round++) {
      for (let at = 0, axis = 0; at < ends.length; at += 2, axis += 3) {
        const i = ends[at];
        const k = ends[at + 1];
        const dx = step[i] - step[k];
        const dy = step[i + 1] - step[k + 1];
        const dz = step[i + 2] - step[k + 2];
        const stretch = axes[axis] * dx + axes[axis + 1] * dy + axes[axis + 2] * dz;
        const fx = stretch * axes[axis];
        const fy = stretch * axes[axis + 1];
        const fz = stretch * axes[axis + 2];
        residual[i] -= fx;
        residual[i + 1] -= fy;
        residual[i + 2] -= fz;
        residual[k] += fx;
        residual[k + 1] += fy;
        residual[k + 2] += fz;
      }
      const next = 1 / ((2 * centre) / half - ratio);
      for (let i = 0; i < v.length; i++) {
        residual[i] -= TIE * step[i];
        step[i] = next * (ratio * step[i] + (2 * residual[i]) / (half * scales[i]));
        v[i] += step[i];
      }
      ratio = next;
    }
  }
}

/** Lists the pairs within a finite `reach`, and lowers `nearest` at each site's first coordinate to its least r². */
function eachPair(x: Float64Array, reach: number, nearest: Float64Array): number[] {
  const [ends, limit] = [[] as number[], reach < Infinity ? reach * reach : 0];
  for (let i = 3; i < x.length; i += 3) {
    for (let k = 0; k < i; k += 3) {
      const squared = (x[i] - x[k]) ** 2 + (x[i + 1] - x[k + 1]) ** 2 + (x[i + 2] - x[k + 2]) ** 2;
      if (squared < nearest[i]) nearest[i] = squared;
      if (squared < nearest[k]) nearest[k] = squared;
      if (squared < limit) ends.push(i, k);
    }
  }
  return ends;
}
