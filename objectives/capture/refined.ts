import { distance, flatten, pointAt, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { solvedTargets } from '../../core/green/bulk/green.ts';
import { siteChange } from '../../core/green/bulk/site-error.ts';
import { type SolvedField, WallValues } from '../../core/green/bulk/wall-values.ts';
import type { ChargeModel, ChargeSolver } from '../../core/green/charges/solver.ts';
import { ChargeValues } from '../../core/green/charges/values.ts';
import { type CurvedField, listedPairs, type Pairs, zeroField } from '../../core/green/regular-part.ts';
import type { Placement, PolyhedronSolver } from '../../core/polyhedron/solver.ts';
import type { PolyhedronValues } from '../../core/polyhedron/values.ts';
import { allowedError, type Comparison } from '../../core/solver/convergence.ts';
import type { Resolution } from '../../core/solver/resolutions.ts';
import type { Solver } from '../../core/solver/solver.ts';
import type { Feature } from '../../core/solver/tiling.ts';
import type { EnergyOptions } from '../energy.ts';
import type { Coupling, Kinetics } from '../kinetics/kinetics.ts';
import { type Resolved, Traps } from './traps.ts';

/** A release point at least this share of the traps' depth from the wall is solved for as a source. It costs little refinement. */
const SOURCE_DEPTH = 0.5;
/** Traps that have moved by less than this share of their depths are scored on the tiles of their polish. */
const SAME_TILES = 0.15;
/** No step of the refinement gains more digits than this shows; a smaller change in a time is chance. */
export const FASTEST_CONVERGENCE = 2e-3;
const UNIT = Float64Array.of(1);

type Values = WallValues | ChargeValues | PolyhedronValues;
/** Sets one resolution up again if it is no longer kept. */
export type OpenValues = () => Promise<Values>;

/** What one resolution gives. */
export interface Measured {
  readonly field: CurvedField;
  /** R's pairs and the release point's field, if more than p is refined. */
  readonly regular?: Pairs;
  readonly release?: CurvedField;
}

interface Reached {
  readonly value: Measured;
  readonly open: OpenValues;
  /** Further sources cost little. */
  readonly direct: boolean;
}

/** Where a refinement ended. */
interface Refined extends Reached, Pick<Resolved, 'errors' | 'toleranceMet'> {
  readonly coarser?: Reached;
}

/** Traps at about the given depths, solved to the tolerance: by charges or on flat triangles if those serve, or on patches. */
export class RefinedTraps extends Traps {
  protected readonly solver: Solver;
  /** Of the release point, if it is a source. Nearer to the wall, or on it, it is a target of each trap. */
  protected readonly sourceDepth?: number;

  constructor(
    private readonly charges: ChargeSolver,
    private readonly polyhedron: PolyhedronSolver,
    private readonly options: EnergyOptions,
    protected readonly depths: readonly number[],
    /** Where their polish began, whose set-ups may serve again. */
    private readonly tiledFor?: readonly Feature[],
  ) {
    super(charges.patches.domain, options, depths.length);
    this.solver = charges.patches;
    const depth = options.from ? -this.solver.domain.signedDistance(options.from) : 0;
    if (depth > SOURCE_DEPTH * Math.min(...depths)) this.sourceDepth = depth;
  }

  async resolve(x: Float64Array): Promise<Resolved> {
    const { value, open, errors, toleranceMet } = await this.converge(x, !!this.kinetics?.refined);
    const coupling = async (): Promise<Coupling> =>
      this.couple(x, value.regular ? value : await this.measurePairs(await open(), x));
    return { traps: this, field: value.field, errors, toleranceMet, coupling };
  }

  protected async converge(x: Float64Array, withTimes: boolean): Promise<Refined> {
    const quick = (await this.byCharges(x, withTimes)) ?? (await this.onTriangles(x, withTimes));
    return quick ?? this.onPatches(x, withTimes);
  }

  protected couple(x: Float64Array, { regular, release }: Omit<Measured, 'field'>): Coupling {
    const pairs = regular as Pairs;
    return { pairs: this.coulomb.pairs(x, { ...pairs, matrix: pairs.matrix.slice() }), release };
  }

  protected async measurePairs(values: Values, x: Float64Array): Promise<Omit<Measured, 'field'>> {
    const [{ from }, timed] = [this.options, !!this.kinetics?.timed];
    const regular =
      timed || values instanceof ChargeValues
        ? await values.pairs(x)
        : listedPairs(await values.matrix(x, x), new Float64Array(0));
    return { regular, release: from && (await this.releaseField(values, x, from)) };
  }

  /** G(from; xⱼ). As a target, the point gives no second derivatives. */
  protected async releaseField(values: Values, x: Float64Array, from: Vec3): Promise<CurvedField> {
    if (this.sourceDepth !== undefined || !(values instanceof WallValues))
      return this.coulomb.addSource(await values.field(x, UNIT, Float64Array.from(from)), x, from);
    const [field, timed] = [zeroField(this.weights.length), !!this.kinetics?.timed];
    for (let j = 0; j < this.weights.length; j++) {
      const [target] = await solvedTargets(values, this.solver.domain, 'interior', pointAt(x, j), [from], timed);
      field.potential[j] = target.value;
      if (timed) field.gradient.set(target.sourceGradient, 3 * j);
    }
    return field;
  }

  /** Undefined unless charges meet the tolerance. */
  private async byCharges(x: Float64Array, withTimes: boolean): Promise<Refined | undefined> {
    const { charges, weights, depths, options, kinetics } = this;
    const released = withTimes && options.from ? (this.sourceDepth ?? 0) : Infinity;
    for (const level of released > 0 ? await charges.levels(Math.min(released, ...depths)) : []) {
      const model = await charges.open(level);
      const field = await model.values.field(x, weights);
      const energy = this.energy(x, field);
      const [change, floor] = [model.error(field.residual, toPoints(x), weights), this.rounding(depths, energy)];
      const allowed = allowedError(this.solver.domain, options.tolerance, energy);
      if (!(change + floor <= allowed)) continue;
      const times = withTimes && kinetics ? await this.timesByCharges(model, kinetics, x, change, floor) : undefined;
      const errors = times?.comparisons.map((comparison) => comparison.change + comparison.floor) ?? [];
      if (times?.comparisons.some((comparison, i) => !(errors[i] <= comparison.allowed))) continue;
      const open: OpenValues = async () => (await charges.open(level)).values;
      return {
        value: { field, ...times?.measured },
        open,
        errors: [change + floor, ...errors],
        toleranceMet: true,
        direct: true,
      };
    }
    return undefined;
  }

  /**
   * Compares the times with those of an R that is off by its estimated errors. Those are on the diagonal, where sites
   * are far apart. Where they crowd, p's error `ofEnergy` shows how much more they make together.
   */
  private async timesByCharges(
    { values, error }: ChargeModel,
    kinetics: Kinetics,
    x: Float64Array,
    ofEnergy: number,
    floor: number,
  ): Promise<{ measured: Omit<Measured, 'field'>; comparisons: Comparison[] }> {
    const [{ from }, { weights }, regular] = [this.options, this, await values.pairs(x)];
    const own = regular.residuals.map((residual, j) => error(residual, [pointAt(x, j)], UNIT));
    const together = Math.max(1, ofEnergy / own.reduce((sum, value, j) => sum + weights[j] ** 2 * value, 0));
    const matrix = regular.matrix.slice();
    own.forEach((value, j) => (matrix[j * (own.length + 1)] += together * value));
    const source = from && (await values.field(x, UNIT, Float64Array.from(from)));
    const release = source && this.coulomb.addSource(source, x, from);
    const potential =
      source && release?.potential.map((value, j) => value + Math.sqrt(own[j] * error(source.residual, [from], UNIT)));
    const off = { regular: { ...regular, matrix }, release: release && potential && { ...release, potential } };
    const measured = { regular, release };
    return { measured, comparisons: kinetics.compare(this.couple(x, measured), this.couple(x, off), { floor }) };
  }

  private features(x: Float64Array, withTimes: boolean, sites?: readonly Feature[]): Feature[] {
    const { depths, sourceDepth, options } = this;
    const features = sites?.slice() ?? toPoints(x).map((point, j) => ({ point, depth: depths[j] }));
    if (withTimes && options.from && sourceDepth) features.push({ point: options.from, depth: sourceDepth });
    return features;
  }

  /** Undefined unless the wall is of flat faces, and quadratics on them meet the tolerance. */
  private async onTriangles(x: Float64Array, withTimes: boolean): Promise<Refined | undefined> {
    const { charges, polyhedron, options, tiledFor, kinetics } = this;
    if (!polyhedron.serves || (withTimes && options.from && !this.sourceDepth)) return undefined;
    const before = tiledFor && {
      traps: new RefinedTraps(
        charges,
        polyhedron,
        options,
        tiledFor.map(({ depth }) => depth),
      ),
      x: flatten(tiledFor.map(({ point }) => point)),
    };
    const found = await polyhedron.refine(
      this.placement(x, withTimes),
      before?.traps.placement(before.x, !!kinetics?.timed),
    );
    return found && { ...found, toleranceMet: true, direct: false, coarser: { ...found.coarser, direct: true } };
  }

  private placement(x: Float64Array, withTimes: boolean): Placement<Measured> {
    const { weights, depths, solver, kinetics, options } = this;
    return {
      ...{ key: `${withTimes} ${x}`, x, weights, features: this.features(x, withTimes) },
      limits: (field) => {
        const energy = this.energy(x, field);
        return {
          floor: this.rounding(depths, energy),
          allowed: allowedError(solver.domain, options.tolerance, energy),
        };
      },
      measure: async (values, field) => ({ field, ...(withTimes && (await this.measurePairs(values, x))) }),
      compare: (fine, coarse, floor) =>
        withTimes && kinetics ? kinetics.compare(this.couple(x, fine), this.couple(x, coarse), { floor }) : [],
    };
  }

  private async onPatches(x: Float64Array, withTimes: boolean): Promise<Refined> {
    const { weights, depths, solver, kinetics, options } = this;
    const close = this.tiledFor?.every(({ point, depth }, j) => distance(point, pointAt(x, j)) < SAME_TILES * depth);
    const features = this.features(x, withTimes, close ? this.tiledFor : undefined);
    let field: SolvedField | undefined;
    const { value, resolution, coarser, errors, toleranceMet } = await solver.refine<Measured & { field: SolvedField }>(
      features,
      async (system) => {
        const values = new WallValues(system, solver.domain, 'interior');
        field = await values.field(x, weights, x, field);
        return { field, ...(withTimes && (await this.measurePairs(values, x))) };
      },
      (fine, coarse, order) => {
        const energy = this.energy(x, fine.field);
        const change = weights.reduce(
          (sum, weight, j) => sum + weight * siteChange(fine.field, coarse.field, j, depths[j], order),
          0,
        );
        const floor = this.rounding(depths, energy) + weights.length * fine.field.algebraicError;
        const ofEnergy = { change, floor, allowed: allowedError(solver.domain, options.tolerance, energy) };
        if (!withTimes || !kinetics) return [ofEnergy];
        const like = { floor, leastRatio: FASTEST_CONVERGENCE };
        return [ofEnergy, ...kinetics.compare(this.couple(x, fine), this.couple(x, coarse), like)];
      },
    );
    const opener =
      (at: Resolution): OpenValues =>
      async () =>
        new WallValues(await solver.system(at), solver.domain, 'interior');
    return {
      ...{ value, open: opener(resolution), errors, toleranceMet, direct: resolution.cost.method === 'direct' },
      coarser: coarser && { value: coarser.value, open: opener(coarser.resolution), direct: false },
    };
  }
}
