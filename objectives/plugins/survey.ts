import { InputError } from '../../core/errors.ts';
import { addScaled, cross, distance, dot, flatten, subtract, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Objective } from '../../core/objective.ts';
import { createRandom, type Random } from '../../core/random.ts';
import type { UserObjective } from './definition.ts';
import { differenceGradient } from './differences.ts';
import { evenGap, projectGradient, type Layout } from './layout.ts';

/** Placements that are measured, and drawn to find them. One serves from `MANY_SITES` on, being an average itself. */
const [SAMPLES, DRAWS, MANY_SITES] = [5, 1000, 100];
/** A close pair would set the scale by itself, so a site nearer than this share of the spacing is drawn a few times more. */
const [CLOSE_PAIR, REDRAWS] = [0.55, 8];
/** The unit of energy is the change when every site of a random placement moves downhill by this share of the spacing. */
const UNIT_MOVE = 0.1;
/** Differences take 6N values, too many beyond this. */
const MOST_CHECKED_SITES = 200;
/** A gradient is wrong if it is off by this share, beyond the rounding that differences of the energy carry. */
const [DISAGREEMENT, DIFFERENCE_NOISE] = [1e-3, 1e-8];
/** A rotation keeps the energy if it changes by less than this share of the unit, and of itself. */
const [INVARIANCE, INVARIANCE_NOISE] = [1e-9, 1e-12];

export interface Sample {
  readonly x: Float64Array;
  readonly energy: number;
  readonly gradient: Float64Array;
}

const size = (vector: Float64Array): number => Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));

function scatter(layout: Layout, random: Random, depth: number): Float64Array {
  const { body, sites, count } = layout;
  const [points, close] = [new Array<Vec3>(), CLOSE_PAIR * evenGap(layout)];
  for (let redraws = 0; points.length < count;) {
    const point = sites === 'volume' ? body.sample(random, depth) : body.sampleWall(random);
    if (redraws++ < REDRAWS && points.some((other) => distance(point, other) < close)) continue;
    points.push(point);
    redraws = 0;
  }
  return flatten(points);
}

/** A few random placements, `depth` from the wall, at which the objective is finite. */
export function drawSamples(objective: UserObjective, source: string, layout: Layout, depth: number): Sample[] {
  const random = createRandom('survey', layout.count);
  const samples: Sample[] = [];
  for (let draw = 0; draw < DRAWS && samples.length < (layout.count > MANY_SITES ? 1 : SAMPLES); draw++) {
    const [x, gradient] = [scatter(layout, random, depth), new Float64Array(3 * layout.count)];
    const energy = objective.evaluate(x, gradient);
    projectGradient(layout, x, gradient);
    if (energy < Infinity) samples.push({ x, energy, gradient });
  }
  if (samples.length > 0) return samples;
  throw new InputError(
    `The objective ${source} was Infinity at ${DRAWS} random placements.${objective.excuse() || ' Use a finite penalty instead.'}`,
  );
}

/** Refuses a user's gradient that disagrees with differences at every sample. One alone may lie on a kink. */
export function checkGradient(objective: Objective, source: string, layout: Layout, samples: readonly Sample[]): void {
  const disagrees = ({ x, energy, gradient }: Sample): boolean => {
    const differences = new Float64Array(x.length);
    differenceGradient(layout, (at) => objective.evaluate(at), x, energy, differences);
    const noise = (DIFFERENCE_NOISE * Math.abs(energy)) / evenGap(layout);
    return size(differences.map((value, i) => value - gradient[i])) > DISAGREEMENT * size(differences) + noise;
  };
  if (layout.count > MOST_CHECKED_SITES || !samples.every(disagrees)) return;
  throw new InputError(
    `The gradient of the objective ${source} disagrees with differences of its energy. Mend it, or leave it out.`,
  );
}

/** What a small move changes in the energy of a random placement. */
export function energyUnitOf(layout: Layout, samples: readonly Sample[]): number {
  const slopes = samples.map(({ gradient }) => size(gradient)).sort((a, b) => a - b);
  return (UNIT_MOVE * slopes[slopes.length >> 1] * evenGap(layout)) / Math.sqrt(layout.count) || 1;
}

/** Those of the body's rotations that keep the energy. */
export function keptAxes(
  objective: Objective,
  { body }: Layout,
  samples: readonly Sample[],
  energyUnit: number,
): Vec3[] {
  const { centre, rotationAxes } = body;
  // One radian is no rational share of a turn, so no finite symmetry can pass for a continuous one.
  const turned = (site: Vec3, axis: Vec3): Vec3 => {
    const foot = addScaled(centre, dot(subtract(site, centre), axis), axis);
    const arm = subtract(site, foot);
    return addScaled(addScaled(foot, Math.cos(1), arm), Math.sin(1), cross(axis, arm));
  };
  const keeps = (axis: Vec3): boolean =>
    samples.every(({ x }) => {
      const energy = objective.evaluate(x);
      const change = objective.evaluate(flatten(toPoints(x).map((site) => turned(site, axis)))) - energy;
      return energy < Infinity && Math.abs(change) <= INVARIANCE * energyUnit + INVARIANCE_NOISE * Math.abs(energy);
    });
  return rotationAxes.filter(keeps);
}
