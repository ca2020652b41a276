import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { motions } from '../../core/geometry/symmetry.ts';
import { addScaled, distance, dot, flatten, pointAt, toPoints, type Vec3 } from '../../core/geometry/vector.ts';
import type { Side } from '../../core/geometry/side.ts';
import { exactModel, type FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import { Solver } from '../../core/solver/solver.ts';
import { WALL_RATIO } from '../../core/green/surface/regular.ts';
import { separating, wallMatrix, type WallMatrix } from '../../core/green/surface/sites.ts';
import { singularityAt, wallDomain } from '../../core/green/surface/source.ts';
import { tabulateWall, type WallTable } from '../../core/surrogate/wall-table.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { BREAKDOWN, conductance, times } from '../physics.ts';
import { weightsOf } from '../radii.ts';
import { greenTraits, ROUNDING_LEVEL } from '../traits.ts';
import { BallWindows } from './ball.ts';
import { checkCover, checkDiscs, discFactor } from './discs.ts';
import type { WindowSurrogate } from './surrogate.ts';

/** Each site is a local solve, and the table must be several times finer than their spacing. */
const MAX_SOLVED_SITES = 100;

/** The matrix 𝒢 of a placement, with the energy and its tangential gradient. */
interface Resolved {
  readonly matrix: Float64Array;
  readonly energy: number;
  readonly gradient: Float64Array;
}

/** Absorbing discs on the wall, seen from inside (`escape`) or from outside (`receptors`). */
abstract class WindowEnergy implements Energy {
  readonly sites = 'surface';
  readonly name: string;
  protected readonly inTurn = createQueue();

  constructor(
    protected readonly domain: Domain,
    protected readonly side: Side,
    protected readonly radii: readonly number[],
    protected readonly options: EnergyOptions,
  ) {
    this.name = side === 'interior' ? 'escape' : 'receptors';
  }

  abstract surrogate(count: number): Promise<WindowSurrogate>;
  abstract fullModel(x: Float64Array, strict?: boolean): Promise<FullObjective>;
  abstract close(): Promise<void>;
  protected abstract resolve(points: readonly Vec3[], radii: readonly number[]): Promise<Resolved & { error: number }>;

  checkCount(count: number): void {
    checkCover(this.domain, count, this.radii);
  }

  score(x: Float64Array): Promise<Score> {
    return this.inTurn(async () => {
      const { domain, options } = this;
      this.checkCount(x.length / 3);
      const radii = checkCover(domain, x.length / 3, this.radii);
      const { points, warnings } = checkDiscs(domain, toPoints(x), radii);
      const { matrix, energy, gradient, error } = await this.resolve(points, radii);
      const score = {
        energy,
        gradient,
        errorEstimate: error,
        toleranceMet: error <= allowedError(domain, options.tolerance, energy),
      };
      radii.forEach((radius, j) => (matrix[j * radii.length + j] += 1 / (4 * radius)));
      const flux = conductance(matrix, radii.length);
      if (!flux) return { ...score, physics: {}, warnings: [...warnings, BREAKDOWN] };
      const rates =
        this.side === 'interior'
          ? times(flux.total, domain.volume, options.diffusivity)
          : { capacitance: flux.total / (4 * Math.PI) };
      return { ...score, physics: { ...rates, shares: flux.shares }, warnings };
    });
  }
}

class BallEnergy extends WindowEnergy {
  private readonly radius = this.domain.surface.ballRadius as number;

  async surrogate(count: number): Promise<WindowSurrogate> {
    return {
      ...{
        kind: 'windows',
        accuracy: ROUNDING_LEVEL,
        clearance: 0,
        side: this.side,
        radii: this.radii,
        green: this.radius,
      },
      ...greenTraits(this.domain, this.options, count),
      evaluationWork: 5 + count / 4 + 0.02 * count ** 2,
    };
  }

  async fullModel(x: Float64Array): Promise<FullObjective> {
    return exactModel(new BallWindows(this.radius, this.side, checkCover(this.domain, x.length / 3, this.radii)));
  }

  async close(): Promise<void> {}

  protected async resolve(points: readonly Vec3[], radii: readonly number[]): Promise<Resolved & { error: number }> {
    const [exact, ambient] = [new BallWindows(this.radius, this.side, radii), new Float64Array(3 * points.length)];
    const energy = exact.evaluate(flatten(points), ambient);
    const gradient = flatten(
      points.map((point, j) =>
        addScaled(pointAt(ambient, j), -dot(pointAt(ambient, j), point) / this.radius ** 2, point),
      ),
    );
    const matrix = Float64Array.from(
      points.flatMap((a, j) => points.map((b, k) => (j === k ? exact.own[j] : exact.green(distance(a, b))))),
    );
    // An entry near 1/2πr moves by ε·radius/2πr² when its sites are rounded.
    const sizes = matrix.reduce(
      (sum, entry) => sum + 1 / this.radius + Math.abs(entry) + 2 * Math.PI * this.radius * entry ** 2,
      0,
    );
    return { matrix, energy, gradient, error: 4 * Number.EPSILON * Math.max(...exact.weights) ** 2 * sizes };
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

  surrogate(count: number): Promise<WindowSurrogate> {
    return this.inTurn(async () => {
      // A sweep shares one table, and a symmetry pays for a finer one.
      const size = Math.max(
        count <= 16 ? 0 : count <= 40 ? 1800 : 3600,
        600 * motions(this.domain.surface.symmetry).length ** 0.4,
      );
      if (!this.tables.has(size)) {
        this.options.onProgress?.('tabulating the surrogate');
        this.tables.set(size, await tabulateWall(this.solver, Math.sqrt(this.domain.area / size)));
      }
      const { domain, side, radii } = this;
      const green = this.tables.get(size) as WallTable;
      const felt = Math.abs(discFactor(side, Math.min(...radii) / domain.length)) + 1 / (4 * Math.PI);
      const accuracy = Math.max(2e-3, (felt * green.curvatureError * domain.length) / 2);
      return {
        ...{ kind: 'windows', accuracy, clearance: 0, side, radii, green },
        ...greenTraits(domain, this.options, count),
        evaluationWork: 200 + 100 * count,
      };
    });
  }

  /**
   * A minimum's energy is of second order in its position, so a first polish does without the Duffy patches, whose
   * cost is several times the rest. On a sharply curved wall the gradient then errs by up to about 1e-4.
   */
  async fullModel(start: Float64Array, strict = false): Promise<FullObjective> {
    const { domain, side, solver } = this;
    const radii = checkCover(domain, start.length / 3, this.radii);
    const order = Math.min(14, Math.max(8, 2 * Math.ceil(-Math.log10(this.options.tolerance) / 2) + 2));
    const resolution = solver.resolutions.at(separating(checkDiscs(domain, toPoints(start)).points), order);
    return {
      evaluate: (x, out) =>
        this.inTurn(async () => {
          const singularities = toPoints(x).map((point) => singularityAt(domain, side, point));
          const { energy, gradient } = this.combine(
            await wallMatrix(
              solver,
              await solver.system(resolution),
              resolution,
              singularities,
              strict ? 'duffy' : 'none',
            ),
            radii,
          );
          out?.set(gradient);
          return Number.isFinite(energy) ? energy : Infinity;
        }),
    };
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
  }

  protected async resolve(points: readonly Vec3[], radii: readonly number[]): Promise<Resolved & { error: number }> {
    const { domain, side, solver } = this;
    const singularities = points.map((point) => singularityAt(domain, side, point));
    const weights = weightsOf(radii, radii.length);
    const { value, errors } = await solver.refine(
      separating(points),
      async (system, resolution) => {
        const green = await wallMatrix(solver, system, resolution, singularities, 'duffy');
        return { floors: green.floors, ...this.combine(green, radii) };
      },
      (fine, coarse) => {
        let [change, floor] = [0, 0];
        singularities.forEach(({ frame }, j) => {
          const row = j * weights.length;
          change +=
            weights[j] *
            Math.abs(
              weights.reduce((sum, weight, k) => sum + weight * (fine.matrix[row + k] - coarse.matrix[row + k]), 0),
            );
          floor += weights[j] ** 2 * (fine.floors[j] + frame.curvatureError * Math.abs(discFactor(side, radii[j])));
        });
        return [
          { change, floor, allowed: allowedError(domain, this.options.tolerance, fine.energy), leastRatio: WALL_RATIO },
        ];
      },
    );
    return { ...value, error: errors[0] };
  }

  /** Adds the disc terms. G is symmetric, so the gradient in site j is twice that of the entries with j as their target. */
  private combine({ values, gradients, curvatures }: WallMatrix, radii: readonly number[]): Resolved {
    const [count, weights] = [radii.length, weightsOf(radii, radii.length)];
    const matrix = values.slice();
    const slopes = radii.map((radius, j) => {
      const factor = discFactor(this.side, radius);
      matrix[j * count + j] += factor * curvatures[j].value;
      const disc = addScaled([0, 0, 0], weights[j] ** 2 * factor, curvatures[j].gradient);
      return weights.reduce(
        (sum, weight, k) => addScaled(sum, (j === k ? 1 : 2) * weights[j] * weight, gradients[j * count + k]),
        disc,
      );
    });
    const energy = matrix.reduce(
      (sum, entry, at) => sum + weights[at % count] * weights[Math.floor(at / count)] * entry,
      0,
    );
    return { matrix, energy, gradient: flatten(slopes) };
  }
}

export function windowEnergy(name: 'escape' | 'receptors', whole: Domain, options: EnergyOptions): Energy {
  const side = name === 'escape' ? 'interior' : 'exterior';
  const domain = wallDomain(whole, side);
  if (!options.radii) throw new InputError(`The ${name} energy depends on the size of the discs: give --radius.`);
  return new (domain.surface.ballRadius === undefined ? SolvedEnergy : BallEnergy)(
    domain,
    side,
    options.radii,
    options,
  );
}
