import { parse } from 'node:path';
import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import type { FullObjective, Objective, Sites } from '../../core/objective.ts';
import { captureEnergy, type CaptureEnergy } from '../capture/energy.ts';
import { captureKernel } from '../capture/surrogate.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { classesOf, radiiOf } from '../radii.ts';
import { openDefinition, type Plugin } from './definition.ts';
import { LEAST_DEPTH, refusedCalls } from './green/calls.ts';
import { place, projectGradient } from './layout.ts';
import { SolvedPlugin } from './solved.ts';
import { type GreenModel, type Measured, measurePlugin, openPlugin, type UserSurrogate } from './surrogate.ts';
import { drawSamples } from './survey.ts';
import type { ObjectiveDefinition } from './types.ts';

const MOST_SITES = 5000;

/** A plug-in that calls the solver. */
interface WithSolver {
  readonly capture: CaptureEnergy;
  readonly green: GreenModel;
  readonly measured: Measured;
}

class UserEnergy implements Energy {
  readonly name: string;
  readonly sites: Sites;
  private readonly source: string;
  /** Made at the first call of the solver, so other plug-ins pay nothing for it. */
  private capture?: CaptureEnergy;
  private readonly withSolver = new Map<number, WithSolver>();

  constructor(
    private readonly definition: ObjectiveDefinition,
    private readonly path: string | undefined,
    private readonly domain: Domain,
    private readonly options: EnergyOptions,
  ) {
    this.name = definition.name ?? (path ? parse(path).name : 'custom');
    this.source = path ?? this.name;
    this.sites = definition.sites ?? 'volume';
  }

  checkCount(count: number): void {
    if (count > MOST_SITES) throw new InputError(`${count} traps are too many: the limit is ${MOST_SITES}.`);
    classesOf(this.options, count);
  }

  async surrogate(count: number): Promise<UserSurrogate> {
    const [plugin, { source, path }] = [this.plugin(count), this];
    const { green, measured = measurePlugin(plugin) } = (await this.open(plugin)) ?? {};
    return {
      ...{ kind: 'user', source, definition: path ? undefined : this.definition, portable: path !== undefined },
      ...{ count, classes: classesOf(this.options, count), radii: plugin.radii, green, ...measured },
    };
  }

  async fullModel(x: Float64Array): Promise<FullObjective> {
    const plugin = this.plugin(x.length / 3);
    const opened = await this.open(plugin, x);
    const solved = opened && this.solved(plugin, opened);
    if (opened && solved) {
      const { inTurn } = opened.capture;
      const { evaluate } = await inTurn(() => solved.fullModel(x));
      return { evaluate: (at, gradient) => inTurn(() => evaluate(at, gradient)) };
    }
    const objective = openPlugin(plugin, opened?.green);
    return {
      evaluate: async (at, gradient) => objective.evaluate(at, gradient),
      hessian: objective.hessian && (async (at, matrix) => objective.hessian?.(at, matrix)),
    };
  }

  async score(given: Float64Array): Promise<Score> {
    this.checkCount(given.length / 3);
    const plugin = this.plugin(given.length / 3);
    const x = place(plugin.layout, toPoints(given));
    const opened = await this.open(plugin, x);
    const [objective, solved] = [openPlugin(plugin, opened?.green), opened && this.solved(plugin, opened)];
    const found = { energy: NaN, gradient: new Float64Array(x.length) };
    found.energy = objective.evaluate(x, found.gradient);
    const refined =
      opened && solved && found.energy < Infinity ? await opened.capture.inTurn(() => solved.converge(x)) : undefined;
    const { energy, gradient } = refined?.value ?? found;
    if (energy === Infinity)
      throw new InputError(`The objective ${this.source} is Infinity at these points: move them.${objective.excuse()}`);
    projectGradient(plugin.layout, x, gradient);
    const errorEstimate = refined?.errors[0] ?? Number.EPSILON * Math.abs(energy);
    const traps = await this.asTraps(x, opened?.capture);
    return {
      energy,
      gradient,
      errorEstimate,
      ...traps,
      toleranceMet: traps.toleranceMet && (refined?.toleranceMet ?? true),
    };
  }

