import { InputError } from '../../core/errors.ts';
import { noCounts } from '../execution/meter.ts';
import type { Pace } from '../observe.ts';
import { SEARCH_TOLERANCE } from '../local/minimise.ts';
import { onFullModel, type Polisher } from '../multistart/polish.ts';
import { carried, descend, stability, type Descent, type Stability } from './follow.ts';
import { stateOf, type Member, type State } from './state.ts';

/** A state followed to another value with its symmetries held, where it may be a saddle. */
export interface Followed extends State {
  /** Absent if it has no symmetry to lose. */
  readonly stability?: Stability;
}

/** The optima from either side of a transition, at one value between them. */
export interface Probe {
  readonly below: Followed;
  readonly above: Followed;
  /** What the lower of the two falls to, if it is a saddle there. */
  readonly other?: State;
}

export const isSaddle = ({ stability }: Followed): boolean => !!stability && stability.value < -stability.error;

async function onModel(member: Member, polisher: Polisher, x: ArrayLike<number>): Promise<Descent> {
  const footing = await onFullModel(polisher, member.problem, x, noCounts(), true);
  if (!('refusal' in footing)) return footing;
  throw new InputError(`The optimum could not be followed to the value ${member.parameter}. ${footing.refusal}`);
}

/** On the surrogate, and then on the full model if there is a polisher. */
export async function follow(member: Member, from: State, pace: Pace, polisher?: Polisher): Promise<Followed> {
  const [{ problem }, { group }] = [member, from];
  let descent = await carried(problem, from, pace, group);
  await descend(descent, group);
  if (polisher) await descend((descent = await onModel(member, polisher, descent.point.x)), group);
  const accuracy = polisher?.tolerance ?? Math.max(problem.accuracy, 10 * SEARCH_TOLERANCE);
  const state = stateOf(member, descent.point, accuracy, group);
  return group.length > 1 && state.energy < Infinity
    ? { ...state, stability: await stability(problem, descent, group) }
    : state;
}

export async function probe(member: Member, polisher: Polisher, ends: readonly [State, State]): Promise<Probe> {
  const below = await follow(member, ends[0], polisher.pace, polisher);
  const above = await follow(member, ends[1], polisher.pace, polisher);
  const lowest = Math.min(below.energy, above.energy) + below.error + above.error;
  const contenders = [below, above].filter(({ energy }) => energy <= lowest);
  if (!contenders.every(isSaddle)) return { below, above };
  const descent = await onModel(member, polisher, contenders[0].x);
  await descend(descent);
  return { below, above, other: stateOf(member, descent.point, polisher.tolerance) };
}
