import type { Body } from '../../../core/geometry/body.ts';
import type { Sites } from '../../../core/objective.ts';
import type { Surrogate } from '../../../objectives/energy.ts';
import { openSurrogate } from '../../../objectives/index.ts';
import type { Problem, Space } from '../../../optimizers/optimizer.ts';
import { siteRadii } from '../../../optimizers/space.ts';
import { isUserModel, openUserModel } from '../../../objectives/plugins/energy.ts';

/** With the body, all that a thread needs to search for one number of sites. */
export interface ProblemData {
  readonly model: Surrogate;
  readonly sites: Sites;
  readonly count: number;
  readonly radii?: readonly number[];
}

export async function openProblem({ model, sites, count, radii }: ProblemData, body: Body): Promise<Problem> {
  const user = isUserModel(model) ? model : undefined;
  const space: Space = {
    body,
    sites,
    count,
    radii: siteRadii(radii, count),
    clearance: model.clearance,
    wallRepels: !user,
    rotationAxes: (user ?? body).rotationAxes,
    energyUnit: user?.energyUnit ?? 1 / body.length,
  };
  const objective = user ? await openUserModel(user, space) : openSurrogate(model, body, count);
  return { ...space, objective, accuracy: model.accuracy };
}

/** The surrogate is the full model: a closed form, or a user's own function. */
export const isExact = ({ accuracy }: { readonly accuracy: number }): boolean => accuracy < 1e-12;
