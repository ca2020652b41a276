import { z } from 'zod';
import { absorptionSolver, defaultSolveTolerance } from '../../core/absorption/index.ts';
import type { AbsorptionProblem, AbsorptionSolution } from '../../core/absorption/problem.ts';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { parsePart } from '../../core/geometry/part.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { ABSORBERS, bodyOf, checkSites, checkStart, physicsOf } from '../../objectives/finite-size/sites.ts';
import { OBJECTIVES } from '../../objectives/names.ts';
import { OptionError } from '../api/errors.ts';
import type { SolveInputs, SolveOptions, SolveResult } from '../api/solve.ts';
import { checkEach, objectiveRules, part, points, validate } from '../api/validate.ts';
import { writeFields } from '../store/fields.ts';
import { answering } from './answer.ts';
import { type Context, header, openContext, openDomain, openSites, openTargets } from './context.ts';
import { energyInputs, scoreSites } from './energy.ts';

const rules = objectiveRules.extend({
  objective: z.enum(OBJECTIVES, 'capture, escape or receptors').default('capture'),
  points: points.optional(),
  absorb: part.optional(),
  targets: points.or(z.tuple([])).optional(),
});

type Settings = z.output<typeof rules>;

/** The sites, each with its radius, and a reactivity for each absorber. */
async function openAbsorbers(
  context: Context,
  settings: Settings,
): Promise<{ given: readonly Vec3[]; radius?: readonly number[]; radii: number[]; reactivities: number[] }> {
  const { absorb, reactivity = [Infinity] } = settings;
  if (!settings.points && absorb === undefined) {
    throw new InputError(
      'Nothing absorbs: give sites with --points and --radius, or a part of the wall with --absorb.',
    );
  }
  if (!settings.points && settings.radius)
    throw new OptionError('radius', 'is that of sites: give them with --points.');
  const { points: given = [], radii: radius } = settings.points
    ? await openSites(context, settings.points, settings)
    : {};
  if (settings.points && !radius) throw new OptionError('radius', 'is missing: give the size of the sites.');
  checkEach('radius', radius, given.length);
  const count = given.length + Number(absorb !== undefined);
  if (reactivity.length !== 1 && reactivity.length !== count) {
    const each = absorb === undefined ? 'one for each site' : 'one for each site and then one for the part';
    throw new OptionError('reactivity', `has ${reactivity.length} values, not ${count}. Give one for all, or ${each}.`);
  }
  const radii = radius ? given.map((_, j) => radius[j] ?? radius[0]) : [];
  return {
    given,
    radius,
    radii,
    reactivities: Array.from({ length: count }, (_, j) => reactivity[j] ?? reactivity[0]),
  };
}

/** The small-trap value of the same sites. Its absence is no failure, since the full problem is there for large ones. */
async function asymptoticValue(
  context: Context,
  domain: Domain,
  inputs: SolveInputs,
  sites: readonly Vec3[],
  { asymptotic }: AbsorptionSolution,
): Promise<number | undefined> {
  let cause = 'The sites are too large for its formula.';
  const score = async (): Promise<number | undefined> => {
    context.emit({ type: 'step', step: 'finding the small-trap value' });
    const { physics } = await scoreSites(context, domain, inputs.objective, { ...inputs, from: undefined }, sites);
    return physics.meanTime ?? physics.capacitance;
  };
  const value =
    asymptotic ??
    (await score().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      cause = error.message;
    }));
  if (value !== undefined && value > 0) return value;
  context.warnings.push(`There is no small-trap value to compare with. ${cause}`);
  return undefined;
}

/** The full problem: the mean time or the capacitance, for sites of any size and for absorbing parts of the wall. */
export async function solve(options: SolveOptions): Promise<SolveResult> {
  const settings = validate(rules, options);
  const { objective, diffusivity, from } = settings;
  const context = openContext(settings);
  const { given, radius, radii, reactivities } = await openAbsorbers(context, settings);
  const targets = await openTargets(context, settings.targets ?? [], settings.points ? {} : settings);
  const domain = await openDomain(context, settings.domain, settings);
  const body = bodyOf(domain, ABSORBERS[objective]);
  const absorb =
    settings.absorb === undefined
      ? undefined
      : { part: parsePart(settings.absorb, domain, '--absorb'), reactivity: reactivities[given.length] };
  const absorbers = { ...ABSORBERS[objective], radii, reactivities: reactivities.slice(0, given.length), absorb };
  const tolerance = settings.tolerance ?? defaultSolveTolerance(domain, absorbers);
  const problem: AbsorptionProblem = { ...context.resources, ...absorbers, diffusivity, tolerance };
  const { points: sites, warnings } = checkSites(body, problem, given);
  const starts = [
    ...(from ? [checkStart(body, problem, sites, from, 'The release point')] : []),
    ...targets.map((target, i) => checkStart(body, problem, sites, target, `Target ${i + 1}`)),
  ];
  const inputs = {
    ...energyInputs({ ...settings, radius, tolerance }, domain),
    ...(absorb && { absorb: absorb.part.text }),
  };
  const request = { command: 'solve', inputs } as const;

  return answering(context, settings, request, domain, async (folder): Promise<SolveResult> => {
    const solver = await absorptionSolver(domain, problem);
    let solution: AbsorptionSolution;
    try {
      solution = await solver.solve(flatten(sites), { targets: starts, sharesAt: Number(!!from), asymptotic: !absorb });
      if (folder) {
        context.emit({ type: 'step', step: 'sampling the solution for the report' });
        const { sampleFields } = await import('../report/fields.ts');
        const shown = { side: problem.side, points: sites, radii, balls: problem.sites === 'balls', from };
        writeFields(folder, await sampleFields(domain, shown, solution));
      }
    } finally {
      await solver.close();
    }
    const { errorEstimate, toleranceMet, shares, unknowns } = solution;
    const asymptotic = absorb ? undefined : await asymptoticValue(context, domain, inputs, sites, solution);
    return {
      ...header(context, request, toleranceMet, [...warnings, ...solution.warnings]),
      ...{ sites: problem.sites === 'balls' ? 'volume' : 'surface', points: sites },
      ...physicsOf(domain, problem, solution, !!from),
      ...{ shares, errorEstimate, ...(from && { errorEstimateFrom: solution.targets[0].errorEstimate }), toleranceMet },
      targets: solution.targets.slice(Number(!!from)).map((target, i) => ({
        point: targets[i],
        [problem.side === 'interior' ? 'meanTime' : 'captureProbability']: target.value,
        errorEstimate: target.errorEstimate,
      })),
      ...(asymptotic !== undefined && { asymptotic }),
      unknowns,
    };
  });
}
