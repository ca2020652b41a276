import { InputError } from '../../core/errors.ts';
import { distance, formatPoint, pointAt } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { FeasibleSet, type FeasibleOptions } from '../../optimizers/feasible-set.ts';
import { forEachSite, provenPlacement } from '../../optimizers/space.ts';
import type { Setting } from './types.ts';

/** A fixed window further than this from the wall, relative to the body's length, is a mistake. */
const OFF_WALL = 1e-2;

function checkFixed({ domain, energy, design }: Setting, radii: readonly number[] = []): void {
  design?.fixed?.forEach((site, j, fixed) => {
    const [name, wall, radius] = [`Fixed site ${j + 1}, ${formatPoint(site)},`, domain.nearest(site), radii[j] ?? 0];
    if (energy.sites === 'surface' && Math.abs(wall.signedDistance) > OFF_WALL * domain.length) {
      throw new InputError(`${name} is not on the wall: the nearest point of it is ${formatPoint(wall.point)}.`);
    }
    if (energy.sites === 'volume' && wall.signedDistance > -radius) {
      const fault = wall.signedDistance > 0 ? 'is outside the body' : 'overlaps the wall';
      throw new InputError(`${name} ${fault}: move it inward.`);
    }
    const k = fixed.findIndex(
      (other, k) => k < j && distance(site, other) < Math.max(radius + (radii[k] ?? 0), Number.MIN_VALUE),
    );
    if (k >= 0) throw new InputError(`${name} overlaps fixed site ${k + 1}: move them apart, or remove one.`);
  });
}

/** The time from a release point has no least value but 0 if a site can be put over that point. */
export function checkRelease(
  { domain: body, energy: { sites }, design = {}, radii, from }: Setting,
  count: number,
): void {
  const first = design.fixed?.length ?? 0;
  const all = forEachSite(radii, first + count);
  if (!from || !all) return;
  for (const radius of new Set(all.slice(first))) {
    const options = { ...design, body, sites, count: 1, wallRepels: true, radii: [...all.slice(0, first), radius] };
    const x = Float64Array.from(from);
    if (!new FeasibleSet(options).restore(x, new Float64Array(3)) || distance(pointAt(x, 0), from) > radius) continue;
    throw new InputError(
      `A site may cover the release point ${formatPoint(from)}, so the least time from there is 0. ` +
        'Keep the sites away from it with --within.',
    );
  }
}

/** Refuses constraints that no placement of `count` free sites was found to meet. It needs no solver. */
export function checkDesign(setting: Setting, count: number): void {
  const {
    domain: body,
    energy: { sites },
    design = {},
    solid,
  } = setting;
  const { fixed = [], within, minDistance } = design;
  const radii = solid ? forEachSite(setting.radii, fixed.length + count) : undefined;
  checkFixed(setting, radii);
  const fits = (changes: Partial<FeasibleOptions>): boolean => {
    const options = { ...design, body, sites, count, wallRepels: true, radii, ...changes };
    const feasible = new FeasibleSet(options);
    return !feasible.isLimited || provenPlacement({ ...options, feasible }) !== undefined;
  };
  if (fits({})) return;

  const alone = { count: 1, fixed: [], minDistance: 0 };
  const where = sites === 'volume' ? 'body' : 'wall';
  if (within !== undefined && !fits({ ...alone, radii: undefined })) {
    throw new InputError(
      `--within ${JSON.stringify(within)} is empty: no point of the ${where} was found to meet it. Widen it.`,
    );
  }
  const limits = [
    ...(minDistance ? [`--min-distance ${minDistance}`] : []),
    ...(radii ? [`a radius of ${Math.max(...radii)} with no overlap`] : []),
    ...(within === undefined ? [] : [`--within ${JSON.stringify(within)}`]),
    ...(fixed.length > 0 ? ['the fixed sites'] : []),
  ];
  throw new InputError(
    `No placement of ${counted(count, 'site')} was found that fits the ${where} and keeps to ` +
      `${limits.join(' and ')}. Use fewer traps, or a smaller distance or radius.`,
  );
}
