import { distance, pointAt, scale, subtract, toPoints, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Objective } from '../../../core/objective.ts';
import { gaussian, type Random } from '../../../core/random.ts';
import type { Problem, Space } from '../../optimizer.ts';
import { moveInBody, interchangeable, randomPlacement, randomSite, spacing, turn } from '../../space.ts';

/** Changes a placement in place, and keeps it in the body. The evaluation that follows restores any constraint. */
export type Move = (problem: Problem, x: Float64Array, random: Random) => void;

export const pick = (length: number, random: Random): number => Math.floor(length * random());
export const normalVector = (random: Random): Vec3 => [gaussian(random), gaussian(random), gaussian(random)];
const ranked = (values: ArrayLike<number>): number[] =>
  Array.from(values, (_, k) => k).sort((a, b) => values[a] - values[b] || a - b);

/** Σ 1/r⁴ over the other sites: stands in for the energies of an objective that cannot split itself by site. */
function crowding(x: Float64Array, place: Vec3): number {
  let sum = 0;
  for (let i = 0; i < x.length; i += 3) {
    const squared = (x[i] - place[0]) ** 2 + (x[i + 1] - place[1]) ** 2 + (x[i + 2] - place[2]) ** 2;
    if (squared > 0) sum += 1 / (squared * squared);
  }
  return sum;
}

/** Indices of the sites, from the one that adds most to the energy for its weight. */
export function worstSites({ radii }: Space, objective: Partial<Objective>, x: Float64Array): number[] {
  const energies =
    objective.removalEnergies?.(x).map((energy, j) => energy / (radii?.[j] ?? 1)) ??
    Array.from({ length: x.length / 3 }, (_, j) => crowding(x, pointAt(x, j)));
  return ranked(energies).reverse();
}

/** Of `tries` random places, the one where a further site would add least. */
export function bestVacancy(
  space: Space,
  objective: Partial<Objective>,
  x: Float64Array,
  tries: number,
  random: Random,
): Vec3 {
  const places = Array.from({ length: tries }, () => randomSite(space, random));
  return places[ranked(objective.insertionEnergies?.(x, places) ?? places.map((place) => crowding(x, place)))[0]];
}

/** Moves a badly placed site to a good vacancy. Neither is always the extreme one, or the move would repeat itself. */
export const relocate: Move = (problem, x, random) => {
  const { count, objective } = problem;
  const site = worstSites(problem, objective, x)[Math.floor(count * random() ** 2)];
  x.set(bestVacancy(problem, objective, x, Math.ceil(2 * count * random()) + 1, random), 3 * site);
};

/** Moves every site at random, by about so many spacings in each direction. */
export function jolt(space: Space, x: Float64Array, spacings: number, random: Random): void {
  const size = spacing(space) * spacings;
  for (let j = 0; j < space.count; j++) {
    x.set(moveInBody(space, pointAt(x, j), scale(normalVector(random), size)), 3 * j);
  }
}

export const shake: Move = (problem, x, random) => jolt(problem, x, 0.25 + 0.3 * random(), random);

/** Begins afresh: the one way out of a funnel that the other moves only explore. */
export const scatter: Move = (problem, x, random) => x.set(randomPlacement(problem, random));

/** Turns the sites under the outermost shell. Shells slide over each other almost freely, through many minima. */
export const spin: Move = (problem, x, random) => {
  const { body } = problem;
  const depths = toPoints(x).map((site) => -body.signedDistance(site));
  const crust = Math.min(...depths) + 0.4 * spacing(problem);
  if (depths.filter((depth) => depth > crust).length < 2) return shake(problem, x, random);
  const [axis, angle] = [unit(normalVector(random)), 2 * Math.PI * random()];
  toPoints(x).forEach((site, j) => {
    if (depths[j] <= crust) return;
    x.set(moveInBody(problem, site, subtract(turn(site, body.centre, axis, angle), site)), 3 * j);
  });
};

/** Jolts the neighbourhood of one site, hard. */
export const melt: Move = (problem, x, random) => {
  const size = spacing(problem);
  const middle = pointAt(x, pick(problem.count, random));
  const reach = size * (1 + random());
  toPoints(x).forEach((site, j) => {
    if (distance(site, middle) < reach)
      x.set(moveInBody(problem, site, scale(normalVector(random), 0.4 * size)), 3 * j);
  });
};

/** Exchanges two sites of different radii. */
export const swap: Move = (problem, x, random) => {
  const groups = interchangeable(problem);
  const [first] = groups.splice(pick(groups.length, random), 1);
  const others = groups.flat();
  const [i, j] = [first[pick(first.length, random)], others[pick(others.length, random)]];
  const site = pointAt(x, i);
  x.set(pointAt(x, j), 3 * i);
  x.set(site, 3 * j);
};

/** A placement of `space.count` sites from one with more or fewer: the worst sites go, or the best vacancies fill. */
export function resize(
  space: Space,
  objectiveFor: (count: number) => Partial<Objective>,
  from: Float64Array,
  random: Random,
): Float64Array {
  let x = from;
  while (x.length !== 3 * space.count) {
    const count = x.length / 3;
    // Many changes at once need only be rough, and rough is much cheaper.
    const objective = Math.abs(count - space.count) > 4 ? {} : objectiveFor(count);
    if (count < space.count)
      x = Float64Array.from([...x, ...bestVacancy(space, objective, x, 20 + Math.min(count, 100), random)]);
    else {
      const site = worstSites({ ...space, radii: undefined }, objective, x)[Math.floor(count * random() ** 3)];
      x = x.filter((_, i) => Math.floor(i / 3) !== site);
    }
  }
  return x;
}
