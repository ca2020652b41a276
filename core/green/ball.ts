import { addScaled, dot, norm, pointAt, scale, subtract, type Vec3 } from '../geometry/vector.ts';
import { PairField } from './pair-field.ts';
import { PACKED, type RegularPart, type SiteCurvature, type SiteField } from './regular-part.ts';
import type { Side } from '../geometry/side.ts';

const FOUR_PI = 4 * Math.PI;
/** 4π times the constant −7/10π of the zero mean. */
const OFFSET = -2.8;

/** R(x; y) = G − 1/4π|x − y| for a ball about the origin, and its gradient in x. Either point may be on the wall. */
export function ballRegular(radius: number, side: Side, target: Vec3, source: Vec3): { value: number; gradient: Vec3 } {
  const [x, y] = [scale(target, 1 / radius), scale(source, 1 / radius)];
  const [xx, yy, gap] = [dot(x, x), dot(y, y), subtract(x, y)];
  // w² = |x|²|y|² − 2x·y + 1, in a form that keeps its digits near the wall.
  const w = Math.sqrt(dot(gap, gap) + (1 - xx) * (1 - yy));
  const slopeW = scale(addScaled(gap, yy - 1, x), 1 / w);
  let [value, gradient] = [1 / w, scale(slopeW, -1 / (w * w))];
  if (side === 'interior') {
    const sum = w + (dot(gap, gap) + (1 - xx) + (1 - yy)) / 2;
    value += (xx + yy) / 2 - Math.log(sum / 2) + OFFSET;
    gradient = addScaled(addScaled(gradient, -1 / sum, subtract(slopeW, y)), 1, x);
  } else {
    // (1 − x·y + w)/(|x||y| − x·y) = (t + 1)/(t − 1) with t = |x||y| + w, which has no 0/0 on the axis.
    const t = Math.sqrt(xx * yy) + w;
    value -= Math.log1p(2 / (t - 1));
    gradient = addScaled(gradient, 2 / (t * t - 1), addScaled(slopeW, norm(y) / norm(x), x));
  }
  return { value: value / (FOUR_PI * radius), gradient: scale(gradient, 1 / (FOUR_PI * radius ** 2)) };
}

/** R(y; y) on the wall of a ball. */
export function ballWallRegular(radius: number, side: Side): number {
  const onUnit = side === 'interior' ? Math.LN2 / (4 * Math.PI) - 9 / (20 * Math.PI) : -Math.LN2 / (4 * Math.PI);
  return (onUnit + ((side === 'interior' ? 1 : -1) * Math.log(radius)) / (4 * Math.PI)) / radius;
}

/** The ball's interior closed form for many sites at once. */
export class BallPart implements RegularPart {
  private readonly pairs: PairField;
  private bends?: SiteCurvature;

  constructor(
    private readonly radius: number,
    count: number,
  ) {
    this.pairs = new PairField('addBallPairs', count, radius);
  }

  field(x: Float64Array, weights: Float64Array): SiteField {
    const field = this.pairs.at(x, weights);
    const [inverse, unit] = [1 / this.radius ** 2, 1 / (FOUR_PI * this.radius)];
    const squared = (j: number): number => inverse * (x[3 * j] ** 2 + x[3 * j + 1] ** 2 + x[3 * j + 2] ** 2);
    let [total, moment] = [0, 0];
    for (let j = 0; j < weights.length; j++) {
      total += weights[j];
      moment += weights[j] * squared(j);
    }
    // A site's own image has w = 1 − |x|², and the quadratic terms separate.
    for (let j = 0; j < weights.length; j++) {
      const w = 1 - squared(j);
      field.potential[j] +=
        unit * (weights[j] * (1 / w - Math.log(w)) + (total * (1 - w) + moment) / 2 + total * OFFSET);
      const slope = unit * inverse * (weights[j] * (1 / (w * w) + 1 / w) + total);
      for (let c = 3 * j; c < 3 * j + 3; c++) field.gradient[c] += slope * x[c];
    }
    return field;
  }

