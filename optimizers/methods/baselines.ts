import { createRequire } from 'node:module';
import { assetPath } from '../../core/assets.ts';
import { addScaled, dot, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { defineMethod, type MethodContext } from '../execution/method.ts';
import { Halt } from '../execution/meter.ts';
import { inner } from '../arrays.ts';
import { Point } from '../local/point.ts';
import type { BASELINES } from '../names.ts';
import type { Optimizer } from '../optimizer.ts';
import { randomSampling } from './random-sampling.ts';

type Value = (u: number[]) => number;
type Slope = (u: number[]) => number[];

interface Library {
  minimize_L_BFGS(value: Value, gradient: Slope, start: number[]): unknown;
  minimize_GradientDescent(value: Value, gradient: Slope, start: number[]): unknown;
  minimize_Powell(value: Value, start: number[]): unknown;
}

/** The library has no cap on its iterations, so a start ends after this many calls for each coordinate. */
const CALLS = 1000;
/** Stiffness of the penalty outside the feasible set, in the scaled variables. */
const PENALTY = 10;

/**
 * Gives optimization-js, which knows no constraints, units, seed or budget, a problem that it can take: scaled to
 * order one, and continued outside the feasible set by the nearest feasible placement plus a quadratic penalty.
 * The library's own answer is not trusted; the best placement that it ever asked about is.
 */
function adapt({ problem, start, landscape, step }: MethodContext): { value: Value; gradient: Slope; from: number[] } {
  const { body, count, sites, objective, energyUnit } = problem;
  const margin =
    sites === 'surface' ? 0 : Math.max(problem.clearance, (problem.wallRepels ? 0.01 : 1e-9) * landscape.spacing);
  const [x, slope] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const point = new Point(problem);
  let calls = 0;

  /** Under constraints: the gradient on the feasible set, and the penalty's toward it. */
  const constrained = (gradient?: number[]): number => {
    point.x.set(x);
    const energy = landscape.retract(point) ? objective.evaluate(point.x, gradient && point.gradient) : Infinity;
    if (energy === Infinity) throw new Halt('diverged');
    step({ x: point.x, energy });
    const excess = x.map((value, i) => (value - point.x[i]) / body.length);
    if (gradient) {
      landscape.constrain(point);
      excess.forEach(
        (value, i) => (gradient[i] = (point.gradient[i] * body.length) / energyUnit + 2 * PENALTY * value),
      );
    }
    return energy / energyUnit + PENALTY * inner(excess, excess);
  };

  const evaluate = (u: number[], gradient?: number[]): number => {
    if (!u.every((value) => Math.abs(value) < 1e6)) throw new Halt('diverged');
    if (++calls > CALLS * u.length) throw new Halt('iteration-limit');
    u.forEach((value, i) => (x[i] = body.centre[i % 3] + body.length * value));
    if (problem.feasible.isLimited) return constrained(gradient);
    const strays: { j: number; excess: number; normal: Vec3 }[] = [];
    for (let j = 0; j < count; j++) {
      if (sites === 'volume' && body.contains(pointAt(x, j), margin)) continue;
      const { point, normal, signedDistance } = body.nearest(pointAt(x, j));
      x.set(addScaled(point, -margin, normal), 3 * j);
      strays.push({ j, excess: (signedDistance + margin) / body.length, normal });
    }
    const energy = objective.evaluate(x, gradient && slope);
    if (energy === Infinity) throw new Halt('diverged');
    step({ x, energy });
    if (gradient) {
      slope.forEach((value, i) => (gradient[i] = (value * body.length) / energyUnit));
      for (const { j, excess, normal } of strays) {
        const { values, directions } = body.curvature(pointAt(x, j));
        const raw = pointAt(gradient, j);
        let chained = addScaled([0, 0, 0], 2 * PENALTY * excess, normal);
        for (let k = 0; k < 2; k++) {
          const stretch = Math.max(0.2, 1 - values[k] * excess * body.length);
          chained = addScaled(chained, dot(raw, directions[k]) / stretch, directions[k]);
        }
        gradient.splice(3 * j, 3, ...chained);
      }
    }
    return strays.reduce((sum, { excess }) => sum + PENALTY * excess * excess, energy / energyUnit);
  };
  return {
    value: (u) => evaluate(u),
    gradient: (u) => {
      const gradient = u.slice();
      evaluate(u, gradient);
      return gradient;
    },
    from: Array.from(start.x, (value, i) => (value - body.centre[i % 3]) / body.length),
  };
}

/** A baseline holds its thread until it ends or its budget does, so the executor runs it in a worker. */
export function baseline(name: (typeof BASELINES)[number]): Optimizer {
  if (name === 'random') return randomSampling;
  return defineMethod(name, async (context) => {
    const open = createRequire(import.meta.url)(assetPath('optimization.cjs')) as (math: Math) => Library;
    const library = open(Object.create(Math, { random: { value: context.start.random } }) as Math);
    const { value, gradient, from } = adapt(context);
    if (name === 'baseline-powell') library.minimize_Powell(value, from);
    else if (name === 'baseline-lbfgs') library.minimize_L_BFGS(value, gradient, from);
    else library.minimize_GradientDescent(value, gradient, from);
    return 'finished';
  });
}
