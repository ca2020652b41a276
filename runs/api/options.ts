import type { Domain } from '../../core/geometry/body.ts';
import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { DomainDefinition, FileOptions } from '../../geometries/index.ts';
import type { ObjectiveSpec } from '../../objectives/index.ts';
import type { OptimizerSpec } from '../../optimizers/optimizer.ts';
import type { Listening } from './events.ts';

/** `'torus:1,0.4'`, the path of a mesh or a module, a definition, or a domain that is already loaded. */
export type DomainSpec = string | DomainDefinition | Domain;

/** The points themselves, or the path of a CSV, TSV, text or JSON file. */
export type PointsSpec = string | readonly Vec3[];

/** None of these changes a result. */
export interface ResourceOptions extends Listening {
  /** Threads. Default: every core, or those that Slurm allocated. */
  readonly workers?: number;
  /** Gigabytes. A solve that needs more is refused before it starts. */
  readonly maxMemory?: number;
  /** `false` neither reads nor writes stored solver set-ups. A path keeps them there, not in the user's cache folder. */
  readonly cache?: boolean | string;
}

export interface OutputOptions extends ResourceOptions {
  /** The folder to write, or `true` for a new one under results/. By default nothing is written. */
  readonly out?: string | true;
}

export interface DomainOptions extends OutputOptions, Pick<FileOptions, 'piece' | 'voxel' | 'repair'> {
  /** The voxel values that make up the body. */
  readonly label?: number | readonly number[];
  readonly domain: DomainSpec;
  /** Accuracy wanted, relative to max(|value|, V^(−1/3)). Default 1e-8 on smooth domains and 1e-3 on meshes. */
  readonly tolerance?: number;
}

export interface ObjectiveOptions extends DomainOptions {
  /** `capture` (the default), `escape`, `receptors`, the path of a module, or the definition itself. */
  readonly objective?: ObjectiveSpec;
  /** One for all sites, or one each. Adds the mean time (or the capacitance) and the shares to the result. */
  readonly radius?: number | readonly number[] | 'column';
  /** Default 1. */
  readonly diffusivity?: number;
  /** κ, in length per time, for sites that absorb in part: one for all, or one each. Default Infinity. */
  readonly reactivity?: number | readonly number[];
  /** A release point. Adds `meanTimeFrom` and `sharesFrom`. */
  readonly from?: Vec3;
}

export interface PointsOptions {
  /** Which columns of a points file are x, y and z, by name or by number from 1. */
  readonly columns?: readonly (string | number)[];
}

export interface SearchOptions extends ObjectiveOptions, PointsOptions {
  /** Default `energy`. `time` needs a radius; for receptors it maximises the capacitance. */
  readonly minimize?: 'energy' | 'time';
  /** Sites that stay put. They come first in `points` and in lists of radii; `traps` counts the others. */
  readonly fixed?: PointsSpec;
  /** Where free sites may be: a condition such as `'z > 0.2'` or, for windows, the name of a part of the wall. */
  readonly within?: string;
  /** The least distance from a free site's centre to any other. */
  readonly minDistance?: number;
  /** Default 1. */
  readonly seed?: number;
  /** Seconds of searching; the set-up and the polish come on top. The result then depends on the machine's speed. */
  readonly timeLimit?: number;
}

export interface OptimizeOptions extends SearchOptions {
  /** May be left out if `start` is given. */
  readonly traps?: number;
  /** A built-in name, the path of a module, or the definition itself. */
  readonly optimizer?: OptimizerSpec;
  /** By default the search goes on until its best minimum has been found often enough. */
  readonly starts?: number;
  /** Where the first start begins. */
  readonly start?: PointsSpec;
  /** Polishes the best minima on the exact time of `solve`, which the result then holds. */
  readonly finiteSize?: boolean;
}

export interface StudyOptions extends SearchOptions {
  /** The values of N: a list, or text such as `'1..12'` or `'10,20,50'`. */
  readonly traps: number | readonly number[] | string;
  readonly optimizer?: OptimizerSpec;
  readonly finiteSize?: OptimizeOptions['finiteSize'];
  /** A number of the domain to sweep: text such as `'c=0.6..0.9..0.1'`, or its name and values. */
  readonly vary?: string | { readonly name: string; readonly values: readonly number[] };
  /** Random starts for each N. Those drawn from the neighbouring N come on top. */
  readonly starts?: number;
}

export interface CompareOptions extends SearchOptions {
  readonly traps: number;
  /** Default: every built-in optimiser and baseline. */
  readonly optimizers?: readonly OptimizerSpec[];
  /** Runs of each optimiser. Default 20. */
  readonly seeds?: number;
  /** What each run may spend, in evaluations. The default grows with `traps`. */
  readonly budget?: number;
  /** The most starts in each run. By default an optimiser is started again until the budget is spent. */
  readonly starts?: number;
}

export interface EnergyOptions extends ObjectiveOptions, PointsOptions {
  readonly points: PointsSpec;
}

export interface GreenOptions extends DomainOptions, PointsOptions {
  readonly source: Vec3;
  /** Default `interior`. */
  readonly side?: Side;
  /** Moves the source to the nearest point of the wall. */
  readonly onSurface?: boolean;
  readonly targets?: PointsSpec;
}

export interface MapOptions extends DomainOptions {
  /** Default 1e-6 on a body of revolution, and 1e-5 on any other. */
  readonly tolerance?: number;
  /** Default `interior`. */
  readonly side?: Side;
  /** Maps the whole self term of a window of this radius, which does not depend on the unit of length. */
  readonly radius?: number;
}

/** A folder cannot hold an object that was given to the library, so a run that used any needs them again. */
export interface ReopenOptions extends ResourceOptions {
  readonly domain?: DomainSpec;
  readonly objective?: ObjectiveSpec;
  /** Those of the run's optimisers that were objects, in their order. */
  readonly optimizers?: readonly OptimizerSpec[];
}

export interface ReportOptions extends ReopenOptions {
  /** From where the figures show the body: `x`, `y`, `z`, `long`, `middle` or `short`, perhaps with a minus, or a direction. */
  readonly view?: string | Vec3;
}
