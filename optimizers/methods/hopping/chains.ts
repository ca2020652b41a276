import type { Random } from '../../../core/random.ts';
import type { MethodContext } from '../../execution/method.ts';
import { Lbfgs } from '../../local/lbfgs.ts';
import { hopTolerance } from './tolerance.ts';
import type { Point } from '../../local/point.ts';
import { Chain } from './chain.ts';
import { groupsOf } from './groups.ts';
import { jolt } from './moves.ts';

/**
 * The temperature is this share of what a jolt of `PROBE` spacings adds to one site's energy. The energy itself is no
 * guide: most of it is a mean field, the same for every lattice.
 */
const [WARMTH, PROBE] = [0.1, 0.1];
/** A jolt of this many spacings lets a placement leave a symmetry in which it is a saddle. */
const NUDGE = 0.01;
/** A chain's lowest placement is converged with no symmetry if it is within this many temperatures of the start's. */
const PROMISING = 3;

async function temperatureAt({ problem, start, landscape }: MethodContext, minimum: Point): Promise<number> {
  const x = minimum.x.slice();
  jolt(problem, x, PROBE, start.random);
  const rise = (await landscape.at(x)).energy - minimum.energy;
  return (WARMTH * (rise > 0 && rise < Infinity ? rise : PROBE ** 2 * landscape.scale(minimum))) / problem.count;
}

/** A chain that has had no turn, or else one that is low and has lately gained. */
function choose(chains: readonly Chain[], random: Random): Chain {
  const open = chains.filter(({ isVoid }) => !isVoid);
  const fresh = open.find(({ best, idle }) => best === Infinity && idle === 0);
  if (fresh) return fresh;
  open.sort((a, b) => a.hope - b.hope);
  let sum = 0;
  const sums = open.map(({ idle, freedom }, rank) => (sum += 1 / ((rank + 2) * (1 + idle / freedom) ** 2)));
  const wanted = sum * random();
  return open[sums.findIndex((value) => value >= wanted)];
}

/**
 * Basin hopping for many sites. The best minima are often symmetric, and a symmetry of order g leaves only N/g sites to
 * place, so each group of the problem has a chain. Two more have no symmetry: one goes on from the start's placement,
 * and one heals the best minimum of all. It ends after N turns without a new best.
 */
export async function hopInChains(context: MethodContext): Promise<string> {
  const { problem, start, landscape, step, minimum } = context;
  const lbfgs = new Lbfgs(landscape);
  const tolerance = hopTolerance(problem);
  const point = await landscape.at(start.x);
  const converge = async (): Promise<void> => {
    step(point);
    if ((await lbfgs.descend(point, { tolerance, onStep: step })) === 'converged') minimum(point);
  };
  await converge();
  if (point.energy === Infinity) return 'stalled';

  const shared = { ...context, temperature: await temperatureAt(context, point) };
  const [own, healer] = [new Chain(shared), new Chain(shared)];
  const chains = [...groupsOf(problem).map((group) => new Chain(shared, group)), own, healer];
  own.adopt(point);
  healer.adopt(point);
  for (let best = point.energy, idle = 0; idle < problem.count; idle++) {
    const chain = choose(chains, start.random);
    if (!(await chain.turn()) || chain.best > best + PROMISING * shared.temperature) continue;
    point.x.set(chain.current.x);
    if (chain !== own && chain !== healer) jolt(problem, point.x, NUDGE, start.random);
    await landscape.at(point.x, point);
    await converge();
    if (!(point.energy < best - 10 * tolerance * landscape.scale(point) - 0.01 * shared.temperature)) continue;
    [best, idle] = [point.energy, -1];
    healer.adopt(point);
  }
  return 'stagnated';
}
