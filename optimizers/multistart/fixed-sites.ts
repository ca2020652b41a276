import type { Vec3 } from '../../core/geometry/vector.ts';
import type { FullObjective, Objective } from '../../core/objective.ts';

/** An energy sees all the sites, the fixed ones first, and an optimiser only the free ones. */
export const withFixed = (fixed: readonly Vec3[], x: ArrayLike<number>): Float64Array =>
  Float64Array.from([...fixed.flat(), ...Array.from(x)]);

/** Arrays for all the sites, and the means to take the free sites' part out of them. */
class Padding {
  readonly gradient: Float64Array;
  private readonly all: Float64Array;
  private readonly offset: number;
  private whole?: Float64Array;

  constructor(fixed: readonly Vec3[], count: number) {
    this.all = withFixed(fixed, new Float64Array(3 * count));
    this.gradient = new Float64Array(this.all.length);
    this.offset = 3 * fixed.length;
  }

  get hessian(): Float64Array {
    return (this.whole ??= new Float64Array(this.all.length ** 2));
  }

  sites(x: Float64Array): Float64Array {
    this.all.set(x, this.offset);
    return this.all;
  }

  takeGradient(energy: number, out?: Float64Array): number {
    out?.set(this.gradient.subarray(this.offset));
    return energy;
  }

  takeHessian(out: Float64Array): void {
    const [{ offset, hessian }, n] = [this, this.all.length];
    for (let i = offset; i < n; i++)
      out.set(hessian.subarray(i * n + offset, (i + 1) * n), (i - offset) * (n - offset));
  }
}

/** The energy as a function of `count` free sites. */
export function holdFixed(objective: Objective, fixed: readonly Vec3[], count: number): Objective {
  if (fixed.length === 0) return objective;
  const pad = new Padding(fixed, count);
  const { hessian, removalEnergies, insertionEnergies } = objective;
  return {
    evaluate: (x, gradient) => pad.takeGradient(objective.evaluate(pad.sites(x), gradient && pad.gradient), gradient),
    hessian: hessian && ((x, out) => (hessian.call(objective, pad.sites(x), pad.hessian), pad.takeHessian(out))),
    removalEnergies: removalEnergies && ((x) => removalEnergies.call(objective, pad.sites(x)).slice(fixed.length)),
    insertionEnergies: insertionEnergies && ((x, places) => insertionEnergies.call(objective, pad.sites(x), places)),
  };
}

export function holdFixedInFull(full: FullObjective, fixed: readonly Vec3[], count: number): FullObjective {
  if (fixed.length === 0) return full;
  const pad = new Padding(fixed, count);
  return {
    evaluate: async (x, gradient) =>
      pad.takeGradient(await full.evaluate(pad.sites(x), gradient && pad.gradient), gradient),
    hessian:
      full.hessian && (async (x, out) => (await full.hessian?.(pad.sites(x), pad.hessian), pad.takeHessian(out))),
  };
}
