import { magnitude, rescale } from '../arrays.ts';
import { ShiftedFactor } from '../../core/linear/shifted-factor.ts';
import { Point } from './point.ts';
import { type Landscape } from './landscape.ts';
import { trustStep } from './trust-step.ts';

export interface NewtonOptions {
  /** Accuracy wanted in the energy, relative to its scale. */
  readonly tolerance: number;
  readonly iterations: number;
  /** First trust radius, in units of the spacing. */
  readonly radius: number;
  /** Fills the Hessian on the manifold and returns the stiffness. Default: the landscape's own. */
  readonly hessian?: (point: Point, matrix: Float64Array) => Promise<number>;
  /** Relative error of that Hessian's energy. Default: the tolerance. */
  readonly hessianAccuracy?: number;
  /** Evaluations are so dear, and the landscape so bumpy, that the method stops once the tests pass with some room. */
  readonly thrifty?: boolean;
  /** The gradient is only as accurate as the tolerance needs, so its test allows this many times more. Default 1. */
  readonly leeway?: number;
  readonly onStep?: (point: Point) => void;
}

export interface Verdict {
  /** The gradient test passed. */
  readonly converged: boolean;
  /** Converged, and the Hessian has no negative eigenvalue beyond its own error. */
  readonly isLocalMinimum: boolean;
  /** The largest norm of the gradient that passes the test. */
  readonly bound: number;
}

export const FAILED: Verdict = { converged: false, isLocalMinimum: false, bound: 0 };

/** A gradient this small leaves a two-hundredth of the tolerance to gain, in a direction of ordinary stiffness. */
export const gradientBound = (tolerance: number, scale: number, stiffness: number): number =>
  0.1 * Math.sqrt(tolerance * scale * stiffness);

/** The most negative eigenvalue that the Hessian's own error may account for. */
export const curvatureBound = (accuracy: number, stiffness: number): number =>
  Math.min(0.1 * Math.sqrt(accuracy), 0.01) * stiffness;

/** Trust-region Newton on a dense Hessian. It moves `point`, in place, and leaves saddles along negative curvature. */
export async function newton(landscape: Landscape, point: Point, options: NewtonOptions): Promise<Verdict> {
  const { tolerance, hessian = (at, matrix) => landscape.hessian(at, matrix), hessianAccuracy, onStep } = options;
  const { leeway = 1 } = options;
  if (point.energy === Infinity) return FAILED;
  const factor = new ShiftedFactor(landscape.size);
  const step = new Float64Array(landscape.size);
  const [trial, probe] = [new Point(landscape.space), new Point(landscape.space)];
  const widest = 0.4 * landscape.spacing * Math.sqrt(landscape.space.count);
  let radius = Math.min(widest, options.radius * landscape.spacing);
  let [stiffness, shift, promised] = [0, 0, Infinity];

  /**
   * Chord steps, for as long as they shrink the gradient. They are damped so as to leave flat directions alone, and
   * the more so the further those directions have turned since the Hessian was taken, `away` from here.
   */
  const relax = async (from: Point, away: number, done: () => boolean): Promise<void> => {
    if (done() || !factor.factorise(2 * shift + (1e-4 + away / landscape.spacing) * stiffness)) return;
    for (let round = 0; round < 8 && !done(); round++) {
      rescale(step, -1, from.gradient);
      factor.solve(step);
      await landscape.move(probe, from, 1, step);
      const shrinkage = magnitude(probe.gradient) / magnitude(from.gradient);
      if (!(shrinkage < 1 && probe.energy <= from.energy + tolerance * landscape.scale(from))) return;
      from.copy(probe);
      if (shrinkage > 0.7) return;
    }
  };

  for (let iteration = 0, stale = true; ; iteration++) {
    const slack = tolerance * landscape.scale(point);
    if (stale) stiffness = await hessian(point, factor.matrix);
    const proposal = trustStep(step, factor, point.gradient, radius, stiffness, shift);
    ({ shift, promised } = proposal);
    const isLevel =
      magnitude(point.gradient) <= (leeway * gradientBound(tolerance, landscape.scale(point), stiffness)) / 2;
    if (promised <= (options.thrifty && isLevel ? 0.1 : 0.002) * slack || iteration === options.iterations) break;

    await landscape.move(trial, point, 1, step);
    const ratio = (): number => (point.energy - trial.energy) / promised;
    // A straight step climbs the side of a flat valley that bends. Judge it after sliding back to the floor.
    const flat = promised < 0.01 * stiffness * proposal.length ** 2;
    if (flat && trial.energy < Infinity) await relax(trial, proposal.length, () => Math.abs(ratio() - 1) < 0.1);
    // Below the tolerance the energy may be noise, and the gradient is the better judge.
    const quieter =
      promised < slack &&
      trial.energy < point.energy + slack &&
      magnitude(trial.gradient) < 0.5 * magnitude(point.gradient);
    // A step that a new constraint cut short says nothing against the quadratic model.
    const blocked = trial.loads.length > point.loads.length && trial.energy < point.energy;

    if (ratio() > 0.75) radius = Math.min(widest, Math.max(radius, 2 * proposal.length));
    else if (!(ratio() > 0.25) && !quieter && !blocked) radius = Math.min(radius, proposal.length) / 3;
    stale = trial.energy < point.energy || quieter;
    if (stale) {
      point.copy(trial);
      onStep?.(point);
    }
  }

  const scale = landscape.scale(point);
  const bound = leeway * gradientBound(tolerance, scale, stiffness);
  const aim = options.thrifty ? bound / 2 : Math.min(tolerance * Math.sqrt(scale * stiffness), bound);
  await relax(point, 0, () => magnitude(point.gradient) <= aim);
  const converged = promised <= tolerance * scale && magnitude(point.gradient) <= bound;
  const allowance = curvatureBound(hessianAccuracy ?? tolerance, stiffness);
  return { converged, isLocalMinimum: converged && (shift <= allowance || factor.factorise(allowance)), bound };
}
