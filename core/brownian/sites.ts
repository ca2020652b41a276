import { InputError } from '../errors.ts';
import type { Body } from '../geometry/body.ts';
import { distance, formatPoint } from '../geometry/vector.ts';
import { toUnits, type Site } from './facets.ts';
import type { SimulationRequest } from './types.ts';

const isPositive = (value: number): boolean => value > 0 && value < Infinity;

function checkNumbers({ objective, points, radii, diffusivity, relativeError, paths }: SimulationRequest): void {
  if (objective !== 'capture' && objective !== 'escape') {
    throw new InputError(`Paths cannot check the objective "${String(objective)}": use capture or escape.`);
  }
  if (points.length === 0) throw new InputError('No path would ever end: give at least one point.');
  if (!points.every((point) => point.length === 3 && point.every(Number.isFinite))) {
    throw new InputError('Every point must be three finite numbers.');
  }
  if (radii.length !== 1 && radii.length !== points.length) {
    throw new InputError(`${radii.length} radii do not suit ${points.length} points: give one radius, or one each.`);
  }
  if (!radii.every(isPositive)) throw new InputError(`Every radius must be positive, not ${radii.join(',')}.`);
  if (!isPositive(diffusivity ?? 1)) throw new InputError(`The diffusivity must be positive, not ${diffusivity}.`);
  if (relativeError !== undefined && !(relativeError > 0 && relativeError < 1)) {
    throw new InputError(`The relative error must lie between 0 and 1, not ${relativeError}: 0.005 means 0.5%.`);
  }
  if (paths !== undefined && !(Number.isSafeInteger(paths) && paths >= 2)) {
    throw new InputError(`The number of paths must be a whole number of at least 2, not ${paths}.`);
  }
}

/** The request's sites in the facets' units, or an `InputError` for any fault in it. */
export function placeSites(body: Body, request: SimulationRequest): Site[] {
  checkNumbers(request);
  const sites = request.points.map((point, j): Site => {
    const radius = request.radii[request.radii.length > 1 ? j : 0];
    const { point: onWall, signedDistance } = body.nearest(point);
    if (request.objective === 'escape') return { centre: onWall, radius };
    const name = `Trap ${j + 1} at ${formatPoint(point)}`;
    if (signedDistance >= 0) throw new InputError(`${name} is outside the body: move it inside.`);
    if (-signedDistance <= radius) {
      throw new InputError(`${name} does not fit: use a radius below ${(-signedDistance).toPrecision(4)}.`);
    }
    return { centre: point, radius };
  });
  sites.forEach(({ centre, radius }, j) => {
    const k = sites.findIndex((other) => distance(centre, other.centre) < radius + other.radius);
    if (k < j) throw new InputError(`Sites ${k + 1} and ${j + 1} overlap: move them apart or use a smaller radius.`);
  });
  return sites.map(({ centre, radius }) => ({ centre: toUnits(body, centre), radius: radius / body.length }));
}
