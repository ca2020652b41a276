import type { FullObjective, Objective } from '../../core/objective.ts';
import { accumulate, inner, longestMove, multiply } from '../arrays.ts';
import type { Point } from './point.ts';
import { Landscape } from './landscape.ts';

const PAIRS = 6;

/**
 * A Hessian for a landscape that has none: a cheap model's, corrected by Powell's symmetric update so that it agrees
 * with the true gradients along the last steps.
 * @param distant The model is only roughly like the landscape, so that even long steps and large misses are instructive.
 * @param shortest Over a step of fewer spacings than this, the gradient's change is its noise.
 */
export function borrowedHessian(
  landscape: Landscape,
  model: Objective,
  distant = false,
  shortest = 0,
): (point: Point, matrix: Float64Array) => Promise<number> {
  const n = landscape.size;
  const visited: { x: Float64Array; gradient: Float64Array }[] = [];
  const rough = new Landscape(landscape.space, model, landscape.pace);
  const image = new Float64Array(n);
  return async (point, matrix) => {
    // The two extend off the wall in different ways, so the curvature term needs the model's own gradient.
    const base = await rough.at(point.x);
    // The constraints and their loads are the true ones, whatever the model would press against.
    Object.assign(base, { loads: point.loads, contacts: point.contacts, rotations: point.rotations });
    const stiffness = await rough.hessian(base, matrix);
    visited.push({ x: point.x.slice(), gradient: point.gradient.slice() });
    if (visited.length > PAIRS + 1) visited.shift();
    for (let k = 1; k < visited.length; k++) {
      const [from, to] = [visited[k - 1], visited[k]];
      const move = to.x.map((value, i) => value - from.x[i]);
      const miss = to.gradient.map((value, i) => value - from.gradient[i]);
      point.project(move);
      point.project(miss);
      const squared = inner(move, move);
      // Over a long step the Hessian itself changes, and over a very short one the gradients are noise.
      if (!(squared < ((distant ? 0.2 : 0.02) * landscape.spacing) ** 2)) continue;
      if (squared < (shortest * landscape.spacing) ** 2) continue;
      multiply(image, matrix, move);
      accumulate(miss, -1, image);
      if (!(inner(miss, miss) < (distant ? 4 : 0.1) * stiffness ** 2 * squared)) continue;
      accumulate(miss, -inner(miss, move) / (2 * squared), move);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) matrix[i * n + j] += (miss[i] * move[j] + move[i] * miss[j]) / squared;
      }
    }
    return stiffness;
  };
}

/**
 * The full model with fewer of its dear Hessians. Within `reach` of the last one, the cheap model's Hessian plus the
 * difference measured there is as good.
 */
export function anchored(full: FullObjective, model: Objective, reach: number): FullObjective {
  if (!full.hessian || !model.hessian) return full;
  let anchor: { x: Float64Array; defect: Float64Array } | undefined;
  return {
    evaluate: (x, gradient) => full.evaluate(x, gradient),
    async hessian(x, matrix) {
      model.hessian?.(x, matrix);
      if (!anchor || longestMove(anchor.x.map((value, i) => value - x[i])) > reach) {
        anchor = { x: x.slice(), defect: anchor?.defect ?? new Float64Array(matrix.length) };
        await full.hessian?.(x, anchor.defect);
        accumulate(anchor.defect, -1, matrix);
      }
      accumulate(matrix, 1, anchor.defect);
    },
  };
}
