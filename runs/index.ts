export { energy } from './commands/energy.ts';
export { green, type GreenResult } from './commands/green.ts';
export { inspect, type InspectResult } from './commands/inspect.ts';
export { map } from './commands/map.ts';
export { report, type ReportResult } from './commands/report.ts';
export { resume } from './commands/resume.ts';
export { compare, optimize, study } from './commands/searches.ts';
export { simulate } from './commands/simulate.ts';
export type { PathsOptions, PathsResult, SimulateOptions, SimulateResult } from './api/simulate.ts';
export { solve } from './commands/solve.ts';
export { merge, type MergeOptions } from './commands/shards/merge.ts';
export { runShard, type ShardOptions } from './commands/shards/shard.ts';
export { submitToSlurm, type SlurmOptions, type Submission } from './commands/shards/slurm.ts';
export { observe, type ResultEvent, type RunEvent } from './api/events.ts';
export { Interrupted } from './api/errors.ts';
export { InputError } from '../core/errors.ts';

export type {
  CompareOptions,
  DomainOptions as InspectOptions,
  DomainSpec,
  EnergyOptions,
  GreenOptions,
  MapOptions,
  OptimizeOptions,
  ReopenOptions,
  ReportOptions,
  StudyOptions,
} from './api/options.ts';
export type {
  CompareResult,
  Contestant,
  EnergyResult,
  MapResult,
  Minimum,
  OptimizeResult,
  Placement,
  RunResult,
  ShardResult,
  StudyResult,
  Transition,
} from './api/results.ts';

export type { SolveOptions, SolveResult } from './api/solve.ts';

export { createDomain } from '../core/geometry/domain.ts';
export { loadDomain, type DomainDefinition, type DomainSummary } from '../geometries/index.ts';
export type { Body, Domain } from '../core/geometry/body.ts';
export type { Patch, Surface, Symmetry } from '../core/geometry/surface.ts';
export type { Vec3 } from '../core/geometry/vector.ts';

export type { OptimizerDefinition, OptimizerEvent, Problem, Start } from '../optimizers/optimizer.ts';
export type { CaptureValues, ObjectiveContext, ObjectiveDefinition } from '../objectives/index.ts';
