import type { Body } from '../../core/geometry/body.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { BallPart, ballRegular } from '../../core/green/ball.ts';
import {
  applyWeights,
  type Pairs,
  type RegularKernel,
  type RegularPart,
  type SourceField,
} from '../../core/green/regular-part.ts';
import { lowRankKernel } from '../../core/surrogate/kernel.ts';
import { LowRankPart } from '../../core/surrogate/low-rank.ts';
import { WallGuard } from '../../core/surrogate/wall-guard.ts';
import { Coulomb } from '../coulomb.ts';
import { type Interactions, timeOrEnergy, type WholeObjective } from '../kinetics/time.ts';
import { weightsOf } from '../radii.ts';
import { removalEnergies, weightedEnergy } from '../reciprocity.ts';
import type { GreenSurrogate } from '../traits.ts';
import type { FittedCapture } from './fit.ts';

export interface CaptureSurrogate extends GreenSurrogate, FittedCapture {
  readonly kind: 'capture';
  readonly radii?: readonly number[];
  /** Sites may stay nearer to the wall than `clearance`, so the model must follow R there and not just push them back. */
  readonly held?: boolean;
}

type GuardedModel = Pick<CaptureSurrogate, 'regular' | 'clearance' | 'held'>;

function guardOf({ regular, clearance, held }: GuardedModel, body: Body): WallGuard {
  if (typeof regular === 'number') return new WallGuard(body, 0);
  const spacing = held ? regular.spacing : undefined;
  return new WallGuard(body, Math.max(clearance, spacing ?? 0), spacing, regular.necks);
}

/** The model's R one pair at a time, for points inside the body. Nothing pushes them back from the wall but R itself. */
export function captureKernel(model: FittedCapture, body: Body, count: number): RegularKernel {
  const { regular } = model;
  if (typeof regular === 'number') return (x, y) => ballRegular(regular, 'interior', x, y);
  return lowRankKernel(regular, guardOf({ ...model, held: true }, body), count);
}

export const openCaptureSurrogate = (model: CaptureSurrogate, body: Body): WholeObjective =>
  timeOrEnergy(new CaptureObjective(model, body, weightsOf(model.radii, model.count)), model.time);

/** The capture energy on a closed form or a low-rank model. */
export class CaptureObjective implements Interactions {
  private readonly part: RegularPart;
  private readonly coulomb: Coulomb;
  private readonly guard: WallGuard;

  constructor(
    model: GuardedModel,
    body: Body,
    private readonly weights: Float64Array,
  ) {
    const { regular } = model;
    const exact = typeof regular === 'number';
    this.part = exact ? new BallPart(regular, weights.length) : new LowRankPart(regular, weights.length);
    this.coulomb = new Coulomb(weights.length);
    this.guard = guardOf(model, body);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const { weights, guard } = this;
    if (!guard.place(x)) return Infinity;
    const field = this.coulomb.field(x, weights, this.part.field(x, weights));
    return weightedEnergy(weights, guard.addField(field, weights), gradient);
  }

  pairs(x: Float64Array): Pairs | undefined {
    return this.guard.place(x) ? this.guard.addPairs(this.coulomb.pairs(x, this.part.pairs(x))) : undefined;
  }

  source(y: Vec3): SourceField {
    const regular = this.part.source(y);
    return (x, curved) => this.coulomb.addSource(regular(x, curved), x, y);
  }

  hessian(x: Float64Array, hessian: Float64Array, weights = this.weights): void {
    this.coulomb.hessian(x, weights, this.part.curvature(x, weights), hessian);
    if (this.guard.place(x)) this.guard.addHessian(hessian, weights);
  }

  removalEnergies(x: Float64Array): Float64Array {
    const { weights, part } = this;
    return removalEnergies(weights, this.coulomb.field(x, weights, part.field(x, weights)), part.diagonal(x));
  }

  insertionEnergies(x: Float64Array, points: readonly Vec3[]): Float64Array {
    const [{ weights, part }, places] = [this, flatten(points)];
    const regular = applyWeights(part.matrix(places, x), weights, new Float64Array(points.length));
    const free = this.coulomb.potentials(places, x, weights);
    return part
      .diagonal(places)
      .map((own, i) => own + (this.guard.at(points[i])?.value ?? 0) + 2 * (regular[i] + free[i]));
  }
}
