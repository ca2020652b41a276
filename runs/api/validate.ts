import { inspect } from 'node:util';
import * as z from 'zod';
import { InputError } from '../../core/errors.ts';
import { counted } from '../../core/text/counted.ts';
import type { ObjectiveSpec } from '../../objectives/index.ts';
import type { OptimizerSpec } from '../../optimizers/optimizer.ts';
import { OptionError } from './errors.ts';
import type { RunEvent } from './events.ts';
import { DEFAULT_SEED, LIMITS } from './limits.ts';
import type { DomainSpec } from './options.ts';

// Each rule's message completes the sentence "traps must be …".

export function whole(least: number, most: number): z.ZodNumber {
  const wanted = `a whole number from ${least} to ${most}`;
  return z.number(wanted).int(wanted).min(least, wanted).max(most, wanted);
}

export const positive = (wanted = 'a positive number'): z.ZodNumber => z.number(wanted).positive(wanted);
export const fraction = (wanted: string): z.ZodNumber => positive(wanted).lt(1, wanted);
export const path = (wanted: string): z.ZodString => z.string(wanted).min(1, wanted);

const nameOrObject = <Spec>(wanted: string): z.ZodType<Spec> =>
  z.custom<Spec>((value) => (typeof value === 'string' ? value !== '' : typeof value === 'object' && !!value), wanted);

const POINT = 'three numbers x,y,z';
const POINTS = 'the path of a file, or a list of [x, y, z]';
const RADIUS = 'a positive number, or one for each site';

export const point = z.tuple([z.number(POINT), z.number(POINT), z.number(POINT)], POINT);
export const points = z.union([path(POINTS), z.array(point).min(1, POINTS)], POINTS);
export const side = z.enum(['interior', 'exterior'], 'interior or exterior').default('interior');
export const seed = z.int('a whole number').default(DEFAULT_SEED);
export const traps = whole(1, LIMITS.traps);
export const domain = nameOrObject<DomainSpec>('a shape such as ellipsoid:1.5,1,2/3, or a mesh or module file');
export const objective = nameOrObject<ObjectiveSpec>('capture, escape, receptors or a module');
export const optimizer = nameOrObject<OptimizerSpec>("an optimiser's name or a module");
export const radius = z
  .union([positive(RADIUS), z.array(positive(RADIUS)).min(1, RADIUS)], RADIUS)
  .transform((value) => [value].flat());

/** The same, or `column` for those of the points file. */
export const radiusOrColumn = z
  .union([z.literal('column'), z.tuple([z.literal('column')]).transform(([word]) => word), radius], RADIUS)
  .optional();

const REACTIVITY = 'a positive number, or one for each site';
const rate = z.custom<number>((value) => typeof value === 'number' && value > 0, REACTIVITY);
export const reactivity = z
  .union([rate, z.array(rate).min(1, REACTIVITY)], REACTIVITY)
  .transform((value) => [value].flat());

const COLUMNS = 'the columns of x, y, z and perhaps the radius, by name or by number from 1';
export const columns = z
  .array(z.union([path(COLUMNS), z.int(COLUMNS).min(0, COLUMNS)], COLUMNS), COLUMNS)
  .min(3, COLUMNS)
  .max(4, COLUMNS)
  .optional();
export const part = path('a condition such as "z > 0", or the name of a part of the wall');
export const yes = z.boolean('true or false');

const PIECE = 'a rank in volume, from 1, or a name';
const LABEL = 'one voxel value or several';
const VOXEL = 'three positive numbers dx,dy,dz';
const fileRules = {
  piece: z
    .union([z.int(PIECE).min(1, PIECE), path(PIECE)], PIECE)
    .transform((value) => (/^[1-9]\d*$/.test(String(value)) ? Number(value) : value))
    .optional(),
  label: z
    .union([z.int(LABEL), z.array(z.int(LABEL)).min(1, LABEL)], LABEL)
    .transform((value) => [value].flat())
    .optional(),
  voxel: z.tuple([positive(VOXEL), positive(VOXEL), positive(VOXEL)], VOXEL).optional(),
  repair: yes.optional(),
};

export const resourceRules = z.strictObject({
  workers: whole(1, LIMITS.workers).optional(),
  maxMemory: positive('a positive number of gigabytes').optional(),
  cache: z.union([z.boolean(), path('a folder')], 'true, false or a folder').optional(),
  signal: z.instanceof(AbortSignal, { error: 'an AbortSignal' }).optional(),
  onEvent: z.custom<(event: RunEvent) => void>((value) => typeof value === 'function', 'a function').optional(),
});

export const out = z.union([z.literal(true), path('a folder')], 'a folder');

export const domainRules = resourceRules.extend({
  domain,
  ...fileRules,
  tolerance: fraction('a number between 0 and 1, such as 1e-8').optional(),
  out: out.optional(),
});

export const objectiveRules = domainRules.extend({
  objective: objective.default('capture'),
  radius: radiusOrColumn,
  diffusivity: positive().default(1),
  reactivity: reactivity.optional(),
  from: point.optional(),
  columns,
});

export const searchRules = objectiveRules.extend({
  minimize: z.enum(['energy', 'time'], 'energy or time').optional(),
  fixed: points.optional(),
  within: part.optional(),
  minDistance: positive().optional(),
  seed,
  starts: whole(1, LIMITS.starts).optional(),
  timeLimit: positive('a positive number of seconds').optional(),
});

export const reopenRules = resourceRules.extend({
  domain: domain.optional(),
  objective: objective.optional(),
  optimizers: z.array(optimizer, 'a list of optimisers').optional(),
});

/** The options that may name a points file. */
const TABLES = ['points', 'targets', 'fixed', 'start'];

function checkColumns(settings: Readonly<Record<string, unknown>>): void {
  if (settings.columns && !TABLES.some((option) => typeof settings[option] === 'string'))
    throw new OptionError('columns', 'says how to read a points file, and none is given. Leave it out.');
}

/** The options with their defaults, or an error that names the first fault. */
export function validate<Rules extends z.ZodObject>(rules: Rules, options: unknown): z.output<Rules> {
  const parsed = rules.safeParse(options);
  if (parsed.success) {
    checkColumns(parsed.data);
    return parsed.data;
  }
  const { issues } = parsed.error;
  const names = Object.keys(rules.shape).join(', ');
  // A misspelt option explains a missing one, so it comes first.
  const unknown = issues.find((issue) => issue.code === 'unrecognized_keys' && issue.path.length === 0);
  if (unknown?.code === 'unrecognized_keys') {
    throw new OptionError(unknown.keys[0], `is not an option here. The options are ${names}.`);
  }
  const [{ path: where, message }] = issues;
  if (where.length === 0) throw new InputError(`The options must be an object with some of these: ${names}.`);
  const given = (options as Record<PropertyKey, unknown>)[where[0]];
  const shown = inspect(given, { breakLength: Infinity, depth: 1, maxArrayLength: 6, maxStringLength: 80 });
  throw new OptionError(
    String(where[0]),
    given === undefined ? `is missing: give ${message}.` : `must be ${message}, not ${shown}.`,
  );
}

/** Refuses a list that has neither one value nor one for each site. */
export function checkEach(option: string, values: readonly number[] | undefined, count: number): void {
  if (!values || values.length === 1 || values.length === count) return;
  throw new OptionError(
    option,
    `has ${values.length} values for ${counted(count, 'site')}. Give one for all, or one each.`,
  );
}

export const checkDirectory = (directory: unknown): string =>
  validate(z.object({ directory: path("the path of a run's folder") }), { directory }).directory;
