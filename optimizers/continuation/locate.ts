import { sameShape, shapeDistance } from '../multistart/shape.ts';
import { isSaddle, type Probe } from './probe.ts';
import { coincide, type State } from './state.ts';

/** Where the optimum changes kind. */
export interface Change {
  readonly parameter: number;
  readonly uncertainty: number;
  readonly kind: 'symmetry' | 'branch';
  readonly before: State;
  readonly after: State;
}

export interface Locator {
  /** The bracket is narrowed to this. */
  readonly width: number;
  probe(parameter: number, ends: readonly [State, State]): Promise<Probe>;
  /** Told of the optimum at each value that is tried, and of the end that it continues. */
  meet(state: State, end: State): void;
}

/** A smooth function of the parameter that rises through zero at the transition. */
interface Reading {
  readonly parameter: number;
  readonly value: number;
  readonly error: number;
}

const MOST_PROBES = 40;
/** Between two values of a study, at most so many further kinds of optimum are looked into. */
const MOST_SPLITS = 3;

/** The end with more symmetries, if they differ. A continuous transition is where that one turns into a saddle. */
const moreSymmetric = ({ below, above }: Pick<Probe, 'below' | 'above'>): 'below' | 'above' | undefined =>
  below.group.length === above.group.length ? undefined : below.group.length > above.group.length ? 'below' : 'above';

/** Two minima side by side. Just past a continuous transition the symmetric one is a saddle that is barely one. */
function coexist(probe: Probe): boolean {
  const [{ below, above }, side] = [probe, moreSymmetric(probe)];
  const stability = side && probe[side].stability;
  const isClear = !stability || stability.value > stability.error;
  return isClear && !coincide(below, above) && !isSaddle(below) && !isSaddle(above);
}

/** Which end the optimum at a probe continues. */
function winner(probe: Probe, [low, high]: readonly [State, State]): 'below' | 'above' {
  const { below, above } = probe;
  const side = moreSymmetric(probe);
  if (side && (probe[side].stability?.value ?? 0) < 0) return side === 'below' ? 'above' : 'below';
  if (!coincide(below, above)) return below.energy < above.energy ? 'below' : 'above';
  if (side) return side;
  if (low.coplanar !== high.coplanar) return below.coplanar === low.coplanar ? 'below' : 'above';
  return shapeDistance(below.shape, low.shape) < shapeDistance(below.shape, high.shape) ? 'below' : 'above';
}

/** Between minima that coexist, the difference of their energies. Otherwise the curvature at the more symmetric one. */
function reading(probe: Probe, byEnergy: boolean): Reading | undefined {
  const { below, above } = probe;
  const [{ parameter }, side] = [below, moreSymmetric(probe)];
  if (byEnergy) {
    const value = below.energy - above.energy;
    return coincide(below, above) || !Number.isFinite(value)
      ? undefined
      : { parameter, value, error: below.error + above.error };
  }
  const stability = side && probe[side].stability;
  return (
    stability && { parameter, value: side === 'below' ? -stability.value : stability.value, error: stability.error }
  );
}

/** Inverse interpolation through the readings nearest to zero, and how far their errors could move that root. */
function root(readings: readonly Reading[]): { parameter: number; doubt: number } | undefined {
  const near = readings.toSorted((a, b) => Math.abs(a.value) - Math.abs(b.value)).slice(0, 3);
  if (near.length < 2) return undefined;
  const weight = (own: Reading): number =>
    near.reduce((product, other) => (other === own ? product : (product * other.value) / (other.value - own.value)), 1);
  const [first, last] = [near[0], near[near.length - 1]];
  return {
    parameter: near.reduce((sum, own) => sum + weight(own) * own.parameter, 0),
    doubt: first.error * Math.abs((last.parameter - first.parameter) / (last.value - first.value)) || 0,
  };
}

/**
 * Narrows the interval between two optima of different kinds, as Brent's method does: by interpolation while that
 * works, and by halving otherwise.
 * @param hints Probes on the surrogate, which only steer.
 */
export async function locate(
  locator: Locator,
  given: readonly [State, State],
  hints: readonly Probe[] = [],
  splits = MOST_SPLITS,
): Promise<Change[]> {
  const { width } = locator;
  const ends: [State, State] = [...given];
  const [probes, spans]: [Probe[], number[]] = [[], []];
  const isNested = moreSymmetric({ below: given[0], above: given[1] }) !== undefined;
  for (;;) {
    const [low, high] = ends.map(({ parameter }) => parameter);
    const byEnergy = probes.some(coexist) || (!isNested && hints.some(coexist));
    const isAlike = !isNested && ends[0].coplanar === ends[1].coplanar;
    if (isAlike && !probes.some(coexist) && probes.length > 0 && sameShape(ends[0].shape, ends[1].shape)) return [];
    const read = (all: readonly Probe[]): Reading[] => all.flatMap((probe) => reading(probe, byEnergy) ?? []);
    const guess = root(read(probes).length < 3 ? [...read(hints), ...read(probes)] : read(probes));
    const inside = guess && guess.parameter >= low - width && guess.parameter <= high + width ? guess : undefined;
    const doubt = probes.length > 1 ? (inside?.doubt ?? 0) : 0;
    if (high - low <= Math.max(width, doubt) || probes.length === MOST_PROBES) {
      // The more symmetric end never came near to being a saddle: the other has the symmetry too, and it was missed.
      if (isNested && !byEnergy && !inside && ends.some((end, k) => end === given[k])) return [];
      const parameter = inside ? Math.min(high, Math.max(low, inside.parameter)) : (low + high) / 2;
      const uncertainty = Math.max(parameter - low, high - parameter) + doubt;
      const kind = byEnergy || isAlike ? 'branch' : 'symmetry';
      return [{ parameter, uncertainty, kind, before: given[0], after: given[1] }];
    }

    const isSlow = spans.push(high - low) > 4 && high - low > spans[spans.length - 5] / 2;
    // A step no shorter than this lands beyond a root that is already known, and so closes the bracket.
    const margin = Math.min(0.8 * Math.max(width, doubt), (high - low) / 2);
    const trial =
      inside && !isSlow ? Math.min(high - margin, Math.max(low + margin, inside.parameter)) : (low + high) / 2;
    const probe = await locator.probe(trial, ends);
    if (probe.other && splits > 0) {
      const first = await locate(locator, [ends[0], probe.other], [], splits - 1);
      return [...first, ...(await locate(locator, [probe.other, ends[1]], [], splits - 1))];
    }
    probes.push(probe);
    const side = winner(probe, ends);
    const k = side === 'below' ? 0 : 1;
    // Just past a transition the sites have barely left their plane, so the end's word on that stands.
    ends[k] = isNested ? { ...probe[side], coplanar: given[k].coplanar } : probe[side];
    locator.meet(ends[k], given[k]);
  }
}