  curvature(sites: Float64Array, weights: Float64Array): SiteCurvature {
    const [count, size] = [weights.length, sites.length];
    const { local, mixed } = (this.bends ??= {
      local: new Float64Array(6 * count),
      mixed: new Float64Array(size * size),
    });
    const x = sites.map((value) => value / this.radius);
    const unit = 1 / (FOUR_PI * this.radius ** 3);
    // The gradients of w and of S = 1 − x·y + w, in x and in y.
    const [wx, wy, sx, sy] = [0, 1, 2, 3].map(() => new Float64Array(3));
    local.fill(0);
    for (let j = 0; j < size; j += 3) {
      const xx = x[j] ** 2 + x[j + 1] ** 2 + x[j + 2] ** 2;
      for (let k = 0; k < size; k += 3) {
        const yy = x[k] ** 2 + x[k + 1] ** 2 + x[k + 2] ** 2;
        const gap = (x[j] - x[k]) ** 2 + (x[j + 1] - x[k + 1]) ** 2 + (x[j + 2] - x[k + 2]) ** 2;
        const overW = 1 / Math.sqrt(gap + (1 - xx) * (1 - yy));
        const overS = 1 / (1 / overW + (gap + (1 - xx) + (1 - yy)) / 2);
        for (let c = 0; c < 3; c++) {
          wx[c] = (yy * x[j + c] - x[k + c]) * overW;
          wy[c] = (xx * x[k + c] - x[j + c]) * overW;
          sx[c] = (wx[c] - x[k + c]) * overS;
          sy[c] = (wy[c] - x[j + c]) * overS;
        }
        const bend = overW * (overW * overW + overS);
        const outer = 2 * overW ** 3 + bend;
        for (let a = 0; a < 3; a++) {
          for (let b = 0; b < 3; b++) {
            const cross = outer * wx[a] * wy[b] + sx[a] * sy[b] - 2 * bend * x[j + a] * x[k + b];
            mixed[(j + a) * size + k + b] = unit * (a === b ? cross + bend + overS : cross);
            if (b < a) continue;
            const own = outer * wx[a] * wx[b] + sx[a] * sx[b];
            local[2 * j + PACKED[3 * a + b]] += unit * weights[k / 3] * (a === b ? own + 1 - bend * yy : own);
          }
        }
      }
    }
    return { local, mixed };
  }

  matrix(places: Float64Array, x: Float64Array): Float64Array {
    const [rows, columns, inverse] = [places.length / 3, x.length / 3, 1 / this.radius ** 2];
    const matrix = new Float64Array(rows * columns);
    for (let i = 0; i < 3 * rows; i += 3) {
      const xx = inverse * (places[i] ** 2 + places[i + 1] ** 2 + places[i + 2] ** 2);
      for (let k = 0; k < 3 * columns; k += 3) {
        const yy = inverse * (x[k] ** 2 + x[k + 1] ** 2 + x[k + 2] ** 2);
        const gap =
          inverse * ((places[i] - x[k]) ** 2 + (places[i + 1] - x[k + 1]) ** 2 + (places[i + 2] - x[k + 2]) ** 2);
        const w = Math.sqrt(gap + (1 - xx) * (1 - yy));
        const value = 1 / w - Math.log(w / 2 + (gap + (1 - xx) + (1 - yy)) / 4) + (xx + yy) / 2 + OFFSET;
        matrix[(i * columns + k) / 3] = value / (FOUR_PI * this.radius);
      }
    }
    return matrix;
  }

  diagonal(places: Float64Array): Float64Array {
    return Float64Array.from({ length: places.length / 3 }, (_, i) => {
      const place = pointAt(places, i);
      return ballRegular(this.radius, 'interior', place, place).value;
    });
  }
}
