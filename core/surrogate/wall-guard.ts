import type { Body } from '../geometry/body.ts';
import { pointAt, type Vec3 } from '../geometry/vector.ts';
import type { Pairs, SiteField } from '../green/regular-part.ts';

/** A site's term, with its first two derivatives along the outward normal. */
interface Repulsion {
  readonly normal: Vec3;
  readonly value: number;
  readonly slope: number;
  readonly bend: number;
}

/**
 * A low-rank model loses the wall's 1/8πd and would invent deep minima there. This adds t³·w/2πd² with t = 1 − d/w to
 * R(x; x), which more than restores it, and vanishes with two derivatives at the depth w where the model becomes accurate.
 */
export class WallGuard {
  private shallow: (Repulsion & { site: number })[] = [];

  /** @param width w; with 0 it only keeps sites inside. */
  constructor(
    private readonly body: Body,
    private readonly width: number,
  ) {}

  /** Sets the placement that the other methods work on. False if a site is outside the body. */
  place(x: Float64Array): boolean {
    if (this.shallow.length > 0) this.shallow = [];
    for (let site = 0; 3 * site < x.length; site++) {
      const point = pointAt(x, site);
      if (this.body.contains(point, this.width)) continue;
      if (!this.body.contains(point)) return false;
      this.shallow.push({ site, ...this.repulsion(point) });
    }
    return true;
  }

  addField(field: SiteField, weights: Float64Array): SiteField {
    for (const { site, normal, value, slope } of this.shallow) {
      field.potential[site] += weights[site] * value;
      for (let c = 0; c < 3; c++) field.gradient[3 * site + c] += (weights[site] * slope * normal[c]) / 2;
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
      for (const { site, normal, slope } of shallow)
        for (let c = 0; c < 3; c++) all[(3 * site + c) * count + site] += (slope * normal[c]) / 2;
      return all;
    };
    return { matrix, slopes, field: (weights) => this.addField(pairs.field(weights), weights) };
  }

  addHessian(hessian: Float64Array, weights: Float64Array): void {
    const size = 3 * weights.length;
    for (const { site, normal, bend } of this.shallow) {
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++)
          hessian[(3 * site + a) * size + 3 * site + b] += weights[site] ** 2 * bend * normal[a] * normal[b];
      }
    }
  }

  /** The term at any one point. */
  at(point: Vec3): number {
    return this.body.contains(point, this.width) ? 0 : this.repulsion(point).value;
  }

  private repulsion(point: Vec3): Repulsion {
    const { normal, signedDistance } = this.body.nearest(point);
    const [depth, { width }] = [-signedDistance, this];
    if (!(depth > 0)) return { normal, value: Infinity, slope: 0, bend: 0 };
    const [t, factor] = [Math.max(0, 1 - depth / width), width / (2 * Math.PI * depth ** 2)];
    return {
      normal,
      value: factor * t ** 3,
      slope: factor * t ** 2 * (3 / width + (2 * t) / depth),
      bend: factor * t * (6 / width ** 2 + (12 * t) / (width * depth) + (6 * t * t) / depth ** 2),
    };
  }
}
