import { inverse, Matrix } from 'ml-matrix';
import { gaussNodes } from '../../geometry/expansion.ts';
import { dot, pointAt, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import type { Shape } from './equation/panels.ts';
import type { Trace } from './equation/system.ts';

/**
 * Volume averages from the boundary alone, by Green's identity with a quadratic P of Laplacian 1. Its axes follow the
 * region's inertia, so that in a slender body P is no larger than the times, and little cancels.
 */
export class RegionMoments {
  readonly volume: number;
  private readonly centre: Vec3;
  /** The rows of ∇∇P. */
  private readonly hessian: Vec3[];
  private readonly meanOfP: number;

  /** @param origin Any point near the region. */
  constructor(shapes: readonly Shape[], origin: Vec3) {
    let volume = 0;
    const [first, second] = [[0, 0, 0], Matrix.zeros(3, 3)];
    for (const { series, seriesOrder } of shapes) {
      const nodes = gaussNodes(series, seriesOrder, seriesOrder + Math.min(seriesOrder, 4) - 1);
      for (let i = 0; i < nodes.length / 3; i += 2) {
        // A homogeneous g of degree k has ∫ g dV = ∮ g x·n dA/(k + 3).
        const x = subtract(pointAt(nodes, i), origin);
        const weight = dot(x, pointAt(nodes, i + 1));
        volume += weight / 3;
        for (let a = 0; a < 3; a++) {
          first[a] += (weight * x[a]) / 4;
          for (let b = 0; b < 3; b++) second.set(a, b, second.get(a, b) + (weight * x[a] * x[b]) / 5);
        }
      }
    }
    const mean = Matrix.columnVector(first).div(volume);
    const stiffness = inverse(second.div(volume).sub(mean.mmul(mean.transpose())));
    const trace = stiffness.trace();
    this.volume = volume;
    this.centre = [origin[0] + mean.get(0, 0), origin[1] + mean.get(1, 0), origin[2] + mean.get(2, 0)];
    this.hessian = [0, 1, 2].map((row) =>
      pointAt(
        stiffness.getRow(row).map((entry) => entry / trace),
        0,
      ),
    );
    this.meanOfP = 1.5 / trace;
  }

  /** The mean of T, where ΔT = −1: ∫ T = ∮ (T ∂ₙP + P f) − ∫ P. Both ∮ ∂ₙP and ∮ f are V, and are taken as summed. */
  meanTime(nodeSet: NodeSet, { values, outflow }: Trace): number {
    let [slope, weighted, lost, lostP] = [0, 0, 0, 0];
    for (let i = 0; i < nodeSet.count; i++) {
      const x = subtract(nodeSet.point(i), this.centre);
      const gradient: Vec3 = [dot(this.hessian[0], x), dot(this.hessian[1], x), dot(this.hessian[2], x)];
      const weight = dot(gradient, nodeSet.areaVector(i));
      slope += weight;
      weighted += weight * values[i];
      lost += outflow[i];
      lostP += (outflow[i] * dot(gradient, x)) / 2;
    }
    return weighted / slope + lostP / lost - this.meanOfP;
  }
}
