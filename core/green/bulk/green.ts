import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { outerDomain } from '../../geometry/domain.ts';
import { addScaled, distance, formatPoint, pointAt, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import { allowedError } from '../../solver/convergence.ts';
import { Solver } from '../../solver/solver.ts';
import { ballRegular } from '../ball.ts';
import { LayerPotentials } from '../layer-potential.ts';
import type { Side } from '../../geometry/side.ts';
import type { GreenRequest, GreenValues } from '../result.ts';
import { roundingError, siteChange } from './site-error.ts';
import { beyond, checkTargets, compareTarget, CONTACT, depthIn, type TargetValues } from '../targets.ts';
import { WallValues } from './wall-values.ts';

/** The Green's function of a source off the wall. */
export async function bulkGreen(whole: Domain, request: GreenRequest): Promise<GreenValues> {
  const { source, side, tolerance } = request;
  const domain = side === 'exterior' ? outerDomain(whole) : whole;
  const depth = depthIn(domain, side, source);
  if (Math.abs(depth) < CONTACT * domain.length) {
    throw new InputError(`The source ${formatPoint(source)} is on the wall: add --on-surface, or move it off.`);
  }
  if (depth < 0) {
    throw new InputError(
      `The source ${formatPoint(source)} is ${beyond(side)}: move it, change --side, or add --on-surface.`,
    );
  }
  const targets = checkTargets(domain, side, source, request.targets);
  const rounding = roundingError(domain, depth, 1, 1);
  const allowed = (value: number): number => allowedError(domain, tolerance, value);
  if (domain.surface.ballRadius !== undefined) {
    const { value, gradient } = ballRegular(domain.surface.ballRadius, side, source, source);
    const exact = ballTargets(domain.surface.ballRadius, side, source, targets);
    return {
      ...{ source, regular: value, regularGradient: scale(gradient, 2), errorEstimate: rounding, warnings: [] },
      toleranceMet: rounding <= allowed(value),
      targets: exact.map((target) => ({
        ...target,
        errorEstimate: rounding + 4 * Number.EPSILON * Math.abs(target.value),
      })),
    };
  }
  const solver = new Solver(domain, side, tolerance, request);
  try {
    const { value, errors, toleranceMet } = await solver.refine(
      [{ point: source, depth }],
      async (system) => {
        const values = new WallValues(system, domain, side);
        const own = await values.field(Float64Array.from(source), Float64Array.of(1));
        return { own, targets: await solvedTargets(values, domain, side, source, targets) };
      },
      ({ own, targets: fine }, coarse, order) => {
        const floor = rounding + own.algebraicError;
        return [
          {
            change: siteChange(own, coarse.own, 0, Math.min(depth, domain.length), order),
            floor,
            allowed: allowed(own.potential[0]),
          },
          ...fine.map((target, i) => compareTarget(domain, target, coarse.targets[i], order, tolerance, floor)),
        ];
      },
    );
    return {
      ...{ source, regular: value.own.potential[0], regularGradient: scale(pointAt(value.own.gradient, 0), 2) },
      ...{ errorEstimate: errors[0], toleranceMet, warnings: [] },
      targets: value.targets.map((target, i) => ({ ...target, errorEstimate: errors[i + 1] })),
    };
  } finally {
    await solver.close();
  }
}

/** Adds strength/4πr to a target's regular part. */
export function withFreeSpace(
  source: Vec3,
  { point, value, gradient, sourceGradient }: TargetValues,
  strength = 1,
): TargetValues {
  const r = distance(point, source);
  const pull = strength / (4 * Math.PI * r ** 3);
  return {
    point,
    value: value + strength / (4 * Math.PI * r),
    gradient: addScaled(gradient, pull, subtract(source, point)),
    sourceGradient: addScaled(sourceGradient, pull, subtract(point, source)),
  };
}

export function ballTargets(radius: number, side: Side, source: Vec3, targets: readonly Vec3[]): TargetValues[] {
  return targets.map((point) => {
    const sourceGradient = ballRegular(radius, side, source, point).gradient;
    return withFreeSpace(source, { point, ...ballRegular(radius, side, point, source), sourceGradient });
  });
}

/** The source and its three dipoles serve any number of targets. Without `dipoles`, `sourceGradient` is not a number. */
export function solvedTargets(
  values: WallValues,
  domain: Domain,
  side: Side,
  source: Vec3,
  targets: readonly Vec3[],
  dipoles = true,
): Promise<TargetValues[]> {
  return withArenaAsync(async (arena) => {
    if (targets.length === 0) return [];
    const { wall } = values.system;
    const n = wall.nodeSet.count;
    const solutions = arena.floats(dipoles ? 4 * n : n);
    values.addSource(solutions.subarray(0, n), source, 1);
    if (dipoles) values.setDipoles(solutions.subarray(n), source);
    await values.system.solve(solutions);
    const layers = (dipoles ? [0, 1, 2, 3] : [0]).map((k) => ({
      values: solutions.subarray(k * n),
      volumes: k === 0 ? values.density : 0,
    }));
    const potentials = new LayerPotentials(domain, side, wall, layers);
    try {
      return targets.map((point) => {
        const jets = potentials.at(point, distance(point, source)).map((value) => values.sign * value);
        return withFreeSpace(source, {
          point,
          value: jets[0],
          gradient: [jets[1], jets[2], jets[3]],
          sourceGradient: [jets[4], jets[8], jets[12]],
        });
      });
    } finally {
      potentials.release();
    }
  });
}
