import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { unfold } from '../../core/geometry/symmetry.ts';
import { formatPoint, norm, type Vec3 } from '../../core/geometry/vector.ts';
import { isRecord } from '../text/json.ts';
import type { Fields } from './fields.ts';
import { mirrored, rotated } from './motions.ts';

export interface Claim {
  readonly description: string;
  readonly move: (point: Vec3) => Vec3;
}

const WANTED =
  'false, or an object such as { "mirrors": ["x", "y", "z"], "rotation": 4 } with a whole rotation order about z.';
const AXES = ['x', 'y', 'z'];
const SAMPLES = 1500;
/** A share of the body's size, well above the error of a distance and well below any tolerance's effect. */
const LARGEST_DEPARTURE = 1e-9;

/** The motions that the user declares to be symmetries, or undefined if the solver is to use none. */
export function readClaims(fields: Fields): Claim[] | undefined {
  const value = fields.get('symmetry') ?? true;
  if (value === false || value === 'none') return undefined;
  if (value === true || value === 'auto') return [];
  if (!isRecord(value)) return fields.refuse('symmetry', WANTED);
  const { mirrors = [], rotation = 1, ...others } = value;
  const axes = [mirrors].flat().map((axis) => AXES.indexOf(String(axis).toLowerCase()));
  if (
    Object.keys(others).length > 0 ||
    axes.includes(-1) ||
    typeof rotation !== 'number' ||
    !Number.isInteger(rotation) ||
    rotation < 1
  ) {
    return fields.refuse('symmetry', WANTED);
  }
  const claims = axes.map((axis): Claim => ({
    description: `the mirror ${AXES[axis]} → −${AXES[axis]}`,
    move: (point) => mirrored(point, [Number(axis === 0), Number(axis === 1), Number(axis === 2)]),
  }));
  const turn: Claim = {
    description: `the rotation of order ${rotation} about z`,
    move: (point) => rotated(point, (2 * Math.PI) / rotation),
  };
  return rotation > 1 ? [...claims, turn] : claims;
}

/** Refuses a declared symmetry that moves any of many wall points off the wall. */
export function verifyClaims(domain: Domain, claims: readonly Claim[]): void {
  if (claims.length === 0) return;
  const patches = unfold(domain.surface.patches, domain.surface.symmetry);
  const points = Array.from({ length: SAMPLES }, (_, k) =>
    patches[k % patches.length].point(2 * ((k * Math.SQRT2) % 1) - 1, 2 * ((k * Math.sqrt(3)) % 1) - 1),
  );
  for (const { description, move } of claims) {
    const gaps = points.map((point) => Math.abs(domain.signedDistance(move(point))));
    const widest = Math.max(...gaps);
    const point = points[gaps.indexOf(widest)];
    if (widest <= LARGEST_DEPARTURE * (domain.length + norm(point))) continue;
    throw new InputError(
      `${domain.surface.name} does not have the declared symmetry: ${description} takes the wall point ${formatPoint(point)} ` +
        `to a distance of ${widest.toPrecision(2)} from the wall. Mend the shape or drop the declaration.`,
    );
  }
}
