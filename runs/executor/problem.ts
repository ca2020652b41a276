import type { Body } from '../../core/geometry/body.ts';
import type { Sites } from '../../core/objective.ts';
import type { Surrogate } from '../../objectives/energy.ts';
import { openSurrogate } from '../../objectives/index.ts';
import { FeasibleSet } from '../../optimizers/feasible-set.ts';
import { holdFixed } from '../../optimizers/multistart/fixed-sites.ts';
import type { Problem } from '../../optimizers/optimizer.ts';
import { forEachSite } from '../../optimizers/space.ts';
import type { Setting } from './types.ts';

/** With the body, all that a thread needs to search for one number of sites. */
export interface ProblemData extends Pick<Setting, 'radii' | 'reactivities' | 'from' | 'design' | 'solid'> {
  readonly surrogate: Surrogate;
  readonly sites: Sites;
  /** Of the free sites. */
  readonly count: number;
}

export interface OpenProblem {
  readonly data: ProblemData;
  readonly problem: Problem;
}

export async function describeProblem(setting: Setting, count: number, minimize?: 'time'): Promise<ProblemData> {
  const { energy, radii, reactivities, from, design, solid } = setting;
  const surrogate = await energy.surrogate(count + (design?.fixed?.length ?? 0), minimize);
  return { surrogate, sites: energy.sites, count, radii, reactivities, from, design, solid };
}

export async function openProblem(data: ProblemData, body: Body): Promise<Problem> {
  const { surrogate, sites, count, design = {}, from } = data;
  const { clearance, wallRepels, energyUnit, accuracy } = surrogate;
  const whole = await openSurrogate(surrogate, body);
  const fixed = (design.fixed ?? []).map((site) => (sites === 'surface' ? body.nearest(site).point : site));
  const [radii, reactivities] = [data.radii, data.reactivities].map((list) => forEachSite(list, fixed.length + count));
  const feasible = new FeasibleSet({
    ...{ ...design, body, sites, count, wallRepels, fixed },
    radii: (data.solid ?? wallRepels) ? radii : undefined,
  });
  return {
    ...{ body, sites, count, feasible, clearance, wallRepels, energyUnit, accuracy },
    ...{
      radii: radii?.slice(fixed.length),
      reactivities: reactivities?.slice(fixed.length),
      landmarks: from && [from],
    },
    ...(surrogate.hessianFree && { hessianFree: accuracy }),
    rotationAxes: feasible.keptAxes(surrogate.rotationAxes),
    objective: holdFixed(whole, fixed, count),
  };
}
