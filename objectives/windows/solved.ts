import { toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { listedPairs } from '../../core/green/regular-part.ts';
import { refineSources, WALL_RATIO } from '../../core/green/surface/regular.ts';
import type { Singularity } from '../../core/green/surface/singularity.ts';
import { separating, wallMatrix } from '../../core/green/surface/sites.ts';
import { singularityAt, type SourceMethod } from '../../core/green/surface/source.ts';
import type { FullObjective } from '../../core/objective.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import type { Solver } from '../../core/solver/solver.ts';
import type { EnergyOptions } from '../energy.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import { type Coupling, Kinetics } from '../kinetics/kinetics.ts';
import { weightedEnergy } from '../reciprocity.ts';

/** A polish works at two orders more than the tolerance has digits, within these: below, gradients are too rough. */
const [LOWEST_ORDER, HIGHEST_ORDER] = [8, 14];

/** The Green's function at a placement, from a closed form or from the solver. */
export interface Resolved {
  readonly coupling: Coupling;
  /** The estimate for p, and then that for the time if it was refined. */
  readonly errors: readonly number[];
  readonly toleranceMet: boolean;
}

/** Discs on a smooth wall, on the boundary integral solver. */
export class SolvedWindows {
  private readonly kinetics: Kinetics;

  constructor(
    private readonly solver: Solver,
    private readonly discs: Discs,
    private readonly options: EnergyOptions,
  ) {
    this.kinetics = new Kinetics(solver.domain, solver.side, discs, options);
  }

  /** Unless `strict`, it does without the Duffy patches, which cost a hundred times the rest. */
  fullModel(start: readonly Vec3[], strict: boolean): FullObjective {
    const { solver, kinetics } = this;
    const wanted = 2 * Math.ceil(-Math.log10(this.options.tolerance) / 2) + 2;
    const resolution = solver.resolutions.at(
      separating(start),
      Math.min(HIGHEST_ORDER, Math.max(LOWEST_ORDER, wanted)),
    );
    const evaluate: FullObjective['evaluate'] = async (x, gradient) => {
      const method = { resolution, refinement: strict ? 'duffy' : 'none', sloped: true } as const;
      const coupling = await this.measure(method, this.sources(toPoints(x)), kinetics.timedFrom);
      return kinetics.timed ? kinetics.minimised(coupling, gradient) : this.energy(coupling, gradient);
    };
    return { evaluate };
  }

  async resolve(points: readonly Vec3[]): Promise<Resolved> {
    const { solver, kinetics, options } = this;
    const [sources, { weights, bendFactors }] = [this.sources(points), this.discs];
    const { value, errors, toleranceMet } = await refineSources(
      solver,
      separating(points),
      points.length,
      (method) => this.measure({ ...method, sloped: true }, sources, options.from),
      (fine, coarse) => {
        const [now, before] = [fine, coarse].map(({ pairs }) => pairs.field(weights).potential);
        let [change, floor] = [0, 0];
        sources.forEach(({ frame }, j) => {
          change += weights[j] * Math.abs(now[j] - before[j]);
          floor += weights[j] ** 2 * (fine.floors[j] + frame.curvatureError * Math.abs(bendFactors[j]));
        });
        const allowed = allowedError(solver.domain, options.tolerance, this.energy(fine));
        const ofEnergy = { change, floor, allowed, leastRatio: WALL_RATIO };
        return kinetics.refined ? [ofEnergy, ...kinetics.compare(fine, coarse, ofEnergy)] : [ofEnergy];
      },
    );
    return { coupling: value, errors, toleranceMet };
  }

  private energy({ pairs }: Coupling, gradient?: Float64Array): number {
    return weightedEnergy(this.discs.weights, pairs.field(this.discs.weights), gradient);
  }

  private sources(points: readonly Vec3[]): Singularity[] {
    return points.map((point) => singularityAt(this.solver.domain, this.solver.side, point));
  }

  /** The wall's Green's function, with the discs' terms on its diagonal. */
  private async measure(
    method: SourceMethod,
    sources: readonly Singularity[],
    from?: Vec3,
  ): Promise<Coupling & { floors: readonly number[] }> {
    const target = from && { point: from, slopes: this.kinetics.timedFrom !== undefined };
    const green = await wallMatrix(this.solver, method, sources, target);
    const [count, matrix] = [sources.length, green.values.slice()];
    const slopes = new Float64Array(3 * count * count);
    this.discs.bendFactors.forEach((factor, j) => {
      const curvature = green.curvatures[j];
      matrix[j * count + j] += factor * curvature.value;
      for (let k = 0; k < count; k++) {
        green.gradients[j * count + k].forEach((slope, c) => {
          slopes[(3 * j + c) * count + k] = j === k ? (slope + factor * curvature.gradient[c]) / 2 : slope;
        });
      }
    });
    return { pairs: listedPairs(matrix, slopes), release: green.release, floors: green.floors };
  }
}
