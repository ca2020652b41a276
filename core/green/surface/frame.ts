import type { Domain } from '../../geometry/body.ts';
import { addScaled, norm, tangents, unit, type Vec3 } from '../../geometry/vector.ts';
import { fitCartesian, fitPolar, type Graph, type Height } from './graph.ts';
import { heightsAround } from './heights.ts';

/** The wall near one of its points, as a graph over the tangent plane. */
export interface Frame extends Omit<Graph, 'slopes'> {
  readonly origin: Vec3;
  readonly normal: Vec3;
  readonly tangents: readonly [Vec3, Vec3];
}

const ATTEMPTS = 9;
/** An `accuracy` that leaves about 1e-7 in R(y; y), and usually needs one attempt. */
export const ROUGH_FRAME = 3e-12;

export const meanCurvatureOf = ({ curvature }: Frame): number => (curvature[0] + curvature[2]) / 2;

/** The wall's height over the tangent plane, by its series. It leaves the series' higher terms in `higher`. */
function heightOf(frame: Frame, p1: number, p2: number, higher: Float64Array): number {
  const k = frame.curvature;
  frame.higherTerms(p1, p2, higher);
  return (k[0] * p1 * p1 + 2 * k[1] * p1 * p2 + k[2] * p2 * p2) / 2 + higher[0];
}

/**
 * Fits the wall around the point nearest to `query`. Poles, seams and patch edges are like any other place. The fit
 * shrinks until it converges; if it never does, the best one says how far off it is.
 * @param accuracy Of the heights, relative to V^(1/3), if rounding level is not needed.
 */
export function fitFrame(body: Domain, query: Vec3, accuracy = 0): Frame {
  const wall = body.nearest(query);
  const { point, normal } = wall;
  const noise = Math.max(accuracy * body.length, 20 * Number.EPSILON * Math.max(...body.bounds.map(norm)));
  const start = 0.14 / Math.max(...body.curvature(point).values.map(Math.abs), 1 / body.length);
  const height = heightsAround(body, wall, start, accuracy);
  let best = fitCartesian(height, start, noise);
  for (let attempt = 1; attempt < ATTEMPTS && !best.converged; attempt++) {
    const fits = [fitCartesian(height, start * 0.5 ** attempt, noise)];
    // A pole like the teardrop's, with its r³ term, is smooth only along each ray.
    if (!fits[0].converged && attempt >= 2 && attempt <= 3)
      fits.push(fitPolar(height, start * 0.3 ** (attempt - 2), noise));
    for (const fit of fits) if (fit.converged || !(best.curvatureError < fit.curvatureError)) best = fit;
  }
  return levelled(point, normal, best);
}

/** Tilts the frame by the fit's slope, which is 1e-7 at most (at a pole) and changes the other terms at second order. */
function levelled(origin: Vec3, guess: Vec3, { slopes, ...graph }: Graph): Frame {
  const [first, second] = tangents(guess);
  return {
    ...graph,
    origin,
    normal: unit(addScaled(addScaled(guess, -slopes[0], first), -slopes[1], second)),
    tangents: [unit(addScaled(first, slopes[0], guess)), unit(addScaled(second, slopes[1], guess))],
  };
}

/** The frame at the wall point above (p₁, p₂), for p much smaller than the reach, by re-expanding the graph. */
export function shiftFrame(frame: Frame, p1: number, p2: number): Frame {
  const { origin, normal, tangents: axes, curvature: k, reach } = frame;
  const higher = new Float64Array(3);
  const oldHeight: Height = (a, b) => heightOf(frame, a, b, higher);
  // The work is done in the old frame's coordinates, whose small size keeps rounding small.
  const foot: Vec3 = [p1, p2, oldHeight(p1, p2)];
  const up = unit([-(k[0] * p1 + k[1] * p2 + higher[1]), -(k[1] * p1 + k[2] * p2 + higher[2]), 1]);
  const [first, second] = tangents(up);
  const height: Height = (a, b) => {
    const start = addScaled(addScaled(foot, a, first), b, second);
    let q = 0;
    // The two normals are almost parallel, so this fixed point gains several digits a step.
    for (let iteration = 0, last = NaN; iteration < 5 && q !== last; iteration++) {
      last = q;
      q = (oldHeight(start[0] + q * up[0], start[1] + q * up[1]) - start[2]) / up[2];
    }
    return q;
  };
  const local = levelled(foot, up, fitCartesian(height, reach, 0));
  const toWorld = ([a, b, c]: Vec3, from: Vec3 = [0, 0, 0]): Vec3 =>
    addScaled(addScaled(addScaled(from, c, normal), a, axes[0]), b, axes[1]);
  return {
    ...local,
    origin: toWorld(foot, origin),
    normal: toWorld(local.normal),
    tangents: [toWorld(local.tangents[0]), toWorld(local.tangents[1])],
  };
}
