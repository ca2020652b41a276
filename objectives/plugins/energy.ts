import type { Body } from '../../core/geometry/body.ts';
import type { Objective } from '../../core/objective.ts';
import type { Surrogate } from '../energy.ts';
import { openUserSurrogate, type UserSurrogate } from './user-energy.ts';

export { loadEnergy } from '../index.ts';
export const isUserModel = (model: Surrogate): model is UserSurrogate => model.kind === 'user';
export const openUserModel = (model: UserSurrogate, { body }: { body: Body }): Promise<Objective> =>
  openUserSurrogate(model, body);
