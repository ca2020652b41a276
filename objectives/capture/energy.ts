import type { Domain } from '../../core/geometry/body.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import { BallPart } from '../../core/green/ball.ts';
import type { SiteField } from '../../core/green/regular-part.ts';
import { roundingError, siteChange } from '../../core/green/bulk/site-error.ts';
import { type SolvedField, WallValues } from '../../core/green/bulk/wall-values.ts';
import { exactModel, type FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { allowedError, type Converged } from '../../core/solver/convergence.ts';
import type { Resolution } from '../../core/solver/resolutions.ts';
import { Solver } from '../../core/solver/solver.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { BREAKDOWN, conductance, times } from '../physics.ts';
import { checkSiteCount, radiiOf, weightsOf } from '../radii.ts';
import { greenTraits, ROUNDING_LEVEL } from '../traits.ts';
import { checkFit, checkPlacement } from './checks.ts';
import {
  type CaptureSurrogate,
  CaptureObjective,
  type FittedCapture,
  fitCaptureSurrogate,
  modelClass,
  typicalDepth,
} from './surrogate.ts';
import { addFreeSpace, CaptureTerms } from './terms.ts';

/** The regular part at a placement, from a closed form or from the solver. */
interface Resolved {
  readonly field: SiteField;
  readonly error: number;
  /** R(xⱼ; xₖ) */
  matrix(): Promise<Float64Array>;
}

/** Absorbing balls inside the body. What depends on how R is found is left to the two subclasses. */
abstract class CaptureEnergy implements Energy {
  readonly name = 'capture';
  readonly sites = 'volume';
  protected readonly inTurn = createQueue();

  constructor(
    protected readonly domain: Domain,
    protected readonly options: EnergyOptions,
  ) {}

  abstract surrogate(count: number): Promise<CaptureSurrogate>;
  abstract fullModel(x: Float64Array): Promise<FullObjective>;
  abstract close(): Promise<void>;
  protected abstract resolve(x: Float64Array, terms: CaptureTerms, depths: readonly number[]): Promise<Resolved>;

  checkCount(count: number): void {
    checkFit(this.domain, count, this.options.radii);
  }

  score(x: Float64Array): Promise<Score> {
    return this.inTurn(async () => {
      const count = x.length / 3;
      checkSiteCount(count);
      const radii = radiiOf(this.options.radii, count);
      const { depths, warnings } = checkPlacement(this.domain, toPoints(x), radii);
      const [terms, gradient] = [this.termsOf(x), new Float64Array(x.length)];
      const { field, error, matrix } = await this.resolve(x, terms, depths);
      const energy = terms.energy(x, field, gradient);
      const score = {
        energy,
        gradient,
        errorEstimate: error,
        toleranceMet: error <= this.allowed(energy),
        physics: {},
        warnings,
      };
      if (!radii) return score;
      const interactions = addFreeSpace(await matrix(), x, x, 0);
      radii.forEach((radius, j) => (interactions[j * count + j] += 1 / (4 * Math.PI * radius)));
      const flux = conductance(interactions, count);
      if (!flux) return { ...score, warnings: [...warnings, BREAKDOWN] };
      return {
        ...score,
        physics: { ...times(flux.total, this.domain.volume, this.options.diffusivity), shares: flux.shares },
      };
    });
  }

  protected termsOf(x: Float64Array): CaptureTerms {
    return new CaptureTerms(weightsOf(this.options.radii, x.length / 3));
  }

  protected allowed(energy: number): number {
    return allowedError(this.domain, this.options.tolerance, energy);
  }

  protected rounding({ weights }: CaptureTerms, depths: readonly number[], energy: number): number {
    const sites = weights.reduce(
      (sum, weight, j) => sum + weight * roundingError(this.domain, depths[j], weight, weights.length),
      0,
    );
    return sites + 4 * Number.EPSILON * Math.abs(energy);
  }
}

class BallCapture extends CaptureEnergy {
  constructor(
    domain: Domain,
    options: EnergyOptions,
    private readonly radius: number,
  ) {
    super(domain, options);
  }

  async surrogate(count: number): Promise<CaptureSurrogate> {
    const clearance = 0.6 * typicalDepth(this.domain, count);
    return {
      ...{ kind: 'capture', accuracy: ROUNDING_LEVEL, clearance, regular: this.radius, radii: this.options.radii },
      ...greenTraits(this.domain, this.options, count),
      evaluationWork: 5 + count / 4 + 0.01 * count ** 2,
    };
  }

  async fullModel(x: Float64Array): Promise<FullObjective> {
    return exactModel(new CaptureObjective(await this.surrogate(x.length / 3), this.domain, x.length / 3));
  }

  async close(): Promise<void> {}

  protected async resolve(x: Float64Array, terms: CaptureTerms, depths: readonly number[]): Promise<Resolved> {
    const part = new BallPart(this.radius, depths.length);
    const field = part.field(x, terms.weights);
    return {
      field,
      error: this.rounding(terms, depths, terms.energy(x, field)),
      matrix: async () => part.matrix(x, x),
    };
  }
}

class SolvedCapture extends CaptureEnergy {
  private readonly solver = new Solver(this.domain, 'interior', this.options.tolerance, this.options);
  private readonly models = new Map<number, FittedCapture>();

  override checkCount(count: number): void {
    super.checkCount(count);
    this.solver.checkMemory([]);
  }

  surrogate(count: number): Promise<CaptureSurrogate> {
    return this.inTurn(async () => {
      const size = modelClass(count);
      if (!this.models.has(size)) {
        this.options.onProgress?.('fitting the surrogate');
        this.models.set(size, await fitCaptureSurrogate(this.solver, size));
      }
      return {
        ...(this.models.get(size) as FittedCapture),
        ...greenTraits(this.domain, this.options, count),
        radii: this.options.radii,
        evaluationWork: 30 + 3 * count + 0.1 * count ** 2,
      };
    });
  }

  async fullModel(start: Float64Array): Promise<FullObjective> {
    const terms = this.termsOf(start);
    const { depths } = checkPlacement(this.domain, toPoints(start));
    const finest = await this.inTurn(() => this.converge(start, terms, depths));
    const direct = finest.resolution.cost.method === 'direct';
    // Iterative solves are dear. The resolution below is several times cheaper, and a linear term makes its gradient
    // that of the finest at the start, from which a polish moves little.
    const { resolution, value } = !direct && finest.toleranceMet ? (finest.coarser ?? finest) : finest;
    const [origin, tilt, own] = [start.slice(), new Float64Array(start.length), new Float64Array(start.length)];
    const offset = terms.energy(origin, finest.value, tilt) - terms.energy(origin, value, own);
    own.forEach((slope, i) => (tilt[i] -= slope));
    let last = { x: origin, field: value };
    const fieldAt = async (x: Float64Array): Promise<SolvedField> => {
      if (x.some((coordinate, i) => coordinate !== last.x[i])) {
        last = { x: x.slice(), field: await (await this.valuesOn(resolution)).field(x, terms.weights) };
      }
      return last.field;
    };
    // The resolution was chosen for the start. Much nearer to the wall it would lose the repulsion.
    const margin = Math.min(...depths) / 3;
    const evaluate: FullObjective['evaluate'] = (x, gradient) =>
      this.inTurn(async () => {
        if (!toPoints(x).every((point) => this.domain.contains(point, margin))) return Infinity;
        const energy = terms.energy(x, await fieldAt(x), gradient) + offset;
        gradient?.forEach((_, i) => (gradient[i] += tilt[i]));
        return tilt.reduce((sum, slope, i) => sum + slope * (x[i] - origin[i]), energy);
      });
    if (!direct) return { evaluate };
    const hessian: FullObjective['hessian'] = (x, out) =>
      this.inTurn(async () => {
        const { local } = await fieldAt(x);
        terms.hessian(x, { local, mixed: await (await this.valuesOn(resolution)).mixed(x) }, out);
      });
    return { evaluate, hessian };
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
  }

  protected async resolve(x: Float64Array, terms: CaptureTerms, depths: readonly number[]): Promise<Resolved> {
    const { value, resolution, errors } = await this.converge(x, terms, depths);
    return { field: value, error: errors[0], matrix: async () => (await this.valuesOn(resolution)).matrix(x, x) };
  }

  private async valuesOn(resolution: Resolution): Promise<WallValues> {
    return new WallValues(await this.solver.system(resolution), this.domain, 'interior');
  }

  private converge(
    x: Float64Array,
    terms: CaptureTerms,
    depths: readonly number[],
  ): Promise<Converged<SolvedField, Resolution>> {
    const { weights } = terms;
    return this.solver.refine(
      toPoints(x).map((point, j) => ({ point, depth: depths[j] })),
      (system) => new WallValues(system, this.domain, 'interior').field(x, weights),
      (fine, coarse, order) => {
        const energy = terms.energy(x, fine);
        const change = weights.reduce(
          (sum, weight, j) => sum + weight * siteChange(fine, coarse, j, depths[j], order),
          0,
        );
        const floor = this.rounding(terms, depths, energy) + weights.length * fine.algebraicError;
        return [{ change, floor, allowed: this.allowed(energy) }];
      },
    );
  }
}

export function captureEnergy(domain: Domain, options: EnergyOptions): Energy {
  const radius = domain.surface.ballRadius;
  return radius === undefined ? new SolvedCapture(domain, options) : new BallCapture(domain, options, radius);
}
