import type { Body } from '../geometry/body.ts';
import { addScaled, pointAt, scale, subtract, unit, type Vec3 } from '../geometry/vector.ts';
import type { Pairs, SiteField } from '../green/regular-part.ts';
import { type Neck, neckAt, scaleNear } from './necks.ts';

/** A function of the depth d, with its first two derivatives along the outward normal. */
interface Profile {
  readonly value: number;
  readonly slope: number;
  readonly bend: number;
}

interface Shallow extends Profile {
  readonly site: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly depth: number;
  readonly gradient: Vec3;
}

/** t³·w/2πd² with t = 1 − d/w, which more than restores the wall's repulsion, so that free sites never come near. */
function barrier(depth: number, width: number): Profile {
  const [t, factor] = [Math.max(0, 1 - depth / width), width / (2 * Math.PI * depth ** 2)];
  return {
    value: factor * t ** 3,
    slope: factor * t ** 2 * (3 / width + (2 * t) / depth),
    bend: factor * t * (6 / width ** 2 + (12 * t) / (width * depth) + (6 * t * t) / depth ** 2),
  };
}

/**
 * A flat wall's image is 1/8πd = ∫ exp(−2kd) dk/4π, and charges h apart hold its waves up to k = π/h. This is the rest,
 * exp(−2πd/h)/8πd, which is right to about a fifth of itself. The factor (1 − (d/w)⁸)³ ends it where it is negligible.
 */
function shortWaves(depth: number, width: number, spacing: number): Profile {
  const [rate, power] = [(2 * Math.PI) / spacing + 1 / depth, Math.min(1, depth / width) ** 8];
  const [image, t, fall] = [Math.exp(1 - rate * depth) / (8 * Math.PI * depth), 1 - power, (8 * power) / depth];
  return {
    value: image * t ** 3,
    slope: image * t ** 2 * (rate * t + 3 * fall),
    bend: image * t * ((rate ** 2 + 1 / depth ** 2) * t * t + (6 * rate - 21 / depth) * fall * t + 6 * fall ** 2),
  };
}

/**
 * A low-rank model loses the wall's 1/8πd and would invent deep minima there. This adds a term to R(x; x) that vanishes
 * with two derivatives at the depth w where the model becomes accurate.
 */
export class WallGuard {
  private shallow: Shallow[] = [];

  /**
   * @param width w; with 0 it only keeps sites inside.
   * @param spacing The model's. With it the term is what the model misses, for sites that are held near the wall.
   * @param necks The model's, in which both lengths shrink.
   */
  constructor(
    private readonly body: Body,
    private readonly width: number,
    private readonly spacing?: number,
    private readonly necks: readonly Neck[] = [],
  ) {}

  /** Sets the placement that the other methods work on. False if a site is outside the body. */
  place(x: Float64Array): boolean {
    if (this.shallow.length > 0) this.shallow = [];
    for (let site = 0; 3 * site < x.length; site++) {
      const point = pointAt(x, site);
      if (this.body.contains(point, this.width)) continue;
      if (!this.body.contains(point)) return false;
      this.shallow.push(this.repulsion(point, site));
    }
    return true;
  }

  addField(field: SiteField, weights: Float64Array): SiteField {
    for (const { site, value, gradient } of this.shallow) {
      field.potential[site] += weights[site] * value;
      for (let c = 0; c < 3; c++) field.gradient[3 * site + c] += (weights[site] * gradient[c]) / 2;
    }
    return field;
  }

  addPairs(pairs: Pairs): Pairs {
    const [{ shallow }, { matrix }] = [this, pairs];
    if (shallow.length === 0) return pairs;
    const count = Math.sqrt(matrix.length);
    for (const { site, value } of shallow) matrix[site * count + site] += value;
    const slopes = (): Float64Array => {
      const all = pairs.slopes();
      for (const { site, gradient } of shallow)
        for (let c = 0; c < 3; c++) all[(3 * site + c) * count + site] += gradient[c] / 2;
      return all;
    };
    return { matrix, slopes, field: (weights) => this.addField(pairs.field(weights), weights) };
  }

  addHessian(hessian: Float64Array, weights: Float64Array): void {
    const size = 3 * weights.length;
    const addOuter = (site: number, factor: number, along: Vec3): void => {
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++)
          hessian[(3 * site + a) * size + 3 * site + b] += weights[site] ** 2 * factor * along[a] * along[b];
      }
    };
    for (const { site, point, normal, depth, slope, bend } of this.shallow) {
      addOuter(site, bend, normal);
      // A held site slides along the wall, where the only stiffness is from the turning of the normal.
      if (this.spacing === undefined) continue;
      const { values, directions } = this.body.curvature(point);
      values.forEach((value, k) => {
        if (1 + value * depth > 0) addOuter(site, (-slope * value) / (1 + value * depth), directions[k]);
      });
    }
  }

  /** The term at any one point, unless it vanishes there. */
  at(point: Vec3): Pick<Shallow, 'value' | 'gradient'> | undefined {
    return this.body.contains(point, this.width) ? undefined : this.repulsion(point, 0);
  }

  private repulsion(point: Vec3, site: number): Shallow {
    const { normal, signedDistance } = this.body.nearest(point);
    const [depth, neck] = [-signedDistance, neckAt(this.necks, point)];
    if (!(depth > 0)) return { site, point, normal, depth, value: Infinity, slope: 0, bend: 0, gradient: [0, 0, 0] };
    const local = neck ? scaleNear(neck, point) : 1;
    const [width, spacing] = [local * this.width, this.spacing && local * this.spacing];
    const profile = spacing === undefined ? barrier(depth, width) : shortWaves(depth, width, spacing);
    let gradient = scale(normal, profile.slope);
    if (neck && local > neck.scale) {
      // The term is homogeneous of degree −1 in its lengths, which gives its change with their scale.
      const change = (depth * profile.slope - profile.value) / local;
      gradient = addScaled(gradient, change * neck.growth, unit(subtract(point, neck.centre)));
    }
    return { site, point, normal, depth, gradient, ...profile };
  }
}
