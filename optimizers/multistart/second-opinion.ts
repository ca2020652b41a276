import type { Pace } from '../observe.ts';
import { Landscape } from '../local/landscape.ts';
import { Lbfgs } from '../local/lbfgs.ts';
import { costOf, Halt, meter, noCounts } from '../execution/meter.ts';
import { createRandom } from '../../core/random.ts';
import { relocate } from '../methods/hopping/moves.ts';
import type { Problem } from '../optimizer.ts';
import { randomPlacement } from '../space.ts';

/** The descents need only tell a per cent from nothing. */
const TOLERANCE = 1e-5;

/**
 * How far another objective falls below its value at the first of the `known` placements, in a short search: descents
 * from each of them, and then from moves of the best and from random placements in turn.
 */
export async function furtherGain(
  problem: Problem,
  known: readonly (readonly number[])[],
  budget: number,
  pace: Pace,
): Promise<{ value: number; gain: number }> {
  const [counts, random] = [noCounts(), createRandom('second opinion')];
  const landscape = new Landscape(problem, meter(problem.objective, problem.count, counts, { budget }), pace);
  const lbfgs = new Lbfgs(landscape);
  const first = await landscape.at(Float64Array.from(known[0]));
  let best = { x: first.x, energy: first.energy };
  const onStep = ({ x, energy }: typeof best): void => void (energy < best.energy && (best = { x: x.slice(), energy }));
  try {
    for (let k = 0; k < budget && costOf(counts, problem.count) < budget; k++) {
      const x = k >= known.length && k % 2 ? randomPlacement(problem, random) : Float64Array.from(known[k] ?? best.x);
      if (k >= known.length && k % 2 === 0) relocate(problem, x, random);
      await lbfgs.descend(await landscape.at(x), { tolerance: TOLERANCE, ceiling: best.energy, onStep });
    }
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
  }
  return { value: first.energy, gain: first.energy - best.energy };
}
