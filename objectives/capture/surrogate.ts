import type { Body } from '../../core/geometry/body.ts';
import { motions } from '../../core/geometry/symmetry.ts';
import { flatten, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { BallPart } from '../../core/green/ball.ts';
import type { RegularPart } from '../../core/green/regular-part.ts';
import type { Objective } from '../../core/objective.ts';
import { fitLowRank, type LowRankData } from '../../core/surrogate/fit.ts';
import { LowRankPart } from '../../core/surrogate/low-rank.ts';
import type { Solver } from '../../core/solver/solver.ts';
import type { Surrogate } from '../energy.ts';
import { weightsOf } from '../radii.ts';
import { addFreeSpace, CaptureTerms } from './terms.ts';

export interface CaptureSurrogate extends Surrogate {
  readonly kind: 'capture';
  readonly radii?: readonly number[];
  /** A ball's radius, or the fitted model. */
  readonly regular: number | LowRankData;
}

export type FittedCapture = Pick<CaptureSurrogate, 'kind' | 'accuracy' | 'clearance' | 'regular'>;

/** How deep the outermost of `count` well-placed traps lie: half their spacing, or mid-way through a thin body. */
export const typicalDepth = (body: Body, count: number): number =>
  Math.min(0.47 * Math.cbrt(body.volume / count), (1.2 * body.volume) / body.area);

/** Counts share a model in classes that double, so a sweep fits few and no result depends on the rest of the sweep. */
export const modelClass = (count: number): number => 14 * 2 ** Math.max(0, Math.ceil(Math.log2(count / 14)));

export async function fitCaptureSurrogate(solver: Solver, count: number): Promise<FittedCapture> {
  const { domain } = solver;
  const { smooth, symmetry } = domain.surface;
  const depth = typicalDepth(domain, count);
  // The fit's cost grows like the rank cubed over the symmetry's order squared.
  const largestRank = Math.min(8000, (smooth ? 1500 : 1100) * motions(symmetry).length ** (2 / 3));
  const spacing = Math.max((smooth ? 0.6 : 0.75) * depth, Math.sqrt(domain.area / largestRank));
  const clearance = 0.6 * depth;
  const regular = await fitLowRank(solver, spacing, clearance);
  const accuracy = Math.max(regular.narrow ? 2e-2 : smooth ? 0 : 3e-3, 10 * Math.exp((-2 * Math.PI * depth) / spacing));
  return { kind: 'capture', accuracy, clearance, regular };
}

/** The capture energy on a closed form or a low-rank model. */
export class CaptureObjective implements Objective {
  private readonly part: RegularPart;
  private readonly terms: CaptureTerms;
  /** Nearer to the wall than this, `repulsion` is added; 0 for a closed form. */
  private readonly guarded: number;

  constructor(
    { regular, radii, clearance }: CaptureSurrogate,
    private readonly body: Body,
    count: number,
  ) {
    this.part = typeof regular === 'number' ? new BallPart(regular, count) : new LowRankPart(regular, count);
    this.terms = new CaptureTerms(weightsOf(radii, count));
    this.guarded = typeof regular === 'number' ? 0 : clearance;
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const shallow = this.shallowSites(x);
    if (!shallow) return Infinity;
    let energy = this.terms.energy(x, this.part.field(x, this.terms.weights), gradient);
    for (const { site, normal, value, slope } of shallow) {
      energy += value;
      if (gradient) for (let c = 0; c < 3; c++) gradient[3 * site + c] += slope * normal[c];
    }
    return energy;
  }

  hessian(x: Float64Array, hessian: Float64Array): void {
    this.terms.hessian(x, this.part.curvature(x, this.terms.weights), hessian);
    for (const { site, normal, bend } of this.shallowSites(x) ?? []) {
      for (let a = 0; a < 3; a++)
        for (let b = 0; b < 3; b++) hessian[(3 * site + a) * x.length + 3 * site + b] += bend * normal[a] * normal[b];
    }
  }

  removalEnergies(x: Float64Array): Float64Array {
    return this.terms.removalEnergies(x, this.part.field(x, this.terms.weights), this.part.diagonal(x));
  }

  insertionEnergies(x: Float64Array, points: readonly Vec3[]): Float64Array {
    const { weights } = this.terms;
    const places = flatten(points);
    const matrix = addFreeSpace(this.part.matrix(places, x), places, x, Infinity);
    return this.part.diagonal(places).map((own, i) => {
      let energy = own + (this.body.contains(points[i], this.guarded) ? 0 : this.repulsion(points[i], 1).value);
      for (let k = 0; k < weights.length; k++) energy += 2 * weights[k] * matrix[i * weights.length + k];
      return energy;
    });
  }

  /** The sites within the guarded layer, or undefined if one is outside the body. */
  private shallowSites(x: Float64Array): (Repulsion & { site: number })[] | undefined {
    const shallow = [];
    for (let site = 0; 3 * site < x.length; site++) {
      const point = pointAt(x, site);
      if (this.body.contains(point, this.guarded)) continue;
      if (!this.body.contains(point)) return undefined;
      shallow.push({ site, ...this.repulsion(point, this.terms.weights[site]) });
    }
    return shallow;
  }

  /**
   * A low-rank model loses the wall's 1/8πd and would invent deep minima there. This term, t³·w/2πd² with t = 1 − d/w, more
   * than restores it, and vanishes with two derivatives where the model becomes accurate.
   */
  private repulsion(point: Vec3, weight: number): Repulsion {
    const { normal, signedDistance } = this.body.nearest(point);
    const [depth, width] = [-signedDistance, this.guarded];
    if (!(depth > 0)) return { normal, value: Infinity, slope: 0, bend: 0 };
    const [t, factor] = [Math.max(0, 1 - depth / width), (weight ** 2 * width) / (2 * Math.PI * depth ** 2)];
    return {
      normal,
      value: factor * t ** 3,
      slope: factor * t ** 2 * (3 / width + (2 * t) / depth),
      bend: factor * t * (6 / width ** 2 + (12 * t) / (width * depth) + (6 * t * t) / depth ** 2),
    };
  }
}

/** A site's repulsion, with its first two derivatives along the outward normal. */
interface Repulsion {
  readonly normal: Vec3;
  readonly value: number;
  readonly slope: number;
  readonly bend: number;
}
