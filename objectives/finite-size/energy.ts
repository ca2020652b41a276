import type { AbsorptionProblem } from '../../core/absorption/problem.ts';
import { checkBallCount } from '../../core/absorption/balls/index.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { InputError } from '../../core/errors.ts';
import type { FullObjective, Sites } from '../../core/objective.ts';
import type { Energy, EnergyOptions, Score, Surrogate } from '../energy.ts';
import type { ObjectiveName } from '../names.ts';
import { radiiOf, reactivitiesOf } from '../radii.ts';
import { differenceHessian } from './hessian.ts';
import { ABSORBERS, bodyOf, checkSites, checkStart, physicsOf } from './sites.ts';
import { type Kept, Solutions } from './solutions.ts';

/** About how far the small-trap formula is from the exact time, for radii of a tenth to a third of the body's. */
export const EXPANSION_MISFIT = 0.05;
/** A Hessian takes three solves a ball, each dearer with every ball. Beyond this many the expansion's stands in. */
const MOST_BALLS_DIFFERENCED = 12;
/** The step of those differences, relative to the body's length. */
const DIFFERENCE_STEP = 3e-5;

type SizedOptions = EnergyOptions & { readonly radii: readonly number[] };

/** A time or a capacitance, and its gradient. */
interface Sloped {
  readonly value: number;
  readonly gradient?: Float64Array;
}

/** The exact time as the full model, with the small-trap time as its surrogate. */
class FiniteSizeEnergy implements Energy {
  readonly sites: Sites;
  private readonly body: Domain;
  private readonly solutions: Solutions;
  /** The time from the release point is minimised. A capacitance does not depend on that point. */
  private readonly fromPoint: boolean;

  constructor(
    readonly name: ObjectiveName,
    private readonly expansion: Energy,
    private readonly domain: Domain,
    private readonly options: SizedOptions,
  ) {
    this.sites = expansion.sites;
    this.body = bodyOf(domain, ABSORBERS[name]);
    this.solutions = new Solutions(domain);
    this.fromPoint = options.from !== undefined && name !== 'receptors';
  }

  checkCount(count: number): void {
    this.expansion.checkCount(count);
    if (this.sites === 'volume') checkBallCount(count);
  }

  surrogate(count: number): Promise<Surrogate> {
    return this.expansion.surrogate(count, 'time');
  }

  async fullModel(start: Float64Array): Promise<FullObjective> {
    const [first, scaled] = [await this.solve(start), await this.scaling(start.length / 3)];
    const { nearby } = first;
    const evaluator =
      (find: (x: Float64Array) => Promise<Sloped>): FullObjective['evaluate'] =>
      async (x, gradient) => {
        try {
          const found = scaled(await find(x));
          gradient?.set(found.gradient);
          return found.value;
        } catch (error) {
          if (error instanceof InputError) return Infinity;
          throw error;
        }
      };
    if (!nearby) {
      const { value } = first;
      const noise = Math.abs(scaled({ value: (1 + this.options.tolerance) * value }).value - scaled({ value }).value);
      return { evaluate: evaluator(async (x) => this.minimised(await this.solve(x))), noise };
    }
    const evaluate = evaluator((x) => (this.place(x), nearby(x)));
    if (this.sites === 'surface' || !this.domain.surface.smooth || start.length > 3 * MOST_BALLS_DIFFERENCED)
      return { evaluate };
    // At contact a step overlaps a neighbour or the wall by a hair, across which the series continue smoothly.
    const slope = async (x: Float64Array): Promise<Float64Array> => scaled(await nearby(x)).gradient;
    return { evaluate, hessian: (x, out) => differenceHessian(slope, x, DIFFERENCE_STEP * this.domain.length, out) };
  }

  async score(x: Float64Array): Promise<Score> {
    const { problem, warnings } = this.place(x);
    const [solution, scaled] = [await this.solve(x), await this.scaling(x.length / 3)];
    const [small, exact] = [await this.expansion.score(x), this.minimised(solution)];
    const { value, gradient } = scaled(exact);
    const asymptotic = small.physics.meanTime ?? small.physics.capacitance;
    return {
      ...small,
      toleranceMet: solution.toleranceMet,
      minimised: {
        ...{ value, gradient },
        errorEstimate: Math.abs(scaled({ value: exact.value + exact.errorEstimate }).value - value),
      },
      physics: {
        ...physicsOf(this.domain, problem, solution, this.options.from !== undefined),
        finiteSize: {
          errorEstimate: solution.errorEstimate,
          ...(this.options.from && { errorEstimateFrom: solution.targets[0].errorEstimate }),
          ...(asymptotic !== undefined && { asymptotic }),
        },
      },
      warnings: [...warnings, ...solution.warnings],
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.solutions.close(), this.expansion.close()]);
  }

  /** The problem that `solve` would be given, after its checks. */
  private place(x: Float64Array): ReturnType<typeof checkSites> & { problem: AbsorptionProblem; targets: Vec3[] } {
    const [{ options, body }, count] = [this, x.length / 3];
    const problem: AbsorptionProblem = {
      ...{ ...options, ...ABSORBERS[this.name], diffusivity: options.diffusivity ?? 1 },
      ...{ radii: radiiOf(options.radii, count) ?? [], reactivities: reactivitiesOf(options.reactivities, count) },
    };
    const { points, warnings } = checkSites(body, problem, toPoints(x));
    const targets = options.from ? [checkStart(body, problem, points, options.from, 'The release point')] : [];
    return { problem, points, targets, warnings };
  }

  private async solve(x: Float64Array): Promise<Kept> {
    const { problem, points, targets } = this.place(x);
    return this.solutions.of(problem, flatten(points), { targets, gradient: this.fromPoint ? 'target' : 'value' });
  }

  private minimised(solution: Kept): Sloped & { errorEstimate: number } {
    const { value, errorEstimate } = this.fromPoint ? solution.targets[0] : solution;
    return { value, errorEstimate, gradient: solution.gradient };
  }

  /** Into the surrogate's units: N²·D·T/V, or N²/4πC for a capacitance, less its constant leading term. */
  private async scaling(count: number): Promise<(exact: Sloped) => Required<Sloped>> {
    const { timeOffset = 0 } = await this.surrogate(count);
    const factor = (count ** 2 * (this.options.diffusivity ?? 1)) / this.domain.volume;
    return ({ value, gradient = new Float64Array() }) => {
      const whole = this.name === 'receptors' ? count ** 2 / (4 * Math.PI * value) : factor * value;
      const rate = this.name === 'receptors' ? -whole / value : factor;
      return { value: whole - timeOffset, gradient: gradient.map((slope) => rate * slope) };
    };
  }
}

/**
 * @param expansion The built-in energy of that name, which minimises p. It is closed with the result.
 * @param options Its `tolerance` is that of `solve`.
 */
export const finiteSizeEnergy = (
  name: ObjectiveName,
  expansion: Energy,
  domain: Domain,
  options: SizedOptions,
): Energy => new FiniteSizeEnergy(name, expansion, domain, options);
