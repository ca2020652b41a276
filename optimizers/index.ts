import { baseline } from './methods/baselines.ts';
import { basinHopping } from './methods/hopping/basin-hopping.ts';
import { interiorPoint } from './methods/interior-point.ts';
import { multistartNewton } from './methods/multistart-newton.ts';
import { particleSwarm } from './methods/swarm/particle-swarm.ts';
import { BASELINES } from './names.ts';
import type { Optimizer } from './optimizer.ts';

const BUILT_IN = [basinHopping, multistartNewton, interiorPoint, particleSwarm, ...BASELINES.map(baseline)];

export const builtInOptimizer = (name: string): Optimizer | undefined =>
  BUILT_IN.find((optimizer) => optimizer.name === name);
