export { loadEnergy } from '../../objectives/plugins/energy.ts';
export { loadOptimizer } from '../../optimizers/load.ts';
export { defaultBudget, race } from './race/race.ts';
export { search, sweep } from './sweep.ts';
