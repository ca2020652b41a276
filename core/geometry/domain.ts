import { InputError } from '../errors.ts';
import type { Body, Domain } from './body.ts';
import { type BodyData, describeBody } from './body-data.ts';
import { ChartedBody } from './charted-body.ts';
import type { Surface } from './surface.ts';

export type { BodyData };

class ChartedDomain extends ChartedBody implements Domain {
  constructor(readonly surface: Surface) {
    super(describeBody(surface));
  }
}

/** Makes a domain of any closed surface whose patches face outward. */
export function createDomain(surface: Surface): Domain {
  const domain = new ChartedDomain(surface);
  if (!(domain.volume > 0)) {
    throw new InputError(`${surface.name} encloses no volume: its patches must close, with ∂u × ∂v pointing outward.`);
  }
  return domain;
}

/** The body as data that can be posted to a worker. */
export function shareBody(domain: Domain): BodyData {
  return domain instanceof ChartedBody ? domain.data : describeBody(domain.surface);
}

export const openBody = (data: BodyData): Body => new ChartedBody(data);

/** The domain without its obstacles, which is all that the exterior problem sees. */
export function outerDomain(domain: Domain): Domain {
  const patches = domain.surface.patches.filter((patch) => !patch.obstacle);
  return patches.length === domain.surface.patches.length ? domain : createDomain({ ...domain.surface, patches });
}
