import { pointAt, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { solvedTargets } from '../../core/green/bulk/green.ts';
import { siteChange } from '../../core/green/bulk/site-error.ts';
import { type SolvedField, WallValues } from '../../core/green/bulk/wall-values.ts';
import { type CurvedField, listedPairs, type Pairs, zeroField } from '../../core/green/regular-part.ts';
import type { FullObjective } from '../../core/objective.ts';
import { allowedError, type Converged } from '../../core/solver/convergence.ts';
import type { Resolution } from '../../core/solver/resolutions.ts';
import type { Solver } from '../../core/solver/solver.ts';
import type { EnergyOptions } from '../energy.ts';
import type { Coupling, Kinetics } from '../kinetics/kinetics.ts';
import { type Resolved, Traps } from './traps.ts';

/** A release point at least this share of the traps' depth from the wall is solved for as a source. It costs little refinement. */
const SOURCE_DEPTH = 0.5;
/** A resolution serves down to this share of the depth that it was chosen for. Much nearer, it loses the wall's repulsion. */
export const SERVED_DEPTH = 1 / 3;
/** No step of the refinement gains more digits than this shows; a smaller change in a time is chance. */
export const FASTEST_CONVERGENCE = 2e-3;

/** What one resolution gives. */
interface Measured {
  readonly field: SolvedField;
  /** R's pairs and the release point's field, if more than p is refined. */
  readonly regular?: Pairs;
  readonly release?: CurvedField;
}

/** Traps at about the given depths, on the boundary integral solver. */
export class SolvedTraps extends Traps {
  /** Of the release point, if it is a source. Nearer to the wall, or on it, it is a target of each trap. */
  private readonly sourceDepth?: number;

  constructor(
    private readonly solver: Solver,
    private readonly options: EnergyOptions,
    private readonly depths: readonly number[],
  ) {
    super(solver.domain, options, depths.length);
    const depth = options.from ? -solver.domain.signedDistance(options.from) : 0;
    if (depth > SOURCE_DEPTH * Math.min(...depths)) this.sourceDepth = depth;
  }

  async resolve(x: Float64Array): Promise<Resolved> {
    const { value, resolution, errors, toleranceMet } = await this.converge(x, !!this.kinetics?.refined);
    const coupling = async (): Promise<Coupling> =>
      this.couple(x, value.regular ? value : await this.measurePairs(await this.valuesOn(resolution), x));
    return { traps: this, field: value.field, errors, toleranceMet, coupling };
  }

  /** What is minimised, at a resolution that suits `start`. */
  async fullModel(start: Float64Array): Promise<FullObjective> {
    const timed = this.kinetics?.timed ? this.kinetics : undefined;
    const origin = start.slice();
    const finest = await this.converge(origin, !!timed);
    const direct = finest.resolution.cost.method === 'direct';
    // Iterative solves are dear. The resolution below is several times cheaper, and a linear term makes its gradient
    // that of the finest at the start, from which a polish moves little.
    const { resolution, value } = !direct && finest.toleranceMet ? (finest.coarser ?? finest) : finest;
    const atOrigin = (measured: Measured, gradient: Float64Array): number =>
      timed?.minimised(this.couple(origin, measured), gradient) ?? this.energy(origin, measured.field, gradient);
    const [tilt, own] = [new Float64Array(start.length), new Float64Array(start.length)];
    const offset = atOrigin(finest.value, tilt) - atOrigin(value, own);
    own.forEach((slope, i) => (tilt[i] -= slope));
    const model = timed
      ? this.timeModel(timed, resolution, origin, value)
      : this.energyModel(resolution, origin, value.field);
    const margin = SERVED_DEPTH * Math.min(...this.depths);
    const evaluate: FullObjective['evaluate'] = async (x, gradient) => {
      if (!Number.isFinite(offset) || !toPoints(x).every((point) => this.solver.domain.contains(point, margin)))
        return Infinity;
      const energy = (await model.evaluate(x, gradient)) + offset;
      gradient?.forEach((_, i) => (gradient[i] += tilt[i]));
      return tilt.reduce((sum, slope, i) => sum + slope * (x[i] - origin[i]), energy);
    };
    return { evaluate, hessian: direct ? model.hessian : undefined };
  }

  private energyModel(resolution: Resolution, origin: Float64Array, first: SolvedField): FullObjective {
    const fieldAt = remembered(origin, first, async (x) => (await this.valuesOn(resolution)).field(x, this.weights));
    return {
      evaluate: async (x, gradient) => this.energy(x, await fieldAt(x), gradient),
      hessian: async (x, out) => {
        const { local } = await fieldAt(x);
        this.coulomb.hessian(x, this.weights, { local, mixed: await (await this.valuesOn(resolution)).mixed(x) }, out);
      },
    };
  }

  private timeModel(kinetics: Kinetics, resolution: Resolution, origin: Float64Array, first: Measured): FullObjective {
    if (resolution.cost.method !== 'direct')
      return { evaluate: this.weightedTime(kinetics, resolution, origin, first) };
    const pairsAt = remembered<Omit<Measured, 'field'>>(origin, first, async (x) =>
      this.measurePairs(await this.valuesOn(resolution), x),
    );
    const evaluate: FullObjective['evaluate'] = async (x, gradient) =>
      kinetics.minimised(this.couple(x, await pairsAt(x)), gradient);
    if (kinetics.timedFrom && this.sourceDepth === undefined) return { evaluate };
    const hessian: FullObjective['hessian'] = async (x, out) => {
      const measured = await pairsAt(x);
      const [coupling, values] = [this.couple(x, measured), await this.valuesOn(resolution)];
      const flux = kinetics.flux(coupling);
      if (!flux) return void out.fill(0);
      const released = measured.release && { field: measured.release, second: new Float64Array(out.length) };
      const mixed = await values.mixed(x);
      for (const [i, weights] of flux.hessianWeights(!!released).entries()) {
        const { local } = await values.field(x, weights);
        this.coulomb.hessian(x, weights, { local, mixed }, i > 0 && released ? released.second : out);
      }
      flux.hessian(coupling.pairs.slopes(), out, released);
    };
    return { evaluate, hessian };
  }

  /**
   * The time from one weighted solve, in place of a solve a trap. It is stationary in the shares, so these may come
   * from R's Taylor polynomial about the origin.
   */
  private weightedTime(
    kinetics: Kinetics,
    resolution: Resolution,
    origin: Float64Array,
    first: Measured,
  ): FullObjective['evaluate'] {
    const [count, known] = [this.weights.length, first.regular as Pairs];
    const slopes = known.slopes();
    return async (x, gradient) => {
      if (x.every((coordinate, i) => coordinate === origin[i]))
        return kinetics.minimised(this.couple(x, first), gradient);
      const [matrix, values] = [known.matrix.slice(), await this.valuesOn(resolution)];
      slopes.forEach((slope, at) => {
        const [a, k] = [Math.floor(at / count), at % count];
        const j = Math.floor(a / 3);
        matrix[j * count + k] += slope * (x[a] - origin[a]);
        matrix[k * count + j] += slope * (x[a] - origin[a]);
      });
      const release = kinetics.timedFrom && (await this.releaseField(values, x, kinetics.timedFrom));
      const flux = kinetics.flux(this.couple(x, { regular: listedPairs(matrix, slopes), release }));
      if (!flux) return Infinity;
      const ofShares = await values.field(x, flux.shares);
      const ofSharesFrom = release && gradient ? await values.field(x, flux.sharesFrom) : ofShares;
      const field: Pairs['field'] = (weights) =>
        this.coulomb.field(x, weights, weights === flux.shares ? ofShares : ofSharesFrom);
      return flux.evaluate(field, release, gradient);
    };
  }

  private couple(x: Float64Array, { regular, release }: Omit<Measured, 'field'>): Coupling {
    const pairs = regular as Pairs;
    return { pairs: this.coulomb.pairs(x, { ...pairs, matrix: pairs.matrix.slice() }), release };
  }

  private async measurePairs(values: WallValues, x: Float64Array): Promise<Omit<Measured, 'field'>> {
    const { from } = this.options;
    const regular = this.kinetics?.timed
      ? await values.pairs(x)
      : listedPairs(await values.matrix(x, x), new Float64Array(0));
    return { regular, release: from && (await this.releaseField(values, x, from)) };
  }

  /** G(from; xⱼ). As a target, the point gives no second derivatives. */
  private async releaseField(values: WallValues, x: Float64Array, from: Vec3): Promise<CurvedField> {
    if (this.sourceDepth !== undefined)
      return this.coulomb.addSource(await values.field(x, Float64Array.of(1), Float64Array.from(from)), x, from);
    const [field, timed] = [zeroField(this.weights.length), !!this.kinetics?.timed];
    for (let j = 0; j < this.weights.length; j++) {
      const [target] = await solvedTargets(values, this.solver.domain, 'interior', pointAt(x, j), [from], timed);
      field.potential[j] = target.value;
      if (timed) field.gradient.set(target.sourceGradient, 3 * j);
    }
    return field;
  }

  private async valuesOn(resolution: Resolution): Promise<WallValues> {
    return new WallValues(await this.solver.system(resolution), this.solver.domain, 'interior');
  }

  private converge(x: Float64Array, withTimes: boolean): Promise<Converged<Measured, Resolution>> {
    const { weights, depths, solver, kinetics, sourceDepth, options } = this;
    const features = toPoints(x).map((point, j) => ({ point, depth: depths[j] }));
    if (withTimes && options.from && sourceDepth) features.push({ point: options.from, depth: sourceDepth });
    return solver.refine<Measured>(
      features,
      async (system) => {
        const values = new WallValues(system, solver.domain, 'interior');
        return { field: await values.field(x, weights), ...(withTimes && (await this.measurePairs(values, x))) };
      },
      (fine, coarse, order) => {
        const energy = this.energy(x, fine.field);
        const change = weights.reduce(
          (sum, weight, j) => sum + weight * siteChange(fine.field, coarse.field, j, depths[j], order),
          0,
        );
        const floor = this.rounding(depths, energy) + weights.length * fine.field.algebraicError;
        const ofEnergy = { change, floor, allowed: allowedError(solver.domain, options.tolerance, energy) };
        if (!withTimes || !kinetics) return [ofEnergy];
        const like = { floor, leastRatio: FASTEST_CONVERGENCE };
        return [ofEnergy, ...kinetics.compare(this.couple(x, fine), this.couple(x, coarse), like)];
      },
    );
  }
}

/** `measure`, which is not repeated for the placement that it last had. */
function remembered<T>(
  origin: Float64Array,
  first: T,
  measure: (x: Float64Array) => Promise<T>,
): (x: Float64Array) => Promise<T> {
  let last = { x: origin, value: first };
  return async (x) => {
    if (x.some((coordinate, i) => coordinate !== last.x[i])) last = { x: x.slice(), value: await measure(x) };
    return last.value;
  };
}
