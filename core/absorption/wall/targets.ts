import { addScaled, subtract, type Vec3 } from '../../geometry/vector.ts';
import type { AbsorptionTarget } from '../problem.ts';
import type { Adapted } from './adapt.ts';
import type { Driven } from './field.ts';
import type { Setting } from './resolution.ts';

/** At a rim the solution grows like the root of the depth. So this many times a move shows all that the move changed. */
const FURTHER = 4;

const clampChance = (chance: number): number => Math.max(0, Math.min(1, chance));

/** A target's `value` for D = 1. Outside, the field is the chance of escape. */
export const valueOf = ({ side }: Setting, field: number): number =>
  side === 'interior' ? Math.max(0, field) : clampChance(1 - field);

/**
 * The targets' fates for D = 1.
 *
 * @param points The targets as they were solved for: moved off the boundary where they lay on it.
 * @param sharesAt How many of the first need shares.
 */
export async function fatesOf(
  setting: Setting,
  adapted: Adapted,
  targets: readonly Vec3[],
  points: readonly Vec3[],
  sharesAt?: number,
): Promise<AbsorptionTarget[]> {
  const { resolution, trace, fields, errors } = adapted;
  const moved = points.flatMap((point, k) => (point === targets[k] ? [] : k));
  const probes = moved.map((k) => addScaled(targets[k], FURTHER, subtract(points[k], targets[k])));
  const [further] = await resolution.evaluate(probes, [{ trace, drive: 'uniform' }]);
  const shifts = new Map(moved.map((k, i) => [k, Math.abs(further[i] - fields[k])]));
  const shares = await sharesOf(setting, adapted, points.slice(0, sharesAt));
  return points.map((_, k) => ({
    value: valueOf(setting, fields[k]),
    shares: shares[k] ?? [],
    errorEstimate: errors[k + 1] + (shifts.get(k) ?? 0),
  }));
}

/** Each absorber but the last takes a solve. The last has what is left. */
async function sharesOf(
  setting: Setting,
  { resolution, fields }: Adapted,
  points: readonly Vec3[],
): Promise<number[][]> {
  const solutions: Driven[] = [];
  for (let k = 0; points.length > 0 && k < setting.rates.length - 1; k++) solutions.push(await resolution.share(k));
  const chances = solutions.length > 0 ? await resolution.evaluate(points, solutions) : [];
  return points.map((_, i) => {
    const total = setting.side === 'interior' ? 1 : valueOf(setting, fields[i]);
    const others = chances.map((chance) => clampChance(chance[i]));
    const sum = others.reduce((a, b) => a + b, 0);
    return sum > total ? [...others.map((chance) => (chance * total) / sum), 0] : [...others, total - sum];
  });
}
