import * as z from 'zod';
import {
  type CompareInputs,
  type DomainInputs,
  type EnergyResult,
  type FormatVersion,
  type MapResult,
  type OptimizeInputs,
  type RunResult,
  type ShardResult,
  type StudyInputs,
} from '../api/results.ts';
import { LATTICES } from '../../core/limit/ewald.ts';

export type SearchRequest =
  | { readonly command: 'optimize'; readonly inputs: OptimizeInputs }
  | { readonly command: 'study'; readonly inputs: StudyInputs }
  | { readonly command: 'compare'; readonly inputs: CompareInputs };

/** A command and everything that decides its result. */
export type RunRequest = SearchRequest | { readonly command: 'map'; readonly inputs: MapResult['inputs'] };

/** The commands that are done in one step. Their folders hold a result and a report, and nothing to resume. */
export const ANSWERS = ['energy', 'solve', 'simulate'] as const;
export interface AnswerRequest {
  readonly command: (typeof ANSWERS)[number];
  readonly inputs: DomainInputs;
}

export const isAnswer = <Item extends { readonly command: string }>(
  item: Item,
): item is Extract<Item, { command: AnswerRequest['command'] }> => ANSWERS.some((name) => name === item.command);

/** A user's file that the run reads. */
export interface KeptFile {
  /** As it stands in the inputs. */
  readonly name: string;
  readonly path: string;
  /** Relative to the run's folder. */
  readonly copy: string;
  readonly sha256: string;
}

/** run.json: what is needed to do the run again. It is written first and never changes. */
export type Manifest<Request = RunRequest> = Request & {
  readonly formatVersion: FormatVersion;
  readonly programVersion: string;
  /** Tells whether a module, or something it imports, still gives the same body. */
  readonly body: { readonly volume: number; readonly area: number };
  readonly files: readonly KeptFile[];
  /** Names in the inputs that stand for objects given to the library, which a folder cannot hold. */
  readonly objects: readonly string[];
  /** Set when the work was handed to Slurm, as shards/1 to shards/K. */
  readonly slurm?: { readonly shards: number; readonly sbatch: readonly string[] };
};

const number = z.number();
/** JSON writes a figure that is unknown or unbounded as null. */
const figure = number.nullable().transform((value) => value ?? NaN);
const count = z.int().nonnegative();
const positive = number.positive();
const text = z.string();
const flag = z.boolean();
const point = z.tuple([number, number, number]);
const points = z.array(point);
const side = z.enum(['interior', 'exterior']);
const sites = z.enum(['volume', 'surface']);
const shard = z.object({ index: count.positive(), count: count.positive() });
const versions = { formatVersion: z.literal([1, 2]), programVersion: text };

const domainInputs = z.object({
  domain: text,
  piece: z.union([count, text]).optional(),
  label: z.array(z.int()).optional(),
  voxel: point.optional(),
  repair: flag.optional(),
  tolerance: positive,
});
const energyInputs = domainInputs.extend({
  objective: text,
  radius: z.array(positive).optional(),
  diffusivity: positive,
  reactivity: z.array(positive.nullable().transform((value) => value ?? Infinity)).optional(),
  from: point.optional(),
});
const searchInputs = energyInputs.extend({
  minimize: z.literal('time').optional(),
  finiteSize: z.literal(true).optional(),
  fixed: points.optional(),
  within: text.optional(),
  minDistance: positive.optional(),
  seed: z.int(),
  starts: count.optional(),
  timeLimit: positive.optional(),
  shard: shard.optional(),
});
const inputs = {
  optimize: searchInputs.extend({
    traps: count,
    optimizer: text,
    start: points.optional(),
  }),
  study: searchInputs.extend({
    traps: z.array(count).min(1),
    optimizer: text,
    vary: z.object({ name: text, values: z.array(number).min(1) }).optional(),
  }),
  compare: searchInputs.extend({ traps: count, optimizers: z.array(text), seeds: count, budget: count.optional() }),
  map: domainInputs.extend({ side, radius: positive.optional() }),
};

const manifest = z.object({
  ...versions,
  body: z.object({ volume: positive, area: positive }),
  files: z.array(z.object({ name: text, path: text, copy: text, sha256: text })),
  objects: z.array(text),
  slurm: z.object({ shards: count.positive(), sbatch: z.array(text) }).optional(),
});

