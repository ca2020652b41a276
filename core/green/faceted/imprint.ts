import type { Body } from '../../geometry/body.ts';
import type { Side } from '../../geometry/side.ts';
import { addScaled, distance, dot, tangents, type Vec3 } from '../../geometry/vector.ts';
import { allowedError } from '../../solver/convergence.ts';
import { type Footprint, Footprints, sameSide, smoothStep, widthOfDisc } from './footprint.ts';
import type { Gather } from './samples.ts';

/** What the Green's function needs to know of a window. */
export interface Disc {
  readonly radius: number;
  /** log a + ℓ: the mean logarithm of the distance between two points of its flux. */
  readonly meanLog: number;
}

/** A source as another sees it from afar. */
export interface Source {
  readonly centre: Vec3;
  readonly normal: Vec3;
  readonly width: number;
}

/**
 * A window on a discretised wall. With its flux f and the wall's response W = G − 1/2πr, its self term is
 * `local` + ⟨f, W f⟩, and G between two windows is `direct` + ⟨f, W f′⟩.
 */
export interface Imprint extends Footprint {
  readonly local: number;
}

/** A window's imprint, and those a step to either side along two tangents. A move along the normal changes nothing. */
export interface Imprints {
  readonly own: Imprint;
  readonly step: number;
  readonly moves: readonly { readonly along: Vec3; readonly ahead: Imprint; readonly behind: Imprint }[];
}

/** The step of the difference quotients, in widths. */
const STEP = 2e-3;
/** The mean distance between two points of a footprint, in widths. */
const MEAN_GAP = 1.8;
/** Between these variances of the normal, a footprint goes from lying on a curved wall to being folded over an edge. */
const [CURVED, FOLDED] = [0.15, 0.45];
/** A true flux gives way where a fold crowds it. This share of the crowding fits the full problem on a cube's edges and corners. */
const CROWDING_KEPT = 0.6;

/** What a self term gains as its footprint narrows by the given ratio, on a wall of the given mean curvature. */
const narrowing = (side: Side, curvature: number, ratio: number): number =>
  ((side === 'interior' ? 1 : -1) * curvature * Math.log(ratio)) / (4 * Math.PI);

/**
 * The part of a self term that the footprint's response leaves out: the step from its width to the window's, and what
 * a fold adds to 1/4a. On a curved wall that is of the order that the expansion drops.
 */
function localTerm(side: Side, disc: Disc, { width, curvature, turning, crowding }: Footprint): number {
  const ratio = widthOfDisc(disc.meanLog) / width;
  const fold = (CROWDING_KEPT * smoothStep(CURVED, FOLDED, turning) * crowding * ratio ** 2) / (4 * disc.radius);
  return narrowing(side, curvature, ratio) + fold;
}

export const imprintOf = (side: Side, disc: Disc, footprint: Footprint): Imprint => ({
  ...footprint,
  local: localTerm(side, disc, footprint),
});

/** A discretised wall, as far as it takes to lay a window on it. */
export interface Ground {
  readonly side: Side;
  readonly gather: Gather;
  /** Roughly the wall's normal, and the least width of a footprint, at a point of it. */
  survey(point: Vec3): { readonly normal: Vec3; readonly width: number };
}

export function footprintsOn(ground: Ground, site: Vec3, least: number): Footprints {
  const { normal, width } = ground.survey(site);
  return new Footprints(ground.gather, site, normal, least, width);
}

export function imprintsOn(ground: Ground, site: Vec3, disc: Disc): Imprints {
  const footprints = footprintsOn(ground, site, widthOfDisc(disc.meanLog));
  const own = imprintOf(ground.side, disc, footprints.own);
  const step = STEP * own.width;
  const moves = tangents(own.normal).map((along) => {
    const [ahead, behind] = [step, -step].map((length) =>
      imprintOf(ground.side, disc, footprints.at(addScaled(site, length, along))),
    );
    return { along, ahead, behind };
  });
  return { own, step, moves };
}

/**
 * What averaging adds to a self term, beside the logarithm. On a sphere W has the term −κ²r/8π, and the variance of
 * the normals is 2κ²·width²; this is twice that term's mean, which covers other shapes and folds.
 */
export const averagingError = ({ turning, width }: Footprint): number => (MEAN_GAP * turning) / (8 * Math.PI * width);

/** Beside a large averaging error, refining on gains nothing. At the default tolerance it stops at a twentieth of that. */
const AVERAGING_SCALE = 50;

/** The error of discretisation that a tolerance allows in an energy of windows. */
export const allowedBeside = (body: Body, tolerance: number, value: number, averaging: number): number =>
  allowedError(body, tolerance, Math.max(Math.abs(value), AVERAGING_SCALE * averaging));

/**
 * 1/2πr between two sources. Back to back on a thin sheet, W cancels this term as the footprints average it, so there
 * it is averaged too: for Gaussians that is an error function, and this is its continued fraction's first step.
 */
export function direct(a: Source, b: Source): number {
  const gap = distance(a.centre, b.centre);
  const blur = 4 * (a.width ** 2 + b.width ** 2) * (1 - sameSide(dot(a.normal, b.normal)));
  return 1 / (Math.PI * (gap + Math.sqrt(gap * gap + blur)));
}

/** ⟨f, field⟩ */
export function felt({ indices, weights }: Footprint, field: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < indices.length; k++) sum += weights[k] * field[indices[k]];
  return sum;
}
