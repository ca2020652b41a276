export const OPTIMIZERS = ['basin-hopping', 'multistart-newton', 'interior-point', 'particle-swarm'] as const;
/** The general-purpose methods of optimization-js, for comparison. */
export const BASELINES = ['baseline-lbfgs', 'baseline-gradient-descent', 'baseline-powell'] as const;
export const DEFAULT_OPTIMIZER = 'basin-hopping';