  async close(): Promise<void> {
    await this.capture?.close();
  }

  private plugin(count: number): Plugin {
    const { definition, source, domain: body, sites } = this;
    return { definition, source, layout: { body, sites, count }, radii: radiiOf(this.options.radii, count) };
  }

  /** Tries it at `x`, or at a few random placements. Its faults are left for the real evaluation to report. */
  private callsSolver(plugin: Plugin, x?: Float64Array): boolean {
    let called = plugin.definition.usesSolver === true;
    const calls = refusedCalls(() => ((called = true), new Error('There is no solver yet.')));
    const objective = openDefinition(plugin, calls);
    // Differences would only repeat the energy's calls.
    const evaluate: Objective['evaluate'] = (at, gradient) =>
      objective.evaluate(at, plugin.definition.gradient && gradient);
    try {
      if (called) return true;
      if (x) evaluate(x, new Float64Array(x.length));
      else drawSamples({ ...objective, evaluate }, plugin.source, plugin.layout, 0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return called;
  }

  /** Fits the surrogate's R, if the plug-in calls the solver. */
  private async open(plugin: Plugin, x?: Float64Array): Promise<WithSolver | undefined> {
    const [{ count }, { domain, source }] = [plugin.layout, this];
    const { tolerance, radii, reactivities, diffusivity, from } = this.options;
    if (this.withSolver.has(count)) return this.withSolver.get(count);
    if (!this.callsSolver(plugin, x)) {
      const idle = from ? '--from' : reactivities && '--reactivity';
      if (!idle) return undefined;
      throw new InputError(
        `${idle} acts through context.capture, which the objective ${source} does not call: leave it out.`,
      );
    }
    const capture = (this.capture ??= captureEnergy(domain, this.options));
    if (from && !domain.contains(from, LEAST_DEPTH * domain.length))
      throw new InputError('With a plug-in objective the release point must lie off the wall: move --from inward.');
    if (this.sites === 'volume') capture.checkCount(count);
    const { regular, accuracy, clearance } = await capture.surrogate(count);
    const green = {
      fitted: { regular, accuracy, clearance },
      options: { tolerance, radii, reactivities, diffusivity, from },
    };
    this.withSolver.set(count, { capture, green, measured: measurePlugin(plugin, green) });
    return this.withSolver.get(count);
  }

  /** Nothing in a ball, where the surrogate is exact. */
  private solved(plugin: Plugin, { capture: { solver }, green, measured }: WithSolver): SolvedPlugin | undefined {
    const standIn = (): ReturnType<typeof captureKernel> =>
      captureKernel(green.fitted, this.domain, plugin.layout.count);
    return solver && new SolvedPlugin(plugin, solver, green.options, standIn(), measured.energyUnit);
  }

  /** The sites of a plug-in that calls the solver are traps, and with radii the result has their times and shares. */
  private async asTraps(
    x: Float64Array,
    capture?: CaptureEnergy,
  ): Promise<Pick<Score, 'physics' | 'warnings' | 'toleranceMet'>> {
    const { domain, sites, options } = this;
    const none = { physics: {}, warnings: [], toleranceMet: true };
    if (!capture || sites === 'surface') return none;
    if (options.radii) {
      const { physics, warnings, toleranceMet } = await capture.score(x);
      return { physics, warnings, toleranceMet };
    }
    if (toPoints(x).every((site) => domain.contains(site, 2 * LEAST_DEPTH * domain.length))) return none;
    return {
      ...none,
      warnings: ['A site is at the wall, where the solver takes no point. Keep it off with --radius.'],
    };
  }
}

/** @param path The module's, unless the definition came as an object. */
export function userEnergy(
  definition: ObjectiveDefinition,
  path: string | undefined,
  domain: Domain,
  options: EnergyOptions,
): Energy {
  if (options.minimize === 'time') {
    throw new InputError(
      '--minimize time does not apply to a plug-in objective, whose own value is what is minimised: leave it out, ' +
        'and return context.capture(points).meanTime.',
    );
  }
  return new UserEnergy(definition, path, domain, options);
}
