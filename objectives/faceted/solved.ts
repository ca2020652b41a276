import type { WallSystem } from '../../core/equation/system.ts';
import { distance, flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Facets } from '../../core/green/faceted/facets.ts';
import { releaseField, windowField, windowPairs } from '../../core/green/faceted/fields.ts';
import { widthOfDisc } from '../../core/green/faceted/footprint.ts';
import { allowedBeside, averagingError, type Imprints, imprintsOn } from '../../core/green/faceted/imprint.ts';
import { polishResolution, SolvedWall } from '../../core/green/faceted/response.ts';
import { applyWeights, type SiteField } from '../../core/green/regular-part.ts';
import { depthIn } from '../../core/green/targets.ts';
import type { FullObjective } from '../../core/objective.ts';
import type { Converged } from '../../core/solver/convergence.ts';
import type { Resolution } from '../../core/solver/resolutions.ts';
import type { Solver } from '../../core/solver/solver.ts';
import type { Feature } from '../../core/solver/tiling.ts';
import type { EnergyOptions } from '../energy.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import { type Coupling, Kinetics } from '../kinetics/kinetics.ts';
import { weightedEnergy } from '../reciprocity.ts';
import { discAt } from './surrogate.ts';

/** Windows on one resolution. */
interface Measured {
  readonly windows: readonly Imprints[];
  /** Of the energy's weights. */
  readonly field: SiteField;
  readonly algebraicError: number;
  readonly coupling?: Coupling;
}

export interface Resolved extends Required<Measured> {
  /** The estimate for p, and then that for the time if it was refined. */
  readonly errors: readonly number[];
  /** The part of each that comes from averaging over the footprints. */
  readonly averaging: number;
  readonly toleranceMet: boolean;
}

/** Discs on a wall with edges or creases, on the boundary integral solver. */
export class FacetedWindows {
  readonly kinetics: Kinetics;
  private readonly walls = new WeakMap<WallSystem, SolvedWall>();
  private readonly widths: readonly number[];
  private last?: { points: readonly Vec3[]; result: Converged<Measured, Resolution> };

  constructor(
    private readonly solver: Solver,
    private readonly facets: Facets,
    private readonly discs: Discs,
    private readonly options: EnergyOptions,
  ) {
    this.kinetics = new Kinetics(solver.domain, solver.side, discs, options);
    this.widths = discs.radii.map((_, j) => widthOfDisc(discAt(discs, j).meanLog));
  }

  /** A cheap resolution. If `strict`, plus the plane that takes its value and gradient at `start` to those of a score. */
  async fullModel(start: readonly Vec3[], strict: boolean): Promise<FullObjective> {
    const { solver, kinetics } = this;
    const scored = strict ? await this.refine(start) : undefined;
    const resolution = polishResolution(solver, this.features(start), scored?.coarser?.resolution.order);
    const plain = async (x: Float64Array, gradient?: Float64Array): Promise<number> => {
      const wall = this.wallOf(await solver.system(resolution), resolution);
      return this.minimised(await this.measure(wall, toPoints(x), kinetics.timed, kinetics.timedFrom), gradient);
    };
    if (!scored) return { evaluate: plain };
    const origin = flatten(start);
    const [fine, coarse] = [origin.slice(), origin.slice()];
    const offset = this.minimised(scored.value, fine) - (await plain(origin, coarse));
    return {
      async evaluate(x, gradient) {
        const value = await plain(x, gradient);
        gradient?.forEach((slope, a) => (gradient[a] = slope + fine[a] - coarse[a]));
        return x.reduce((sum, at, a) => sum + (fine[a] - coarse[a]) * (at - origin[a]), value + offset);
      },
    };
  }

  async resolve(points: readonly Vec3[]): Promise<Resolved> {
    const { value, resolution, coarser, errors, toleranceMet } = await this.refine(points);
    const averaging = this.averaging(value);
    const coupling = value.coupling ?? (await this.completed(points, value, coarser?.resolution ?? resolution));
    return {
      ...value,
      coupling,
      errors: errors.slice(0, 2).map((error) => error + averaging),
      averaging,
      toleranceMet,
    };
  }

  private averaging({ windows }: Measured): number {
    return windows.reduce((sum, { own }, j) => sum + this.discs.weights[j] ** 2 * averagingError(own), 0);
  }

  private minimised({ field, coupling }: Measured, gradient?: Float64Array): number {
    const { kinetics, discs } = this;
    return kinetics.timed && coupling
      ? kinetics.minimised(coupling, gradient)
      : weightedEnergy(discs.weights, field, gradient);
  }

