import { pointAt } from '../../../core/geometry/vector.ts';
import { accumulate, rescale } from '../../arrays.ts';
import { defineMethod } from '../../execution/method.ts';
import { energyScale, moveInBody, interchangeable, randomPlacement } from '../../space.ts';
import { matchSites, renumber } from './matching.ts';
import { Spread } from './spread.ts';

const PARTICLES = 30;
/** Less inertia than Clerc and Kennedy's 0.73: along its own axes the swarm can afford to gather sooner. */
const [INERTIA, ATTRACTION] = [0.5, 1.5];
/**
 * Velocities are stirred, either way, by up to this share of the leader's course over so many flights. Without it the
 * swarm gathers on the floor of a long valley, short of its end.
 */
const [STIRRING, COURSE] = [0.3, 20];
/** The swarm stops when this many flights have together gained less than `PROGRESS`, relative to the energy's scale. */
const [PATIENCE, PROGRESS] = [30, 3e-7];
const MOST_FLIGHTS = 1000;

interface Particle {
  readonly x: Float64Array;
  readonly velocity: Float64Array;
  best: { readonly x: Float64Array; readonly energy: number };
}

/**
 * A swarm whose particles are whole placements. It uses values alone. Each particle is drawn toward its own best
 * placement and the swarm's, with their sites numbered alike; a move that would leave the body is shortened.
 */
export const particleSwarm = defineMethod('particle-swarm', async ({ problem, start, landscape, step }) => {
  const { random } = start;
  const groups = interchangeable(problem);
  const fastest = 0.5 * landscape.spacing;
  const particles = Array.from({ length: PARTICLES }, (_, k): Particle => {
    const x = k === 0 ? start.x : randomPlacement(problem, random);
    return { x, velocity: x.map(() => (random() - 0.5) * fastest), best: { x: x.slice(), energy: Infinity } };
  });
  let leader = particles[0].best;
  /** The leader after each flight. */
  const record: Particle['best'][] = [];
  const spread = new Spread(start.x.length);
  const [way, normals] = [new Float64Array(start.x.length), new Float64Array(start.x.length)];
  const align = (x: Float64Array, ...others: Float64Array[]): void =>
    renumber(matchSites(leader.x, x, groups), x, ...others);
  const wayBetween = (from: Float64Array, to: Float64Array): Float64Array => {
    for (let i = 0; i < way.length; i++) way[i] = to[i] - from[i];
    return way;
  };

  const fly = ({ x, velocity, best }: Particle): void => {
    align(x, velocity);
    align(best.x);
    rescale(velocity, INERTIA, velocity);
    for (const goal of [best, leader]) spread.pull(velocity, ATTRACTION, wayBetween(x, goal.x), random);
    const earlier = record.at(-COURSE)?.x;
    if (earlier) {
      align(earlier);
      accumulate(velocity, STIRRING * (2 * random() - 1), wayBetween(earlier, leader.x));
    }
    for (let i = 0; i < x.length; i++) velocity[i] = Math.max(-fastest, Math.min(fastest, velocity[i]));
    for (let j = 0; j < problem.count; j++) {
      const to = moveInBody(problem, pointAt(x, j), pointAt(velocity, j));
      for (let a = 0; a < 3; a++) [velocity[3 * j + a], x[3 * j + a]] = [to[a] - x[3 * j + a], to[a]];
    }
  };

  for (let flight = 0; flight < MOST_FLIGHTS; flight++) {
    for (const particle of particles) {
      const { x } = particle;
      if (flight > 0) fly(particle);
      const allowed = !problem.feasible.isLimited || problem.feasible.restore(x, normals);
      const energy = allowed ? problem.objective.evaluate(x) : Infinity;
      if (energy < particle.best.energy) particle.best = { x: x.slice(), energy };
      if (energy < leader.energy) step((leader = particle.best));
      await landscape.pace();
    }
    if (flight > 0) spread.learn(particles.map(({ best }) => best.x));
    record.push(leader);
    const gain = record[flight - PATIENCE]?.energy - leader.energy;
    if (gain <= PROGRESS * energyScale(problem, leader.energy)) return 'stagnated';
  }
  return 'iteration-limit';
});
