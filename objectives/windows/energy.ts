import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import type { Side } from '../../core/geometry/side.ts';
import { motions } from '../../core/geometry/symmetry.ts';
import { flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { ballTargets } from '../../core/green/bulk/green.ts';
import { applyWeights } from '../../core/green/regular-part.ts';
import { discFactor } from '../../core/green/surface/disc.ts';
import { wallDomain } from '../../core/green/surface/source.ts';
import { exactModel, type FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import { Solver } from '../../core/solver/solver.ts';
import { tabulateWall, type WallTable } from '../../core/surrogate/wall-table.ts';
import type { Energy, EnergyOptions, Score, Surrogate } from '../energy.ts';
import { type Discs, discsOf } from '../kinetics/absorbers.ts';
import { Kinetics } from '../kinetics/kinetics.ts';
import { checkKinetics, checkReleaseGap } from '../kinetics/release.ts';
import { classesOf } from '../radii.ts';
import { weightedEnergy } from '../reciprocity.ts';
import { greenTraits, ROUNDING_LEVEL } from '../traits.ts';
import { BallWindows } from './ball.ts';
import { checkCover, checkDiscs, keepTangential } from './discs.ts';
import { againstRandom } from './many/arrangement.ts';
import { FEW_WINDOWS, MANY_TOLERANCE, ManyEnergy } from './many/energy.ts';
import { type Resolved, SolvedWindows } from './solved.ts';
import { type ManySurrogate, openWindowSurrogate, type WindowSurrogate } from './surrogate.ts';

/** The table's points for up to so many sites, about forty a site or more. A sweep shares a table within each class. */
const TABLE_SIZES = [
  { sites: 16, points: 600 },
  { sites: 40, points: 1800 },
  { sites: FEW_WINDOWS, points: 3600 },
];
/** A symmetry of order g pays for a smallest table that is finer by g to this power, at the same cost. */
const SYMMETRY_GAIN = 0.4;
/** The error of a table's low-order solves. */
const TABLE_ERROR = 2e-3;

type WindowOptions = EnergyOptions & { readonly radii: readonly number[] };
type WallModel = Pick<WindowSurrogate, 'green' | 'accuracy' | 'evaluationWork'>;

/** Absorbing discs on the wall, seen from inside (`escape`) or from outside (`receptors`). */
abstract class WindowEnergy implements Energy {
  readonly sites = 'surface';
  readonly name: string;
  protected readonly inTurn = createQueue();

  constructor(
    protected readonly domain: Domain,
    protected readonly side: Side,
    protected readonly options: WindowOptions,
  ) {
    this.name = side === 'interior' ? 'escape' : 'receptors';
  }

  abstract fullModel(x: Float64Array, strict?: boolean): Promise<FullObjective>;
  abstract close(): Promise<void>;
  protected abstract model(count: number, timed: boolean): Promise<WallModel>;
  protected abstract resolve(points: readonly Vec3[], discs: Discs): Promise<Resolved>;

  checkCount(count: number): void {
    checkCover(this.domain, count, this.options.radii);
    classesOf(this.options, count);
  }

  surrogate(count: number, minimize = this.options.minimize): Promise<Surrogate> {
    return this.pairSurrogate(count, minimize);
  }

  protected async pairSurrogate(count: number, minimize = this.options.minimize): Promise<WindowSurrogate> {
    const [{ domain, side }, options] = [this, { ...this.options, minimize }];
    const discs = discsOf(side, options, count);
    const traits = greenTraits(domain, options, count, new Kinetics(domain, side, discs, options));
    return { kind: 'windows', clearance: 0, side, discs, ...traits, ...(await this.model(count, !!traits.time)) };
  }

  score(x: Float64Array): Promise<Score> {
    return this.inTurn(async () => {
      const { domain, side, options } = this;
      this.checkCount(x.length / 3);
      const discs = discsOf(side, options, x.length / 3);
      const { points, warnings } = checkDiscs(domain, toPoints(x), discs.radii);
      if (options.from) warnings.push(...checkReleaseGap(options.from, points, discs.radii));
      const score = await this.figures(points, discs);
      return { ...score, warnings: [...warnings, ...score.warnings] };
    });
  }

  protected async figures(points: readonly Vec3[], discs: Discs): Promise<Score> {
    const { domain, side, options } = this;
    const { coupling, errors, toleranceMet } = await this.resolve(points, discs);
    const gradient = new Float64Array(3 * points.length);
    const energy = weightedEnergy(discs.weights, coupling.pairs.field(discs.weights), gradient);
    const score = new Kinetics(domain, side, discs, options).complete(
      { energy, gradient, errorEstimate: errors[0], toleranceMet, warnings: [] },
      coupling,
      errors[1],
    );
    for (const slopes of [gradient, score.minimised?.gradient]) if (slopes) keepTangential(domain, points, slopes);
    return score;
  }
}

class BallEnergy extends WindowEnergy {
  private readonly radius = this.domain.surface.ballRadius as number;

  async fullModel(x: Float64Array): Promise<FullObjective> {
    return exactModel(openWindowSurrogate(await this.pairSurrogate(x.length / 3)));
  }

  async close(): Promise<void> {}

  protected override async figures(points: readonly Vec3[], discs: Discs): Promise<Score> {
    const score = await super.figures(points, discs);
    const { bindingRate } = score.physics;
    if (points.length <= FEW_WINDOWS || bindingRate === undefined) return score;
    const [model, conductance] = [
      new BallWindows(this.radius, this.side, discs),
      bindingRate / (this.options.diffusivity ?? 1),
    ];
    const arrangement = await againstRandom(this.domain, discs, conductance, async (x) => {
      const { matrix } = model.pairs(x);
      return (vector) => applyWeights(matrix, vector, new Float64Array(vector.length));
    });
    return { ...score, physics: { ...score.physics, arrangement } };
  }

  protected async model(count: number, timed: boolean): Promise<WallModel> {
    const evaluationWork = (timed ? 1.5 : 1) * (5 + count / 4 + 0.02 * count ** 2) + (timed ? 1e-4 * count ** 3 : 0);
    return { green: this.radius, accuracy: ROUNDING_LEVEL, evaluationWork };
  }

  protected async resolve(points: readonly Vec3[], discs: Discs): Promise<Resolved> {
    const [{ radius, side }, { from, tolerance }] = [this, this.options];
    const pairs = new BallWindows(radius, side, discs).pairs(flatten(points));
    const targets = from && ballTargets(radius, side, from, points);
    const release = targets && {
      potential: Float64Array.from(targets, ({ value }) => value),
      gradient: flatten(targets.map(({ gradient }) => gradient)),
    };
    // An entry near 1/2πr moves by ε·radius/2πr² when its sites are rounded.
    const sizes = pairs.matrix.reduce(
      (sum, entry) => sum + 1 / radius + Math.abs(entry) + 2 * Math.PI * radius * entry ** 2,
      0,
    );
    const error = 4 * Number.EPSILON * Math.max(...discs.weights) ** 2 * sizes;
    const allowed = allowedError(this.domain, tolerance, weightedEnergy(discs.weights, pairs.field(discs.weights)));
    return { coupling: { pairs, release }, errors: [error], toleranceMet: error <= allowed };
  }
}

class SolvedEnergy extends WindowEnergy {
  private readonly solver = new Solver(this.domain, this.side, this.options.tolerance, this.options, 'surface');
  private readonly many = new ManyEnergy(this.domain, this.side, this.options);
  private readonly tables = new Map<number, WallTable>();

  override checkCount(count: number): void {
    super.checkCount(count);
    if (count > FEW_WINDOWS) this.many.check(count);
    else this.solver.checkMemory([]);
  }

  override async surrogate(count: number, minimize?: EnergyOptions['minimize']): Promise<Surrogate> {
    if (count <= FEW_WINDOWS) return super.surrogate(count, minimize);
    const [{ domain, side, options }, table] = [this, await this.inTurn(() => this.many.table())];
    const surrogate: ManySurrogate = {
      ...{ kind: 'many windows', side, table, discs: discsOf(side, options, count), clearance: 0, hessianFree: true },
      ...greenTraits(domain, options, count),
      accuracy: MANY_TOLERANCE,
      evaluationWork: count * (30 + 0.01 * table.traits[0].length + 0.005 * count),
    };
    return surrogate;
  }

  async fullModel(start: Float64Array, strict = false): Promise<FullObjective> {
    const [discs, { points }] = [
      discsOf(this.side, this.options, start.length / 3),
      checkDiscs(this.domain, toPoints(start)),
    ];
    if (points.length > FEW_WINDOWS) return this.inTurn(() => this.many.fullModel(discs, points, strict));
    const { evaluate } = new SolvedWindows(this.solver, discs, this.options).fullModel(points, strict);
    return { evaluate: (x, gradient) => this.inTurn(() => evaluate(x, gradient)) };
  }

  close(): Promise<void> {
    return this.inTurn(async () => void (await Promise.all([this.solver.close(), this.many.close()])));
  }

  protected override figures(points: readonly Vec3[], discs: Discs): Promise<Score> {
    return points.length > FEW_WINDOWS ? this.many.score(discs, points) : super.figures(points, discs);
  }

  protected model(count: number): Promise<WallModel> {
    return this.inTurn(async () => {
      const { domain, side, options } = this;
      const size = Math.max(
        (TABLE_SIZES.find(({ sites }) => count <= sites) ?? TABLE_SIZES[TABLE_SIZES.length - 1]).points,
        TABLE_SIZES[0].points * motions(domain.surface.symmetry).length ** SYMMETRY_GAIN,
      );
      const from = side === 'interior' ? options.from : undefined;
      const green = this.tables.get(size) ?? (await tabulateWall(this.solver, Math.sqrt(domain.area / size), from));
      this.tables.set(size, green);
      const felt = Math.abs(discFactor(side, Math.min(...options.radii) / domain.length)) + 1 / (4 * Math.PI);
      const accuracy = Math.max(TABLE_ERROR, (felt * green.curvatureError * domain.length) / 2);
      return { green, accuracy, evaluationWork: 200 + 100 * count };
    });
  }

  protected resolve(points: readonly Vec3[], discs: Discs): Promise<Resolved> {
    return new SolvedWindows(this.solver, discs, this.options).resolve(points);
  }
}

export function windowEnergy(name: 'escape' | 'receptors', whole: Domain, given: EnergyOptions): Energy {
  const side = name === 'escape' ? 'interior' : 'exterior';
  const [domain, { radii }] = [wallDomain(whole, side), given];
  if (!radii) throw new InputError(`The ${name} energy depends on the size of the discs: give --radius.`);
  const options = { ...checkKinetics(domain, side, given), radii };
  return new (domain.surface.ballRadius === undefined ? SolvedEnergy : BallEnergy)(domain, side, options);
}
