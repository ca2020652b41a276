import type { Random } from '../../../core/random.ts';
import type { MethodContext } from '../../execution/method.ts';
import { Lbfgs } from '../../local/lbfgs.ts';
import type { Point } from '../../local/point.ts';
import { Chain, type Shared } from './chain.ts';
import { groupsOf } from './groups.ts';
import { jolt } from './moves.ts';
import { learnPairLaw } from './pair-law.ts';
import { hopTolerance } from './tolerance.ts';

/**
 * The temperature is this share of what a jolt of `PROBE` spacings adds to one site's energy. The energy itself is no
 * guide: most of it is a mean field, the same for every lattice.
 */
const [WARMTH, PROBE] = [0.1, 0.1];
/** A jolt of this many spacings lets a placement leave a symmetry in which it is a saddle. */
const NUDGE = 0.01;
/** A chain's lowest placement is converged with no symmetry if it is within this many temperatures of the start's. */
const PROMISING = 3;
/** A minimum is a new best if it is lower by this many temperatures. */
const NEWS = 0.01;
/** A start of this many sites ends after N turns without a new best, and a larger one waits longer in proportion. */
const PATIENT_SITES = 150;
/** A pair law makes a turn about this many times cheaper, and a start that much more patient. */
const CHEAPER = 4;

/** What a start learns from its first descent, and from a jolt of the minimum. */
async function survey(context: MethodContext, minimum: Point): Promise<Shared> {
  const { problem, start, landscape } = context;
  const x = minimum.x.slice();
  jolt(problem, x, PROBE, start.random);
  const jolted = await landscape.at(x);
  const rise = jolted.energy - minimum.energy;
  const heat = WARMTH * (rise > 0 && rise < Infinity ? rise : PROBE ** 2 * landscape.scale(minimum));
  const law = minimum.touching.length === 0 ? learnPairLaw(problem, minimum, jolted) : undefined;
  return { ...context, temperature: heat / problem.count, law, best: minimum.energy, pattern: minimum.x.slice() };
}

function choose(chains: readonly Chain[], random: Random): Chain {
  let sum = 0;
  const sums = chains.map(({ claim }) => (sum += claim));
  const wanted = sum * (1 - random());
  return chains[sums.findIndex((value) => value >= wanted)];
}

/**
 * Basin hopping for many sites. The best minima are often symmetric, and a symmetry of order g leaves only N/g sites to
 * place, so each group of the problem has a chain. One more draws lattices. Two have no symmetry: one goes on from the
 * start's placement or a lower lattice, and one heals the best minimum of all.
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

  const shared = await survey(context, point);
  const [lattices, own, healer] = [new Chain(shared, 'lattices'), new Chain(shared), new Chain(shared)];
  const chains = [lattices, ...groupsOf(problem).map((group) => new Chain(shared, group)), own, healer];
  own.adopt(point);
  healer.adopt(point);
  const patience = ((shared.law ? CHEAPER : 1) * problem.count ** 2) / PATIENT_SITES;
  for (let idle = 0; idle < patience; idle++) {
    const chain = choose(chains, start.random);
    if (!(await chain.turn())) continue;
    if (chain === lattices && chain.best < own.best) own.adopt(chain.current);
    if (chain.best > shared.best + PROMISING * shared.temperature) continue;
    point.x.set(chain.current.x);
    if (chain.source) jolt(problem, point.x, NUDGE, start.random);
    await landscape.at(point.x, point);
    await converge();
    if (!(point.energy < shared.best - NEWS * shared.temperature)) continue;
    [shared.best, idle] = [point.energy, -1];
    shared.pattern.set(point.x);
    healer.adopt(point);
  }
  return 'stagnated';
}
