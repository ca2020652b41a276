import type { Vec3 } from '../../core/geometry/vector.ts';
import type { Side } from '../../core/geometry/side.ts';
import type { Sites } from '../../core/objective.ts';
import type { LimitFit } from '../../core/limit/fit.ts';
import type { FileOptions } from '../../geometries/index.ts';
import type { Physics } from '../../objectives/energy.ts';
import type { Contestant } from '../../optimizers/multistart/statistics.ts';

/**
 * The newest format. A folder has the lowest one that no reader would misread: 2 if it uses an option that format 1
 * lacks, which an older program would drop in silence.
 */
export const FORMAT_VERSION = 2;
export type FormatVersion = 1 | 2;

const INPUTS_SINCE_FORMAT_2 = [
  ...['piece', 'label', 'voxel', 'repair', 'reactivity', 'from', 'minimize', 'finiteSize'],
  ...['fixed', 'within', 'minDistance', 'vary'],
];

export function formatOf({ command, inputs }: { readonly command: string; readonly inputs: unknown }): FormatVersion {
  const newer = command === 'map' ? [...INPUTS_SINCE_FORMAT_2, 'radius'] : INPUTS_SINCE_FORMAT_2;
  return newer.some((name) => (inputs as Record<string, unknown>)[name] !== undefined) ? 2 : 1;
}

/** What every result starts with. */
export interface Header<Command extends string, Inputs> {
  readonly formatVersion: FormatVersion;
  readonly programVersion: string;
  readonly command: Command;
  /** Everything that decides the result, with defaults filled in. */
  readonly inputs: Inputs;
  /** `unconverged` (exit status 3): the tolerance or the gradient test was missed. */
  readonly status: 'done' | 'unconverged' | 'interrupted';
  readonly warnings: readonly string[];
  /** Wall-clock time, summed over the sittings of a resumed run. */
  readonly seconds: number;
  /** Absolute path of the run's folder, if one was written. */
  readonly directory?: string;
}

export interface DomainInputs extends Pick<FileOptions, 'piece' | 'label' | 'voxel' | 'repair'> {
  /** The spec as it was typed, or the name of a domain that was given as an object. */
  readonly domain: string;
  readonly tolerance: number;
}

export interface EnergyInputs extends DomainInputs {
  /** A built-in name, or a module's path as it was typed. */
  readonly objective: string;
  readonly radius?: readonly number[];
  readonly diffusivity: number;
  /** Infinity, which JSON writes as null, for a site that absorbs perfectly. */
  readonly reactivity?: readonly number[];
  readonly from?: Vec3;
}

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface SearchInputs extends EnergyInputs {
  /** Absent for the energy. */
  readonly minimize?: 'time';
  readonly finiteSize?: true;
  readonly fixed?: readonly Vec3[];
  readonly within?: string;
  readonly minDistance?: number;
  readonly seed: number;
  readonly starts?: number;
  readonly timeLimit?: number;
  readonly shard?: Shard;
}

export interface OptimizeInputs extends SearchInputs {
  readonly traps: number;
  readonly optimizer: string;
  readonly start?: readonly Vec3[];
}

export interface StudyInputs extends SearchInputs {
  readonly traps: readonly number[];
  readonly optimizer: string;
  /** The values are in increasing order. */
  readonly vary?: { readonly name: string; readonly values: readonly number[] };
}

export interface CompareInputs extends SearchInputs {
  readonly traps: number;
  readonly optimizers: readonly string[];
  readonly seeds: number;
  /** Evaluations that each optimiser may spend on each seed. */
  readonly budget?: number;
}

export type { Contestant, Physics };

export interface Evaluations {
  readonly values: number;
  readonly gradients: number;
  readonly hessians: number;
}

/** A constraint that holds a site back at the optimum. */
export interface ActiveConstraint {
  /** `overlap` and `wall`: a site of some radius touches another, or the wall. */
  readonly kind: 'within' | 'min-distance' | 'overlap' | 'wall';
  /** One site or two, numbered from 1 as the rows of `points`. */
  readonly sites: readonly number[];
  /** How fast what is minimised would fall, in units of the energy, if the constraint gave way by a unit of length. */
  readonly multiplier: number;
}

/** One local minimum, up to relabelling and the symmetries that the body and the constraints share. */
export interface Minimum extends Pick<Physics, 'meanTime' | 'meanTimeFrom' | 'capacitance'> {
  readonly energy: number;
  readonly points: readonly Vec3[];
  /** How many starts ended in it. */
  readonly hits: number;
  readonly coplanar: boolean;
  readonly converged: boolean;
}

/** The best energy on the surrogate after so many evaluations. */
export interface HistoryPoint {
  readonly evaluations: number;
  readonly energy: number;
}

