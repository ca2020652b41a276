import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import type { Side } from '../../core/geometry/side.ts';
import { motions } from '../../core/geometry/symmetry.ts';
import { flatten, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import { ballTargets } from '../../core/green/bulk/green.ts';
import { discFactor } from '../../core/green/surface/disc.ts';
import { wallDomain } from '../../core/green/surface/source.ts';
import { exactModel, type FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import { Solver } from '../../core/solver/solver.ts';
import { tabulateWall, type WallTable } from '../../core/surrogate/wall-table.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { type Discs, discsOf } from '../kinetics/absorbers.ts';
import { Kinetics } from '../kinetics/kinetics.ts';
import { checkKinetics, checkReleaseGap } from '../kinetics/release.ts';
import { classesOf } from '../radii.ts';
import { weightedEnergy } from '../reciprocity.ts';
import { greenTraits, ROUNDING_LEVEL } from '../traits.ts';
import { BallWindows } from './ball.ts';
import { checkCover, checkDiscs, keepTangential } from './discs.ts';
import { type Resolved, SolvedWindows } from './solved.ts';
import { openWindowSurrogate, type WindowSurrogate } from './surrogate.ts';

/** Each site is a local solve, and the table must be several times finer than their spacing. */
const MAX_SOLVED_SITES = 100;
/** The table's points for up to so many sites, about forty a site or more. A sweep shares a table within each class. */
const TABLE_SIZES = [
  { sites: 16, points: 600 },
  { sites: 40, points: 1800 },
  { sites: MAX_SOLVED_SITES, points: 3600 },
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

  async surrogate(count: number, minimize = this.options.minimize): Promise<WindowSurrogate> {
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
      const { coupling, errors, toleranceMet } = await this.resolve(points, discs);
      const gradient = new Float64Array(x.length);
      const energy = weightedEnergy(discs.weights, coupling.pairs.field(discs.weights), gradient);
      const score = new Kinetics(domain, side, discs, options).complete(
        { energy, gradient, errorEstimate: errors[0], toleranceMet, warnings },
        coupling,
        errors[1],
      );
      for (const slopes of [gradient, score.minimised?.gradient]) if (slopes) keepTangential(domain, points, slopes);
      return score;
    });
  }
}

class BallEnergy extends WindowEnergy {
  private readonly radius = this.domain.surface.ballRadius as number;

  async fullModel(x: Float64Array): Promise<FullObjective> {
    return exactModel(openWindowSurrogate(await this.surrogate(x.length / 3)));
  }

  async close(): Promise<void> {}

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
  private readonly tables = new Map<number, WallTable>();

  override checkCount(count: number): void {
    super.checkCount(count);
    if (count > MAX_SOLVED_SITES) {
      throw new InputError(
        `${this.name} takes at most ${MAX_SOLVED_SITES} traps on a body other than sphere, not ${count}.`,
      );
    }
    this.solver.checkMemory([]);
  }

  async fullModel(start: Float64Array, strict = false): Promise<FullObjective> {
    const windows = new SolvedWindows(this.solver, discsOf(this.side, this.options, start.length / 3), this.options);
    const { evaluate } = windows.fullModel(checkDiscs(this.domain, toPoints(start)).points, strict);
    return { evaluate: (x, gradient) => this.inTurn(() => evaluate(x, gradient)) };
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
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
