import { add, addScaled, distance, dot, norm, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import { AREA, type Gather, NORMAL, POINT, SAMPLE_SIZE, type Samples, WIDTH } from './samples.ts';

/** The flux is (1 − r²/R²)⁶, nearly a Gaussian. Its reach R is this many widths, a width being its standard deviation. */
const REACH = 4;
/** The mean of log(r/R) over pairs of its points is H₁₄/2 − H₇, in harmonic numbers. */
const MEAN_LOG = -0.9670759795759796;
/** The width at which a footprint's mean logarithm of distance is that of a disc, log a + ℓ. */
export const widthOfDisc = (meanLog: number): number => Math.exp(meanLog - MEAN_LOG) / REACH;

/** Between these cosines a piece of wall goes from facing the other way, across a thin gap, to being the same side. */
const [OPPOSITE, SAME_SIDE] = [-0.8, -0.2];
/** The iteration ends at changes this small, in widths and radians: far below the steps of any difference quotient. */
const [SETTLED, MAX_ITERATIONS] = [1e-11, 60];
/** Samples are gathered this much beyond the reach, so that a footprint may move a little without more; but not this much. */
const [MARGIN, OVERSIZED] = [1.15, 1.6];

/** 0 up to `from` and 1 from `to` on, with two continuous derivatives. */
export function smoothStep(from: number, to: number, value: number): number {
  if (value >= to) return 1;
  const t = Math.max(0, (value - from) / (to - from));
  return t * t * t * (10 + t * (6 * t - 15));
}

/** 1 for two normals on the same side of the wall, and 0 for two that face opposite ways. */
export const sameSide = (cosine: number): number => smoothStep(OPPOSITE, SAME_SIDE, cosine);

/** A unit flux spread smoothly over the wall around a site, and the wall as it averages it. */
export interface Footprint {
  /** The share of the flux on each of these unknowns. */
  readonly indices: Int32Array;
  readonly weights: Float64Array;
  /** The site's projection along `normal` on the smoothed wall. Everything else depends on this point alone. */
  readonly foot: Vec3;
  /** The flux's centre on the smoothed wall: `foot`, but for the error of the quadrature. */
  readonly centre: Vec3;
  readonly normal: Vec3;
  readonly width: number;
  /** The mean curvature of the best sphere through the points and normals. */
  readonly curvature: number;
  /** The variance of the normals: 0 on a plane, 1/2 on a right-angled edge. */
  readonly turning: number;
  /** By how much, relatively, the flux's points are nearer to each other than if the wall were unfolded. */
  readonly crowding: number;
}

/**
 * The footprints of a site and of places close to it. A footprint's foot, normal and width are averages under the
 * footprint itself, found by iteration, so they are smooth functions of the site even where the wall has creases.
 */
export class Footprints {
  readonly own: Footprint;
  /** The samples within `radius` of the site, with their points relative to it. */
  private near: Samples = { values: new Float64Array(0), indices: new Int32Array(0), project: (flux) => flux };
  private radius = 0;

  /**
   * @param normal Roughly the wall's normal at the site. It chooses the side of a thin sheet.
   * @param least The window's own width, to which the samples' widths add.
   * @param guess Roughly the samples' width at the site.
   */
  constructor(
    private readonly gather: Gather,
    private readonly site: Vec3,
    normal: Vec3,
    private readonly least: number,
    guess: number,
  ) {
    this.own = this.settle([0, 0, 0], [0, 0, 0], normal, this.widened(guess));
  }

  /** The footprint of a place that is a small part of a width from the site. */
  at(place: Vec3): Footprint {
    const { own, site } = this;
    const offset = subtract(place, site);
    return this.settle(offset, add(offset, subtract(own.foot, site)), own.normal, own.width);
  }

  /** A smooth maximum of the window's width and the facets'. */
  private widened(width: number): number {
    return Math.sqrt(Math.hypot(this.least ** 2, width ** 2));
  }

  private sample(radius: number): void {
    [this.near, this.radius] = [this.gather(this.site, radius), radius];
    const { values } = this.near;
    for (let at = POINT; at < values.length; at += SAMPLE_SIZE)
      for (let c = 0; c < 3; c++) values[at + c] -= this.site[c];
  }

  /** Points are relative to the site. */
  private settle(place: Vec3, foot: Vec3, normal: Vec3, width: number): Footprint {
    let weights = new Float64Array(0);
    for (let iteration = 1; ; iteration++) {
      const needed = norm(foot) + REACH * width;
      if (needed > this.radius || OVERSIZED * needed < this.radius) this.sample(MARGIN * needed);
      const { values, indices, project } = this.near;
      if (SAMPLE_SIZE * weights.length !== values.length) weights = new Float64Array(values.length / SAMPLE_SIZE);
      const mean = average(values, foot, normal, REACH * width, weights);
      if (!(mean.total > 0) && iteration < MAX_ITERATIONS) {
        // A coarse rule may have no sample on this side of the wall within reach.
        width *= 2;
        continue;
      }
      const alignment = norm(mean.normal);
      const [up, wide] = [scale(mean.normal, 1 / alignment), this.widened(mean.width)];
      // The tangent planes meet at this height above the centroid. A smooth wall passes half way there.
      const apex = mean.opening / alignment;
      const centre = addScaled(mean.point, apex / 2, up);
      const next = addScaled(place, dot(subtract(centre, place), up), up);
      const change = (distance(next, foot) + Math.abs(wide - width)) / width + distance(up, normal);
      if (change < SETTLED || iteration >= MAX_ITERATIONS) {
        for (let k = 0; k < weights.length; k++) weights[k] /= mean.total;
        // The added term matters only where a single sample carries the flux.
        const variance = mean.variance + SETTLED * width ** 2;
        return {
          indices,
          weights: project(weights),
          foot: add(this.site, next),
          centre: add(this.site, centre),
          normal: up,
          width,
          curvature: -mean.opening / variance,
          turning: 1 - alignment ** 2,
          crowding: Math.sqrt(1 + apex ** 2 / variance) - 1,
        };
      }
      [foot, normal, width] = [next, up, wide];
    }
  }
}

interface Averages {
  readonly total: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly width: number;
  /** Of the points, and the covariance of the points with the normals. */
  readonly variance: number;
  readonly opening: number;
}

/** Fills `weights` with the flux on each sample, not yet divided by the total, and averages under it. */
function average(near: Float64Array, foot: Vec3, up: Vec3, reach: number, weights: Float64Array): Averages {
  const inverse = 1 / (reach * reach);
  const fx = foot[0];
  const fy = foot[1];
  const fz = foot[2];
  // prettier-ignore
  let total = 0, x = 0, y = 0, z = 0, mx = 0, my = 0, mz = 0, width = 0, spread = 0, height = 0;
  for (let k = 0, at = 0; k < weights.length; k++, at += SAMPLE_SIZE) {
    const dx = near[at + POINT] - fx;
    const dy = near[at + POINT + 1] - fy;
    const dz = near[at + POINT + 2] - fz;
    const squared = dx * dx + dy * dy + dz * dz;
    const rest = 1 - squared * inverse;
    weights[k] = 0;
    if (rest <= 0) continue;
    const nx = near[at + NORMAL];
    const ny = near[at + NORMAL + 1];
    const nz = near[at + NORMAL + 2];
    const cubed = rest * rest * rest;
    const weight = cubed * cubed * near[at + AREA] * sameSide(nx * up[0] + ny * up[1] + nz * up[2]);
    weights[k] = weight;
    total += weight;
    x += weight * dx;
    y += weight * dy;
    z += weight * dz;
    mx += weight * nx;
    my += weight * ny;
    mz += weight * nz;
    width += weight * near[at + WIDTH];
    spread += weight * squared;
    height += weight * (dx * nx + dy * ny + dz * nz);
  }
  const [shift, normal] = [scale([x, y, z], 1 / total), scale([mx, my, mz], 1 / total)];
  return {
    total,
    point: add(foot, shift),
    normal,
    width: width / total,
    variance: Math.max(0, spread / total - dot(shift, shift)),
    opening: height / total - dot(shift, normal),
  };
}