  /** A strict polish begins where the last score was, so that result is kept. */
  private async refine(points: readonly Vec3[]): Promise<Converged<Measured, Resolution>> {
    const same = ({ points: before }: { points: readonly Vec3[] }): boolean =>
      before.every((point, j) => distance(point, points[j]) === 0);
    if (!this.last || !same(this.last)) this.last = { points, result: await this.converge(points) };
    return this.last.result;
  }

  private converge(points: readonly Vec3[]): Promise<Converged<Measured, Resolution>> {
    const [{ solver, kinetics, options }, { weights }] = [this, this.discs];
    return solver.refine(
      this.features(points),
      (system, resolution) => this.measure(this.wallOf(system, resolution), points, kinetics.refined, options.from),
      (fine, coarse) => {
        const change = weights.reduce(
          (sum, weight, j) => sum + weight * Math.abs(fine.field.potential[j] - coarse.field.potential[j]),
          0,
        );
        const allowed = allowedBeside(
          solver.domain,
          options.tolerance,
          weightedEnergy(weights, fine.field),
          this.averaging(fine),
        );
        const ofEnergy = { change, floor: weights.length * fine.algebraicError, allowed };
        if (!fine.coupling || !coarse.coupling) return [ofEnergy];
        const [ofTime, ofShares] = kinetics.compare(fine.coupling, coarse.coupling, ofEnergy);
        const least = allowedBeside(solver.domain, options.tolerance, 0, this.averaging(fine));
        return [ofEnergy, { ...ofTime, allowed: Math.max(ofTime.allowed, least) }, ofShares];
      },
    );
  }

  /**
   * 𝒢 takes a solve for each window, so it comes from the coarser resolution, with the least symmetric change that
   * makes its product with the weights that of the finer. The time is then right to second order in the shares' spread.
   */
  private async completed(points: readonly Vec3[], { field }: Measured, coarser: Resolution): Promise<Coupling> {
    const [{ weights }, count] = [this.discs, points.length];
    const wall = this.wallOf(await this.solver.system(coarser), coarser);
    const { pairs } = (await this.measure(wall, points, true)).coupling as Coupling;
    const matrix = pairs.matrix.map(
      (value, at) => (value + pairs.matrix[(at % count) * count + Math.floor(at / count)]) / 2,
    );
    const miss = applyWeights(matrix, weights, new Float64Array(count)).map((value, j) => field.potential[j] - value);
    const squared = weights.reduce((sum, weight) => sum + weight ** 2, 0);
    const along = weights.reduce((sum, weight, j) => sum + weight * miss[j], 0) / squared;
    weights.forEach((left, j) =>
      weights.forEach(
        (right, k) => (matrix[j * count + k] += (miss[j] * right + left * (miss[k] - along * right)) / squared),
      ),
    );
    return { pairs: { ...pairs, matrix } };
  }

  private features(points: readonly Vec3[]): Feature[] {
    const [{ facets }, { from }] = [this, this.options];
    const features = points.map((point, j) => facets.featureAt(point, this.widths[j]));
    if (!from) return features;
    return [
      ...features,
      { point: from, depth: Math.max(depthIn(facets.domain, facets.side, from), Math.min(...this.widths)) },
    ];
  }

  private wallOf(system: WallSystem, { tiles }: Resolution): SolvedWall {
    const wall = this.walls.get(system) ?? new SolvedWall(this.facets, system, tiles);
    this.walls.set(system, wall);
    return wall;
  }

  /** One solve gives the energy. The `whole` matrix takes one for each window. */
  private async measure(wall: SolvedWall, points: readonly Vec3[], whole: boolean, from?: Vec3): Promise<Measured> {
    const { weights } = this.discs;
    const windows = points.map((point, j) => imprintsOn(wall, point, discAt(this.discs, j)));
    const owns = windows.map(({ own }) => own);
    if (!whole) {
      const field = windowField(windows, weights, await wall.response(owns, weights));
      return { windows, field, algebraicError: wall.algebraicError };
    }
    const [responses, errors]: [Float64Array[], number[]] = [[], []];
    for (const own of owns) {
      responses.push(await wall.response([own]));
      errors.push(wall.algebraicError);
    }
    const pairs = windowPairs(windows, responses);
    const release = from && releaseField(windows, await wall.release(from, Math.min(...this.widths)));
    return {
      windows,
      field: pairs.field(weights),
      algebraicError: Math.hypot(...errors),
      coupling: { pairs, release },
    };
  }
}
