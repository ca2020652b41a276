import * as z from 'zod';
import { absorptionSolver, defaultSolveTolerance } from '../../core/absorption/index.ts';
import type { AbsorptionProblem, AbsorptionSolution } from '../../core/absorption/problem.ts';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { flatten, type Vec3 } from '../../core/geometry/vector.ts';
import { bodyOf, checkSites, checkStart, physicsOf } from '../../objectives/finite-size/sites.ts';
import type { SolveInputs, SolveOptions, SolveResult } from '../api/solve.ts';
import { points, validate } from '../api/validate.ts';
import { writeFields } from '../store/fields.ts';
import { absorberRules, absorbersIn, openAbsorbers } from './absorbers.ts';
import { answering } from './answer.ts';
import { type Context, header, openContext, openDomain, openTargets } from './context.ts';
import { energyInputs, scoreSites } from './energy.ts';

const rules = absorberRules.extend({ targets: points.or(z.tuple([])).optional() });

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
  const { diffusivity, from } = settings;
  const context = openContext(settings);
  const read = await openAbsorbers(context, settings);
  const { given, radius, radii } = read;
  const targets = await openTargets(context, settings.targets ?? [], settings);
  const domain = await openDomain(context, settings.domain, settings);
  const absorbers = absorbersIn(domain, settings, read);
  const [body, { absorb }] = [bodyOf(domain, absorbers), absorbers];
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
        const shown = {
          side: problem.side,
          points: sites,
          radii,
          balls: problem.sites === 'balls',
          from,
          part: problem.absorb?.part,
        };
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
