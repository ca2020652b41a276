import { defineMethod, type MethodContext } from '../../execution/method.ts';
import { Point } from '../../local/point.ts';
import { Lbfgs } from '../../local/lbfgs.ts';
import { interchangeable } from '../../space.ts';
import { hopInChains } from './chains.ts';
import { melt, relocate, scatter, shake, spin, swap } from './moves.ts';
import { hopTolerance } from './tolerance.ts';

/** Up to this many sites one chain finds the best minimum. More form a lattice with defects, and have too many. */
const FEW_SITES = 100;
/** Of Metropolis's test, relative to the energy of one site. */
const TEMPERATURE = 3e-3;

/** A chain of moves, each followed by an L-BFGS descent. It ends after N/2 hops without a new best. */
async function hopAlone({ problem, start, landscape, step, minimum }: MethodContext): Promise<string> {
  const { random } = start;
  const moves = [relocate, relocate, shake, scatter, melt, problem.sites === 'volume' ? spin : relocate];
  if (interchangeable(problem).length > 1) moves.push(swap, swap, swap);
  const lbfgs = new Lbfgs(landscape);
  const tolerance = hopTolerance(problem);
  const current = await landscape.at(start.x);
  const trial = new Point(problem);
  step(current);
  if ((await lbfgs.descend(current, { tolerance, onStep: step })) === 'converged') minimum(current);
  if (current.energy === Infinity) return 'stalled';

  const opening = Math.min(6, Math.floor(problem.count / 8));
  let best = current.energy;
  for (let hop = 0, idle = 0; idle < problem.count / 2; hop++, idle++) {
    const scale = landscape.scale(current);
    trial.x.set(current.x);
    // Moves of every site choose a funnel, so they come first; the others search within it.
    const choice = hop < opening ? [shake, scatter] : moves;
    choice[Math.floor(choice.length * random())](problem, trial.x, random);
    // The test is drawn in advance, so that a hopeless descent can be given up early.
    const ceiling = current.energy - ((TEMPERATURE * scale) / problem.count) * Math.log(1 - random());
    const end = await lbfgs.descend(await landscape.at(trial.x, trial), { tolerance, ceiling, onStep: step });
    if (end === 'abandoned') continue;
    if (end === 'converged') minimum(trial);
    if (trial.energy <= ceiling) current.copy(trial);
    if (trial.energy < best - 1e4 * tolerance * scale) [best, idle] = [trial.energy, -1];
  }
  return 'stagnated';
}

export const basinHopping = defineMethod('basin-hopping', (context) =>
  (context.problem.count > FEW_SITES ? hopInChains : hopAlone)(context),
);
