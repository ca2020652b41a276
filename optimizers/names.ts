export const OPTIMIZERS = ['basin-hopping', 'multistart-newton', 'interior-point', 'particle-swarm'] as const;
/** For comparison: the general-purpose methods of optimization-js, and mere sampling. */
export const BASELINES = ['baseline-lbfgs', 'baseline-gradient-descent', 'baseline-powell', 'random'] as const;
export const DEFAULT_OPTIMIZER = 'basin-hopping';
