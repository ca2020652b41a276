import { defineMethod } from '../execution/method.ts';
import { Point } from '../local/landscape.ts';
import { Lbfgs } from '../local/lbfgs.ts';
import { SEARCH_TOLERANCE } from '../local/minimise.ts';
import { interchangeable } from '../space.ts';
import { relocate, shake, swap, twist, type Move } from './moves.ts';

const ALL: Record<string, Move> = { r: relocate, s: shake, t: twist };

/** Hops without a new best after which a chain ends. */
const patience = (count: number): number => Math.ceil(Number(process.env.PAT ?? 0.5) * count);

export const basinHopping = defineMethod('basin-hopping', async ({ problem, start, landscape, step, minimum }) => {
  const { random } = start;
  const moves = [...(process.env.MOVES ?? 'rrs')].map((c) => ALL[c]);
  if (interchangeable(problem).length > 1) moves.push(swap, swap, swap);
  const lbfgs = new Lbfgs(landscape);
  const tolerance = 0.01 * SEARCH_TOLERANCE;
  const current = await landscape.at(start.x);
  const trial = new Point(problem);
  step(current);
  if ((await lbfgs.descend(current, { tolerance, onStep: step })) === 'converged') minimum(current);
  if (current.energy === Infinity) return 'stalled';

  let best = current.energy;
  for (let idle = 0; idle < patience(problem.count); idle++) {
    const scale = landscape.scale(current);
    trial.x.set(current.x);
    moves[Math.floor(moves.length * random())](problem, trial.x, random);
    // Metropolis's test, drawn in advance so that a hopeless descent can be given up early.
    const temperature = (Number(process.env.TEMP ?? 1e-3) * scale) / problem.count;
    const ceiling = current.energy - temperature * Math.log(1 - random());
    const end = await lbfgs.descend(await landscape.at(trial.x, trial), { tolerance, ceiling, onStep: step });
    if (end === 'abandoned') continue;
    if (end === 'converged') minimum(trial);
    if (trial.energy <= ceiling) current.copy(trial);
    if (trial.energy < best - 100 * SEARCH_TOLERANCE * scale) [best, idle] = [trial.energy, -1];
  }
  return 'stagnated';
});