export const manifestSchema: z.ZodType<Manifest | Manifest<AnswerRequest>> = z.discriminatedUnion('command', [
  manifest.extend({ command: z.enum(ANSWERS), inputs: domainInputs.loose() }),
  manifest.extend({ command: z.literal('optimize'), inputs: inputs.optimize }),
  manifest.extend({ command: z.literal('study'), inputs: inputs.study }),
  manifest.extend({ command: z.literal('compare'), inputs: inputs.compare }),
  manifest.extend({ command: z.literal('map'), inputs: inputs.map }),
]);

const header = z.looseObject({
  ...versions,
  status: z.enum(['done', 'unconverged', 'interrupted']),
  warnings: z.array(text),
  seconds: number,
});
const evaluationCounts = z.object({ values: number, gradients: number, hessians: number });
const history = z.array(z.looseObject({ evaluations: number, energy: figure }));
const extremum = z.object({ point, value: number });

const placement = z.looseObject({
  traps: count,
  optimizer: text,
  energy: number,
  points,
  gradientNorm: figure,
  errorEstimate: figure,
  toleranceMet: flag,
  converged: flag,
  stopReason: text,
  coplanar: flag,
  isLocalMinimum: flag,
  starts: count,
  hits: count,
  minima: z.array(z.looseObject({ energy: number, points, hits: count, coplanar: flag, converged: flag })),
  evaluations: number,
  evaluationCounts,
  polishGain: figure,
  history,
  seed: number,
  seconds: number,
  meanTime: figure.optional(),
  decayRate: figure.optional(),
  capacitance: figure.optional(),
  shares: z.array(figure).optional(),
  arrangement: z
    .object({
      bands: z.array(z.object({ meanCurvature: number, area: number, windows: count, density: number })).optional(),
      exponent: number.optional(),
      random: z.object({ timeRatio: number, standardError: number, placements: count }).optional(),
    })
    .optional(),
});

const fit = z.looseObject({
  coefficients: z.array(number),
  standardErrors: z.array(number).optional(),
  residuals: z.array(z.object({ traps: count, residual: number })),
  lattices: z.array(z.object({ name: z.enum(LATTICES), madelung: number, coefficient: number })),
  relativeDifference: number,
});

const contestant = z.looseObject({
  name: text,
  baseline: flag,
  best: figure,
  median: figure,
  successRate: number,
  successInterval: z.tuple([number, number]),
  unaidedSuccessRate: number,
  unaidedSuccessInterval: z.tuple([number, number]).optional(),
  medianEvaluations: number,
  medianEvaluationCounts: evaluationCounts,
  medianSeconds: number,
  medianEvaluationsToTarget: number.nullable(),
  medianSecondsToTarget: number.nullable(),
  medianPolishGain: figure,
  successCurve: z.array(z.looseObject({ evaluations: number, successRate: number })),
  history,
});

/** A shard's `directory` is filled in by the reader, as is everyone's: folders get moved. */
export const resultSchema: z.ZodType<RunResult | Omit<ShardResult, 'directory'>> = z.discriminatedUnion('command', [
  header.extend({ command: z.literal('optimize'), inputs: inputs.optimize, sites, ...placement.shape }),
  header.extend({
    command: z.literal('study'),
    inputs: inputs.study,
    sites,
    seed: number,
    results: z.array(placement),
    firstNonCoplanar: count.nullable(),
    fit: fit.optional(),
  }),
  header.extend({
    command: z.literal('compare'),
    inputs: inputs.compare,
    sites,
    seed: number,
    traps: count,
    energy: number,
    points,
    errorEstimate: figure,
    optimizers: z.array(contestant),
  }),
  header.extend({
    command: z.literal('map'),
    inputs: inputs.map,
    side,
    min: extremum,
    max: extremum,
    errorEstimate: figure,
    toleranceMet: flag,
    samples: count,
    mesh: z.looseObject({ vertices: z.array(number), triangles: z.array(count), values: z.array(number) }),
  }),
  header.extend({
    command: z.literal('shard'),
    inputs: z.union([inputs.optimize, inputs.study, inputs.compare]),
    of: z.enum(['optimize', 'study', 'compare']),
    shard,
  }),
]);

export const answerSchema = z.discriminatedUnion('command', [
  header.extend({
    command: z.literal('energy'),
    inputs: energyInputs,
    sites,
    energy: number,
    points,
    gradient: points,
    gradientNorm: number,
    errorEstimate: figure,
    toleranceMet: flag,
  }) satisfies z.ZodType<EnergyResult>,
  header.extend({ command: z.enum(['solve', 'simulate']), inputs: domainInputs.loose() }),
]);
