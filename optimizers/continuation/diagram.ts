import type { Pace } from '../observe.ts';
import type { Found } from '../multistart/start.ts';
import type { Branches } from './branches.ts';
import { locate, type Change, type Locator } from './locate.ts';
import { follow, isSaddle, type Probe } from './probe.ts';
import { coincide, stateOf, type Member, type State } from './state.ts';

/** Transitions are located to this, or to this share of a tenth of the step if that is less. */
export const PRECISION = 1e-4;

export interface Family {
  readonly members: readonly Member[];
  readonly branches: Branches;
  /** For each member, the optimum of the full model. */
  readonly optima: readonly Found[];
  readonly tolerance: number;
  readonly pace: Pace;
  readonly probe: Locator['probe'];
}

export interface Diagram {
  readonly changes: readonly Change[];
  /** Each in the order of the parameter. */
  readonly chains: readonly (readonly State[])[];
}

const sameKind = (a: State, b: State): boolean => a.group.length === b.group.length && a.coplanar === b.coplanar;

/** Two that cannot be told apart are one, in which the optimum jumps. */
const merged = (changes: readonly Change[]): Change[] =>
  changes.reduce<Change[]>((kept, change) => {
    const last = kept.at(-1);
    if (!last || change.parameter - last.parameter > change.uncertainty + last.uncertainty) return [...kept, change];
    const half = (change.parameter - last.parameter) / 2;
    const uncertainty = half + Math.max(change.uncertainty, last.uncertainty);
    return [
      ...kept.slice(0, -1),
      { ...last, parameter: last.parameter + half, uncertainty, kind: 'branch', after: change.after },
    ];
  }, []);

/**
 * The optimum of member k as seen from a neighbour. Where the body gains a rotation, as an ellipsoid does when two
 * axes are equal, the optimum may point anywhere, and is turned to face the neighbour's.
 */
async function facing({ members, pace }: Family, best: readonly State[], k: number, from: number): Promise<State> {
  const [own, other] = [k, from].map((index) => members[index].problem.rotationAxes.length);
  if (own <= other) return best[k];
  const turned = await follow(members[k], best[from], pace);
  return coincide(turned, best[k]) ? { ...turned, energy: best[k].energy } : best[k];
}

/** Each end followed to the other on the surrogates; undefined if they are one branch of one kind. */
async function hintsFor(
  { members, pace }: Family,
  [i, k]: readonly number[],
  [low, high]: readonly State[],
): Promise<Probe[] | undefined> {
  const at = async (index: number): Promise<Probe> => ({
    below: await follow(members[index], low, pace),
    above: await follow(members[index], high, pace),
  });
  const hints = [await at(i), await at(k)];
  const isOne = hints.every(({ below, above }) => coincide(below, above) && isSaddle(below) === isSaddle(above));
  return isOne && sameKind(low, high) ? undefined : hints;
}

/** Locates each change of the optimum's kind that shows between two neighbouring values, and lists the branches. */
export async function drawUp(family: Family): Promise<Diagram> {
  const { members, branches, optima, tolerance, probe } = family;
  const best = members.map((member, k) => stateOf(member, optima[k], tolerance));
  /** For each optimum, the minimum of the surrogate that stands for it in a chain. */
  const twins: (State | undefined)[] = [];
  for (const [k, state] of best.entries()) twins.push(await branches.add(k, state));
  await branches.spread();
  const chains = branches.chains().map((chain) => chain.map((state) => best[twins.indexOf(state)] ?? state));

  const changes: Change[] = [];
  for (let k = 1, last: State | undefined; k < members.length; k++) {
    const ends = [await facing(family, best, k - 1, k), await facing(family, best, k, k - 1)] as const;
    // Two turned copies of one optimum: the neighbours on either side meet in it, and may still be different branches.
    if (last && last !== best[k - 1] && ends[0] !== best[k - 1]) {
      if (await hintsFor(family, [k - 2, k], [best[k - 2], best[k]]))
        changes.push({ parameter: last.parameter, uncertainty: 0, kind: 'branch', before: last, after: ends[0] });
    }
    last = ends[1];
    const hints = await hintsFor(family, [k - 1, k], ends);
    if (!hints) continue;
    const width = (PRECISION / 2) * Math.min(1, 10 * (ends[1].parameter - ends[0].parameter));
    const meet = (state: State, end: State): void => {
      const optimum = best.find(({ parameter }) => parameter === end.parameter);
      chains.find((chain) => optimum && chain.includes(optimum))?.push(state);
    };
    changes.push(...(await locate({ width, probe, meet }, ends, hints)));
  }
  return { changes: merged(changes), chains: chains.map((chain) => chain.sort((a, b) => a.parameter - b.parameter)) };
}