/** The outcome of the search for one number of traps. */
export interface Placement extends Physics {
  /** The number of free sites. */
  readonly traps: number;
  /** In a study with `vary`, the value of the number that is swept. */
  readonly parameter?: number;
  readonly optimizer: string;
  readonly energy: number;
  /** The fixed sites, then the free ones. */
  readonly points: readonly Vec3[];
  /** For sites on the wall, the named parts that each lies in. */
  readonly parts?: readonly (readonly string[])[];
  /** Absent in a folder of the first release. */
  readonly activeConstraints?: readonly ActiveConstraint[];
  /** Of what was minimised, without the push that constraints take up. */
  readonly gradientNorm: number;
  /** Estimates the absolute error of `energy`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** The gradient test passed on the full model. */
  readonly converged: boolean;
  readonly stopReason: string;
  readonly coplanar: boolean;
  readonly isLocalMinimum: boolean;
  /** Starts that were finished. */
  readonly starts: number;
  /** How many of them ended in the best minimum. */
  readonly hits: number;
  /** Distinct minima, best first. */
  readonly minima: readonly Minimum[];
  /** Energies computed; `evaluationCounts` has the derivatives too. */
  readonly evaluations: number;
  readonly evaluationCounts: Evaluations;
  /** How much Newton's method lowered the optimiser's own answer, in the first start that found the best minimum. */
  readonly polishGain: number;
  /** One point for each improvement, thinned to at most 200. */
  readonly history: readonly HistoryPoint[];
  readonly seed: number;
  readonly seconds: number;
}

export interface OptimizeResult extends Header<'optimize', OptimizeInputs>, Placement {
  readonly sites: Sites;
}

/** What kind of placement a minimum is. */
export interface Arrangement {
  /** How many symmetries of the problem map it onto itself, the identity included. */
  readonly symmetries: number;
  readonly coplanar: boolean;
}

/** One local minimum, followed as the parameter of `vary` changes. */
export interface Branch {
  readonly traps: number;
  /** In increasing order of `parameter`: the study's values, and those met while locating transitions. */
  readonly samples: readonly (Arrangement & {
    readonly parameter: number;
    /** What was minimised: the energy, or the time in the units of one. On the surrogate, but for the optimum. */
    readonly value: number;
    /** The root mean square distance of the sites from their best plane. */
    readonly thickness: number;
    readonly points: readonly Vec3[];
  })[];
}

/** A value of the parameter at which the optimum changes kind. */
export interface Transition {
  readonly traps: number;
  readonly parameter: number;
  /** Estimates the error of `parameter`: the reach of the last interval that held it, and what the solver's error could add. */
  readonly uncertainty: number;
  /** `symmetry`: the optimum moves continuously, and gains or loses one. `branch`: another minimum becomes the best. */
  readonly kind: 'symmetry' | 'branch';
  readonly before: Arrangement;
  readonly after: Arrangement;
}

export interface StudyResult extends Header<'study', StudyInputs> {
  readonly sites: Sites;
  readonly seed: number;
  /** In increasing order of `traps`, and then of `parameter`. */
  readonly results: readonly Placement[];
  /** The least N of the sweep whose best placement leaves the plane. */
  readonly firstNonCoplanar: number | null;
  readonly fit?: LimitFit;
  /** With `vary`. */
  readonly transitions?: readonly Transition[];
  readonly branches?: readonly Branch[];
}

export interface CompareResult
  extends Header<'compare', CompareInputs>, Physics, Pick<Placement, 'parts' | 'activeConstraints'> {
  readonly sites: Sites;
  readonly seed: number;
  readonly traps: number;
  /** The best placement that any optimiser found: the target of the race. */
  readonly energy: number;
  readonly points: readonly Vec3[];
  readonly errorEstimate: number;
  readonly optimizers: readonly Contestant[];
}

export interface Extremum {
  readonly point: Vec3;
  readonly value: number;
}

export interface MapResult extends Header<'map', DomainInputs & { readonly side: Side; readonly radius?: number }> {
  readonly side: Side;
  readonly min: Extremum;
  readonly max: Extremum;
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** Sources solved for. */
  readonly samples: number;
  /** x₀ y₀ z₀ x₁ …, three indices a triangle, and R(x; x) at each vertex. */
  readonly mesh: {
    readonly vertices: readonly number[];
    readonly triangles: readonly number[];
    readonly values: readonly number[];
  };
}

export interface EnergyResult extends Header<'energy', EnergyInputs>, Physics, Pick<Placement, 'parts'> {
  readonly sites: Sites;
  readonly energy: number;
  readonly points: readonly Vec3[];
  /** Tangential for sites on the wall. */
  readonly gradient: readonly Vec3[];
  readonly gradientNorm: number;
  /** Estimates the absolute error of `energy`. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
}

/** The results of the commands that can be resumed. */
export type RunResult = OptimizeResult | StudyResult | CompareResult | MapResult;

/** A finished part of a search. It reports no energy: `merge` ranks and polishes what the shards found. */
export interface ShardResult extends Header<'shard', OptimizeInputs | StudyInputs | CompareInputs> {
  /** The command that was split. */
  readonly of: 'optimize' | 'study' | 'compare';
  readonly shard: Shard;
  readonly directory: string;
}
