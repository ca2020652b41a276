import type { Domain } from '../../core/geometry/body.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import { BallPart } from '../../core/green/ball.ts';
import { ChargeSolver } from '../../core/green/charges/solver.ts';
import { exactModel, type FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { PolyhedronSolver } from '../../core/polyhedron/solver.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import { Solver } from '../../core/solver/solver.ts';
import type { QuickTable } from '../../core/surrogate/fit.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { checkKinetics, checkReleaseGap } from '../kinetics/release.ts';
import { checkSiteCount, classesOf, radiiOf } from '../radii.ts';
import { greenTraits, ROUNDING_LEVEL } from '../traits.ts';
import { checkFit, checkPlacement } from './checks.ts';
import { clearanceFor, fitCaptureSurrogate, type FittedCapture, modelClass } from './fit.ts';
import { SolvedTraps } from './solved.ts';
import { type CaptureSurrogate, openCaptureSurrogate } from './surrogate.ts';
import { kineticsOf, type Resolved, Traps } from './traps.ts';

/** Absorbing balls inside the body. What depends on how R is found is left to the two subclasses. */
export abstract class CaptureEnergy implements Energy {
  readonly name = 'capture';
  readonly sites = 'volume';
  /** Whoever borrows `solver` takes turns with it through this. */
  readonly inTurn = createQueue();
  /** A ball has none. */
  readonly solver?: Solver;

  constructor(
    protected readonly domain: Domain,
    protected readonly options: EnergyOptions,
  ) {}

  abstract fullModel(x: Float64Array, strict?: boolean): Promise<FullObjective>;
  abstract close(): Promise<void>;
  protected abstract fitted(count: number): Promise<FittedCapture>;
  protected abstract evaluationWork(count: number, timed: boolean): number;
  protected abstract resolve(x: Float64Array, depths: readonly number[], near?: Float64Array): Promise<Resolved>;

  checkCount(count: number): void {
    checkFit(this.domain, count, this.options.radii);
    classesOf(this.options, count);
  }

  async surrogate(count: number, minimize = this.options.minimize): Promise<CaptureSurrogate> {
    const options = { ...this.options, minimize };
    const traits = greenTraits(this.domain, options, count, kineticsOf(this.domain, options, count));
    const evaluationWork = this.evaluationWork(count, !!traits.time);
    // A release point draws traps to itself, however near the wall it is.
    const held = options.held || traits.time?.from !== undefined;
    return { ...(await this.fitted(count)), ...traits, kind: 'capture', radii: options.radii, held, evaluationWork };
  }

  score(x: Float64Array, near?: Float64Array): Promise<Score> {
    return this.inTurn(async () => {
      const [count, points, { from }] = [x.length / 3, toPoints(x), this.options];
      checkSiteCount(count);
      const radii = radiiOf(this.options.radii, count);
      const { depths, warnings } = checkPlacement(this.domain, points, radii);
      if (from && radii) warnings.push(...checkReleaseGap(from, points, radii));
      const { traps, field, errors, toleranceMet, coupling } = await this.resolve(x, depths, near);
      const gradient = new Float64Array(x.length);
      const energy = traps.energy(x, field, gradient);
      const score = { energy, gradient, errorEstimate: errors[0], toleranceMet, warnings };
      return traps.kinetics?.complete(score, await coupling(), errors[1]) ?? { ...score, physics: {} };
    });
  }
}

class BallCapture extends CaptureEnergy {
  private readonly radius = this.domain.surface.ballRadius as number;

  async fullModel(x: Float64Array): Promise<FullObjective> {
    return exactModel(openCaptureSurrogate(await this.surrogate(x.length / 3), this.domain));
  }

  async close(): Promise<void> {}

  protected async fitted(count: number): Promise<FittedCapture> {
    return { accuracy: ROUNDING_LEVEL, clearance: clearanceFor(this.domain, count), regular: this.radius };
  }

  protected evaluationWork(count: number, timed: boolean): number {
    return (timed ? 2 : 1) * (5 + count / 4 + 0.01 * count ** 2) + (timed ? 1e-4 * count ** 3 : 0);
  }

  protected async resolve(x: Float64Array, depths: readonly number[]): Promise<Resolved> {
    const { domain, options } = this;
    const [traps, part] = [new Traps(domain, options, depths.length), new BallPart(this.radius, depths.length)];
    const field = part.field(x, traps.weights);
    const energy = traps.energy(x, field);
    const error = traps.rounding(depths, energy);
    const coupling: Resolved['coupling'] = async () => ({
      pairs: traps.coulomb.pairs(x, part.pairs(x)),
      release: options.from && traps.coulomb.addSource(part.source(options.from)(x, false), x, options.from),
    });
    const toleranceMet = error <= allowedError(domain, options.tolerance, energy);
    return { traps, field, errors: [error], toleranceMet, coupling };
  }
}

class SolvedCapture extends CaptureEnergy {
  override readonly solver = new Solver(this.domain, 'interior', this.options.tolerance, this.options);
  private readonly charges = new ChargeSolver(this.solver);
  private readonly polyhedron = new PolyhedronSolver(this.solver);
  private readonly models = new Map<number, FittedCapture>();

  override checkCount(count: number): void {
    super.checkCount(count);
    if (!this.polyhedron.serves) this.solver.checkMemory([]);
  }

  async fullModel(start: Float64Array, strict?: boolean): Promise<FullObjective> {
    const { depths } = checkPlacement(this.domain, toPoints(start));
    const traps = new SolvedTraps(this.charges, this.polyhedron, this.options, depths);
    const { evaluate, hessian } = await this.inTurn(() => traps.fullModel(start, strict));
    return {
      evaluate: (x, gradient) => this.inTurn(() => evaluate(x, gradient)),
      hessian: hessian && ((x, out) => this.inTurn(() => hessian(x, out))),
    };
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
  }

  protected fitted(count: number): Promise<FittedCapture> {
    return this.inTurn(async () => {
      const size = modelClass(count);
      const quick: QuickTable = (samples) => this.polyhedron.tableFor(samples);
      if (!this.models.has(size)) this.models.set(size, await fitCaptureSurrogate(this.solver, size, quick));
      return this.models.get(size) as FittedCapture;
    });
  }

  protected evaluationWork(count: number, timed: boolean): number {
    return (timed ? 2 : 1) * (30 + 3 * count + 0.1 * count ** 2);
  }

  protected resolve(x: Float64Array, depths: readonly number[], near?: Float64Array): Promise<Resolved> {
    const before = near && toPoints(near).map((point) => ({ point, depth: -this.domain.signedDistance(point) }));
    return new SolvedTraps(this.charges, this.polyhedron, this.options, depths, before).resolve(x);
  }
}

export function captureEnergy(domain: Domain, given: EnergyOptions): CaptureEnergy {
  const options = checkKinetics(domain, 'interior', given);
  return new (domain.surface.ballRadius === undefined ? SolvedCapture : BallCapture)(domain, options);
}
