export { loadEnergy } from './plugins/energy.ts';
export { loadOptimizer } from './plugins/optimizer.ts';
export { defaultBudget, race } from './race/race.ts';
export { search, sweep } from './sweep.ts';
