import { munkres } from 'munkres';
import { pointAt } from '../../core/geometry/vector.ts';
import { defineMethod } from '../execution/method.ts';
import { energyScale, moveInBody, interchangeable, randomPlacement } from '../space.ts';

const PARTICLES = 16;
/** Clerc and Kennedy's constriction coefficients. */
const INERTIA = 0.7298;
const ATTRACTION = 1.49618;
/** The swarm stops when this many flights have together gained less than `PROGRESS`, relative to the energy's scale. */
const PATIENCE = 20;
const PROGRESS = 1e-5;
const MOST_FLIGHTS = 400;

/** `target` with the sites of each group relabelled so that they lie, in the least-squares sense, nearest to x's. */
export function matchSites(x: Float64Array, target: Float64Array, groups: readonly number[][]): Float64Array {
  const matched = new Float64Array(x.length);
  const squared = (i: number, j: number): number =>
    (x[3 * i] - target[3 * j]) ** 2 + (x[3 * i + 1] - target[3 * j + 1]) ** 2 + (x[3 * i + 2] - target[3 * j + 2]) ** 2;
  for (const group of groups) {
    const costs = group.map((i) => group.map((j) => squared(i, j)));
    // Once a swarm has gathered, every site has a nearest partner of its own, and that is the best assignment.
    const nearest = costs.map((row) => row.indexOf(Math.min(...row)));
    const pairs = new Set(nearest).size === group.length ? nearest.entries() : munkres(costs);
    for (const [i, j] of pairs) for (let a = 0; a < 3; a++) matched[3 * group[i] + a] = target[3 * group[j] + a];
  }
  return matched;
}

/**
 * A swarm whose particles are whole placements. It uses values alone. Each particle is drawn toward its own best
 * placement and the swarm's, after matching their sites to its own; a move that would leave the body is shortened.
 */
export const particleSwarm = defineMethod('particle-swarm', async ({ problem, start, landscape, step }) => {
  const { random } = start;
  const groups = interchangeable(problem);
  const fastest = 0.5 * landscape.spacing;
  let leader: { x: Float64Array; energy: number } = { x: start.x.slice(), energy: Infinity };
  const particles = Array.from({ length: PARTICLES }, (_, k) => {
    const x = k === 0 ? start.x : randomPlacement(problem, random);
    return { x, velocity: x.map(() => (random() - 0.5) * fastest), best: { x: x.slice(), energy: Infinity } };
  });

  const normals = new Float64Array(start.x.length);
  const record: number[] = [];
  for (let flight = 0; flight < MOST_FLIGHTS; flight++) {
    for (const particle of particles) {
      const { x, velocity } = particle;
      if (flight > 0) {
        const [own, shared] = [particle.best, leader].map((best) => matchSites(x, best.x, groups));
        for (let i = 0; i < x.length; i++) {
          const pull = ATTRACTION * (random() * (own[i] - x[i]) + random() * (shared[i] - x[i]));
          velocity[i] = Math.max(-fastest, Math.min(fastest, INERTIA * velocity[i] + pull));
        }
        for (let j = 0; j < problem.count; j++) {
          const to = moveInBody(problem, pointAt(x, j), pointAt(velocity, j));
          for (let a = 0; a < 3; a++) velocity[3 * j + a] = to[a] - x[3 * j + a];
          x.set(to, 3 * j);
        }
      }
      const allowed = !problem.feasible.isLimited || problem.feasible.restore(x, normals);
      const energy = allowed ? problem.objective.evaluate(x) : Infinity;
      if (energy < particle.best.energy) particle.best = { x: x.slice(), energy };
      if (energy < leader.energy) step((leader = particle.best));
      await landscape.pace();
    }
    record.push(leader.energy);
    if (record[flight - PATIENCE] - leader.energy <= PROGRESS * energyScale(problem, leader.energy)) return 'stagnated';
  }
  return 'iteration-limit';
});
