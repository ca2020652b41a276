import { addScaled, dot, norm, pointAt, scale, subtract, type Vec3 } from '../geometry/vector.ts';
import { PairField } from './pair-field.ts';
import {
  type CurvedField,
  PACKED,
  type Pairs,
  type RegularPart,
  type SiteCurvature,
  type SiteField,
  type SourceField,
  zeroField,
} from './regular-part.ts';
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
  private readonly images: PairField;
  private between?: Float64Array;
  private bends?: SiteCurvature;

  constructor(
    private readonly radius: number,
    count: number,
  ) {
    this.images = new PairField('addBallPairs', count, radius);
  }

  field(x: Float64Array, weights: Float64Array): SiteField {
    const field = this.images.at(x, weights);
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

  pairs(x: Float64Array): Pairs {
    const count = x.length / 3;
    const matrix = (this.between ??= new Float64Array(count * count));
    for (let j = 0; j < count; j++)
      for (let k = 0; k <= j; k++) matrix[j * count + k] = matrix[k * count + j] = this.value(x, 3 * j, x, 3 * k);
    const slopes = (): Float64Array => {
      const all = new Float64Array(3 * count * count);
      for (let k = 0; k < count; k++) {
        const { gradient } = ballSource(this.radius, pointAt(x, k), x, false);
        for (let a = 0; a < x.length; a++) all[a * count + k] = gradient[a];
      }
      return all;
    };
    return { matrix, slopes, field: (weights) => this.field(x, weights) };
  }

  source(y: Vec3): SourceField {
    return (x, curved) => ballSource(this.radius, y, x, curved);
  }

  matrix(places: Float64Array, x: Float64Array): Float64Array {
    const matrix = new Float64Array((places.length * x.length) / 9);
    for (let i = 0, at = 0; i < places.length; i += 3)
      for (let k = 0; k < x.length; k += 3) matrix[at++] = this.value(places, i, x, k);
    return matrix;
  }

  diagonal(places: Float64Array): Float64Array {
    return Float64Array.from({ length: places.length / 3 }, (_, i) => {
      const place = pointAt(places, i);
      return ballRegular(this.radius, 'interior', place, place).value;
    });
  }

  /** R between the points that begin at a[i] and b[k]. */
  private value(a: Float64Array, i: number, b: Float64Array, k: number): number {
    const inverse = 1 / this.radius ** 2;
    const xx = inverse * (a[i] ** 2 + a[i + 1] ** 2 + a[i + 2] ** 2);
    const yy = inverse * (b[k] ** 2 + b[k + 1] ** 2 + b[k + 2] ** 2);
    const gap = inverse * ((a[i] - b[k]) ** 2 + (a[i + 1] - b[k + 1]) ** 2 + (a[i + 2] - b[k + 2]) ** 2);
    const w = Math.sqrt(gap + (1 - xx) * (1 - yy));
    const value = 1 / w - Math.log(w / 2 + (gap + (1 - xx) + (1 - yy)) / 4) + (xx + yy) / 2 + OFFSET;
    return value / (FOUR_PI * this.radius);
  }
}

/** The interior R(·; source) at the sites, with its second derivatives if `curved`. */
export function ballSource(radius: number, source: Vec3, sites: Float64Array, curved: boolean): CurvedField {
  const field = zeroField(sites.length / 3);
  const [y, unit] = [scale(source, 1 / radius), 1 / (FOUR_PI * radius)];
  // The site, and the gradients of w and of log S, where S = 1 − x·y + w.
  const [x, wx, sx, yy] = [[0, 0, 0], [0, 0, 0], [0, 0, 0], dot(y, y)];
  for (let j = 0; j < field.potential.length; j++) {
    let xx = 0;
    let gap = 0;
    for (let c = 0; c < 3; c++) {
      x[c] = sites[3 * j + c] / radius;
      xx += x[c] ** 2;
      gap += (x[c] - y[c]) ** 2;
    }
    const overW = 1 / Math.sqrt(gap + (1 - xx) * (1 - yy));
    const overS = 1 / (1 / overW + (gap + (1 - xx) + (1 - yy)) / 2);
    field.potential[j] = unit * (overW + Math.log(2 * overS) + (xx + yy) / 2 + OFFSET);
    for (let c = 0; c < 3; c++) {
      wx[c] = (yy * x[c] - y[c]) * overW;
      sx[c] = (wx[c] - y[c]) * overS;
      field.gradient[3 * j + c] = (unit / radius) * (x[c] - wx[c] * overW * overW - sx[c]);
    }
    if (!curved) continue;
    const bend = overW * (overW * overW + overS);
    for (let a = 0, at = 6 * j; a < 3; a++) {
      for (let b = a; b < 3; b++) {
        const own = (2 * overW ** 3 + bend) * wx[a] * wx[b] + sx[a] * sx[b];
        field.local[at++] = (unit / radius ** 2) * (a === b ? own + 1 - bend * yy : own);
      }
    }
  }
  return field;
}
