import type { WallSystem } from '../../core/equation/system.ts';
import { InputError } from '../../core/errors.ts';
import { norm, pointAt, subtract, toPoints } from '../../core/geometry/vector.ts';
import { WallValues } from '../../core/green/bulk/wall-values.ts';
import type { RegularKernel } from '../../core/green/regular-part.ts';
import type { FullObjective } from '../../core/objective.ts';
import type { Converged } from '../../core/solver/convergence.ts';
import type { Resolution } from '../../core/solver/resolutions.ts';
import type { Solver } from '../../core/solver/solver.ts';
import { SERVED_DEPTH } from '../capture/solved.ts';
import { FASTEST_CONVERGENCE } from '../capture/refined.ts';
import { openDefinition, type Plugin } from './definition.ts';
import { Anchors } from './green/anchors.ts';
import { type CallOptions, LEAST_DEPTH, solverCalls } from './green/calls.ts';
import { evenGap } from './layout.ts';

/** An anchor serves points within this share of the sites' spacing: a few steps of the differences. */
const REACH = 3e-5;
/** Points that depend on the solver's answers settle in two or three rounds. */
const ROUNDS = 8;
/** The rounding of R, relative to the energy's scale. */
const ROUNDING = 1e-14;

export interface Evaluation {
  readonly energy: number;
  readonly gradient: Float64Array;
}

/** A user's objective with the boundary integral solver behind its calls. */
export class SolvedPlugin {
  /** @param standIn The surrogate's R, on which the points that it asks about are found. */
  constructor(
    private readonly plugin: Plugin,
    private readonly solver: Solver,
    private readonly options: CallOptions,
    private readonly standIn: RegularKernel,
    private readonly energyUnit: number,
  ) {}

  /** Refines until the user's own value has converged. */
  converge(x: Float64Array): Promise<Converged<Evaluation, Resolution>> {
    const { solver, energyUnit, options } = this;
    const { domain } = solver;
    const { anchors } = this.rehearse(x);
    const features = anchors.points.map((point) => ({ point, depth: -domain.signedDistance(point) }));
    const depths = toPoints(x).map((site) => Math.max(-domain.signedDistance(site), LEAST_DEPTH * domain.length));
    return solver.refine(
      features,
      (system) => this.measure(system, x),
      (fine, coarse, order) => {
        if (fine.energy === Infinity) return [{ change: 0, floor: 0, allowed: 0 }];
        // The value alone can repeat itself by chance, so the gradient counts too, over the length on which errors vary.
        const change = depths.reduce(
          (sum, depth, j) =>
            sum + (depth / (order + 2)) * norm(subtract(pointAt(fine.gradient, j), pointAt(coarse.gradient, j))),
          Math.min(Math.abs(fine.energy - coarse.energy), Number.MAX_VALUE),
        );
        const scale = Math.max(Math.abs(fine.energy), energyUnit);
        return [
          { change, floor: ROUNDING * scale, allowed: options.tolerance * scale, leastRatio: FASTEST_CONVERGENCE },
        ];
      },
    );
  }

  /** At a resolution that suits `start`. */
  async fullModel(start: Float64Array): Promise<FullObjective> {
    const { solver } = this;
    const { resolution } = await this.converge(start);
    const leastDepth = (x: Float64Array): number =>
      Math.min(...this.rehearse(x).anchors.points.map((point) => -solver.domain.signedDistance(point)));
    const margin = SERVED_DEPTH * leastDepth(start);
    return {
      evaluate: async (x, gradient) => {
        if (margin < Infinity && leastDepth(x) < margin) return Infinity;
        const found = await this.measure(await solver.system(resolution), x);
        gradient?.set(found.gradient);
        return found.energy;
      },
    };
  }

  /** The points that the energy asks about, and a way to run it again with its gradient. */
  private rehearse(x: Float64Array): { anchors: Anchors; run(): Evaluation } {
    const { plugin } = this;
    const anchors = new Anchors(this.standIn, REACH * evenGap(plugin.layout));
    const objective = openDefinition(plugin, solverCalls(plugin.layout.body, this.options, anchors.kernel));
    objective.evaluate(x);
    const gradient = new Float64Array(x.length);
    return { anchors, run: () => ({ energy: objective.evaluate(x, gradient), gradient }) };
  }

  private async measure(system: WallSystem, x: Float64Array): Promise<Evaluation> {
    const [{ anchors, run }, values] = [this.rehearse(x), new WallValues(system, this.solver.domain, 'interior')];
    for (let round = 0; round < ROUNDS; round++) {
      if (!anchors.complete) await anchors.solve(values);
      const evaluation = run();
      if (anchors.complete) return evaluation;
    }
    throw new InputError(
      `The objective ${this.plugin.source} asks the solver about new points each time that it is called with the same ` +
        'placement. Make it depend on its arguments alone.',
    );
  }
}
