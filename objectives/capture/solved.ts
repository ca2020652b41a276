import { toPoints } from '../../core/geometry/vector.ts';
import { ChargeValues } from '../../core/green/charges/values.ts';
import { type CurvedField, listedPairs, type Pairs } from '../../core/green/regular-part.ts';
import { cholesky } from '../../core/linear/dense.ts';
import type { FullObjective } from '../../core/objective.ts';
import type { Kinetics } from '../kinetics/kinetics.ts';
import { type Measured, type OpenValues, RefinedTraps } from './refined.ts';

/** A resolution serves down to this share of the depth that it was chosen for. Much nearer, it loses the wall's repulsion. */
export const SERVED_DEPTH = 1 / 3;

/**
 * A rough Hessian errs by less than √tolerance of its mean eigenvalue. It serves where the least eigenvalue is this many
 * times as large: it then shows a minimum for certain, and slows Newton's method little.
 */
const FIRM = 10;

/** The full model on which traps are polished. */
export class SolvedTraps extends RefinedTraps {
  /** What is minimised, at a resolution that suits `start`. */
  async fullModel(start: Float64Array, strict = false): Promise<FullObjective> {
    const timed = this.kinetics?.timed ? this.kinetics : undefined;
    const origin = start.slice();
    const finest = await this.converge(origin, !!timed);
    // Iterative solves are dear. The resolution below is several times cheaper, and a linear term makes its gradient
    // that of the finest at the start, from which a polish moves little.
    const cheap = !finest.direct && finest.toleranceMet ? (finest.coarser ?? finest) : finest;
    // A direct resolution below is a rough one. Along a flat valley the traps outrun its linear term, and then it gives
    // only the Hessian.
    const used = strict && cheap.direct ? finest : cheap;
    const { value } = used;
    const atOrigin = (measured: Measured, gradient: Float64Array): number =>
      timed?.minimised(this.couple(origin, measured), gradient) ?? this.energy(origin, measured.field, gradient);
    const [tilt, own] = [new Float64Array(start.length), new Float64Array(start.length)];
    const offset = atOrigin(finest.value, tilt) - atOrigin(value, own);
    own.forEach((slope, i) => (tilt[i] -= slope));
    const modelOn = ({ open, value: first, direct }: typeof cheap): FullObjective =>
      !timed
        ? this.energyModel(open, origin, first.field)
        : direct
          ? this.timeModel(timed, open, origin, first)
          : { evaluate: this.weightedTime(timed, open, origin, first) };
    const model = modelOn(used);
    const margin = SERVED_DEPTH * Math.min(...this.depths);
    const evaluate: FullObjective['evaluate'] = async (x, gradient) => {
      if (!Number.isFinite(offset) || !toPoints(x).every((point) => this.solver.domain.contains(point, margin)))
        return Infinity;
      const energy = (await model.evaluate(x, gradient)) + offset;
      gradient?.forEach((_, i) => (gradient[i] += tilt[i]));
      return tilt.reduce((sum, slope, i) => sum + slope * (x[i] - origin[i]), energy);
    };
    return { evaluate, hessian: cheap.direct ? (used === cheap ? model : modelOn(cheap)).hessian : undefined };
  }

  private energyModel(open: OpenValues, origin: Float64Array, first: CurvedField): FullObjective {
    const fieldAt = remembered(origin, first, async (x, last) => (await open()).field(x, this.weights, x, last));
    return {
      evaluate: async (x, gradient) => this.energy(x, await fieldAt(x), gradient),
      hessian: async (x, out) => {
        const [{ local }, values] = [await fieldAt(x), await open()];
        if (values instanceof ChargeValues) {
          this.coulomb.hessian(x, this.weights, { local, mixed: await values.roughMixed(x) }, out);
          if (isFirm(out, FIRM * Math.sqrt(this.solver.tolerance))) return;
        }
        this.coulomb.hessian(x, this.weights, { local, mixed: await values.mixed(x) }, out);
      },
    };
  }

  private timeModel(kinetics: Kinetics, open: OpenValues, origin: Float64Array, first: Measured): FullObjective {
    const pairsAt = remembered<Omit<Measured, 'field'>>(origin, first, async (x) => this.measurePairs(await open(), x));
    const evaluate: FullObjective['evaluate'] = async (x, gradient) =>
      kinetics.minimised(this.couple(x, await pairsAt(x)), gradient);
    if (kinetics.timedFrom && this.sourceDepth === undefined) return { evaluate };
    const hessian: FullObjective['hessian'] = async (x, out) => {
      const measured = await pairsAt(x);
      const [coupling, values] = [this.couple(x, measured), await open()];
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
    open: OpenValues,
    origin: Float64Array,
    first: Measured,
  ): FullObjective['evaluate'] {
    const [count, known] = [this.weights.length, first.regular as Pairs];
    const slopes = known.slopes();
    return async (x, gradient) => {
      if (x.every((coordinate, i) => coordinate === origin[i]))
        return kinetics.minimised(this.couple(x, first), gradient);
      const [matrix, values] = [known.matrix.slice(), await open()];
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
}

/** Whether every eigenvalue is above this share of their mean. */
function isFirm(hessian: Float64Array, share: number): boolean {
  const n = Math.sqrt(hessian.length);
  const onDiagonal = (at: number): boolean => at % (n + 1) === 0;
  const mean = hessian.reduce((sum, value, at) => (onDiagonal(at) ? sum + value : sum), 0) / n;
  return (
    mean > 0 &&
    cholesky(
      hessian.map((value, at) => (onDiagonal(at) ? value - share * mean : value)),
      n,
    )
  );
}

/** `measure`, which is not repeated for the placement that it last had. */
function remembered<T>(
  origin: Float64Array,
  first: T,
  measure: (x: Float64Array, last: T) => Promise<T>,
): (x: Float64Array) => Promise<T> {
  let last = { x: origin, value: first };
  return async (x) => {
    if (x.some((coordinate, i) => coordinate !== last.x[i]))
      last = { x: x.slice(), value: await measure(x, last.value) };
    return last.value;
  };
}
