import type { Body } from '../geometry/body.ts';
import { type Motion, move } from '../geometry/symmetry.ts';
import { addScaled, distance, dot, norm, unit, type Vec3 } from '../geometry/vector.ts';
import type { NodeSet } from '../quadrature/node-set.ts';

/** A ball between two walls that face each other. On it, every length of the model is multiplied by `scale`. */
export interface Neck {
  readonly centre: Vec3;
  readonly radius: number;
  readonly scale: number;
  /** Of the scale, with the distance from the ball. */
  readonly growth: number;
}

/** A part is a neck if its radius is below this share of the clearance, which there becomes this share of the radius. */
const [THIN, CLEARANCE_IN_NECK] = [0.8, 0.75];
/** The scale grows by this over one clearance. */
const GROWTH = 0.35;
/** The cosine between the normals of walls that face each other. A wider wedge carries no flux that needs following. */
const FACING = -0.9;
/** A ball adds nothing where others give a scale within this factor of its own. */
const SIMILAR = 1.2;
/** The least scale is the first of these that the rank allows. */
const LEAST_SCALES = [0.05, 0.1, 0.15, 0.22, 0.33, 0.5];
const HALVINGS = 8;

export const scaleNear = ({ centre, radius, scale, growth }: Neck, point: Vec3): number =>
  scale + growth * Math.max(0, distance(point, centre) - radius);

/** The neck that sets the scale at a point, if that is below 1. */
export function neckAt(necks: readonly Neck[], point: Vec3): Neck | undefined {
  let [least, found]: [number, Neck | undefined] = [1, undefined];
  for (const neck of necks) {
    const scale = scaleNear(neck, point);
    if (scale < least) [least, found] = [scale, neck];
  }
  return found;
}

export function scaleAt(necks: readonly Neck[], point: Vec3): number {
  const neck = neckAt(necks, point);
  return neck ? scaleNear(neck, point) : 1;
}

/** Half the way along the inward normal to a facing wall, if there is one within `reach`. */
function radiusAt(body: Body, foot: Vec3, normal: Vec3, reach: number): number | undefined {
  const isInside = (depth: number): boolean => body.contains(addScaled(foot, -depth, normal));
  let [low, high] = [0, [reach / 2, reach].find((depth) => !isInside(depth))];
  if (high === undefined) return undefined;
  for (let step = 0; step < HALVINGS; step++) {
    const middle: number = (low + high) / 2;
    if (isInside(middle)) low = middle;
    else high = middle;
  }
  return dot(body.nearest(addScaled(foot, -high, normal)).normal, normal) < FACING ? high / 2 : undefined;
}

/**
 * Where the body is too thin for a model of the given clearance. A neck carries all the flux between its two sides, so
 * a model that misses it is wrong everywhere.
 * @param nodes Those of one fundamental piece of the wall.
 * @param room How many times larger the rank may become.
 */
export function findNecks(
  body: Body,
  nodes: NodeSet,
  motions: readonly Motion[],
  clearance: number,
  room: number,
): Neck[] {
  if (room <= 1) return [];
  const balls: Pick<Neck, 'centre' | 'radius'>[] = [];
  for (let i = 0; i < nodes.count; i++) {
    const [foot, normal] = [nodes.point(i), unit(nodes.areaVector(i))];
    const radius = radiusAt(body, foot, normal, 2 * THIN * clearance);
    if (radius) balls.push({ centre: addScaled(foot, -radius, normal), radius });
  }
  balls.sort((a, b) => a.radius - b.radius);
  for (const least of balls.length > 0 ? LEAST_SCALES : []) {
    const necks: Neck[] = [];
    for (const { centre, radius } of balls) {
      const scale = Math.max(least, (CLEARANCE_IN_NECK * radius) / clearance);
      for (const image of motions.map((motion) => move(motion, centre)))
        if (scaleAt(necks, image) > SIMILAR * scale)
          necks.push({ centre: image, radius, scale, growth: GROWTH / clearance });
    }
    let weighted = 0;
    for (let i = 0; i < nodes.count; i++) weighted += norm(nodes.areaVector(i)) / scaleAt(necks, nodes.point(i)) ** 2;
    if (weighted * motions.length <= room * body.area) return necks;
  }
  return [];
}
