import { InputError } from '../../errors.ts';
import type { Domain } from '../../geometry/body.ts';
import { toPoints, type Vec3 } from '../../geometry/vector.ts';
import { createQueue } from '../../parallel/serial.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import { Solver } from '../../solver/solver.ts';
import type { AbsorptionProblem, AbsorptionRequest, AbsorptionSolution, AbsorptionSolver } from '../problem.ts';
import { pointConductance } from './asymptotic.ts';
import { compareSolved, type Solved, type Truncation } from './comparison.ts';
import { Degrees } from './degrees.ts';
import { Expansions, MAX_DEGREE, type Sphere } from './expansions.ts';
import { measure, solveTime } from './measure.ts';
import { freeVolume } from './moments.ts';
import { ballPictures } from './pictures.ts';
import { ballsAt, intoRegion, placeBalls, type Placement } from './placement.ts';
import { type Ball, Scattering } from './scattering.ts';
import { refineWalls, type Wall } from './walls.ts';

/** Every pair of balls is translated in each iteration, which beyond this many takes longer than all the rest. */
export const MAX_BALLS = 1000;
/** What the degrees and the iteration may each leave, as a part of the tolerance: at the first resolution, the second, and later. */
const SHARE_OF_TOLERANCE = [1, 0.03, 0.01];
/** Rounding in the fields, which are of size 1. */
const ROUNDING = 1e-15;
/** Terms are dropped at this part of the accuracy, since many are. */
const DROPPED_TERMS = 0.1;
/** The nodes under a ball that touches the wall resolve this many degrees for each order. More would feel single nodes. */
const WALL_DEGREES_AN_ORDER = 4;
/** Gradients at placements close by are differenced, so the iteration must leave that much less in them. */
const NEARBY_ACCURACY = 1e-4;
/** A point source is a sphere of degree 0, of this radius relative to the body. */
const SOURCE_RADIUS = 1e-9;

export function checkBallCount(count: number): void {
  if (count <= MAX_BALLS) return;
  throw new InputError(
    `The full problem is solved for up to ${MAX_BALLS} balls, not ${count}. \`narrowcap energy\` gives the small-trap value for more.`,
  );
}

/** Balls in a body whose whole wall reflects. */
class BallSolver implements AbsorptionSolver {
  private readonly inTurn = createQueue();

  constructor(
    private readonly domain: Domain,
    private readonly problem: AbsorptionProblem,
    private readonly solver: Solver,
  ) {}

  solve(x: Float64Array, request: AbsorptionRequest = {}): Promise<AbsorptionSolution> {
    return this.inTurn(async () => {
      const placement = placeBalls(this.domain, this.problem, x, request);
      const degrees = new Degrees(placement.balls, placement.depths, placement.targets, this.problem.tolerance);
      let last: Solved | undefined;
      const { value, errors, toleranceMet } = await refineWalls(
        this.solver,
        placement,
        async (wall) => (last = await this.solveOn(wall, placement, degrees, last)),
        (fine, coarse, order) => compareSolved(this.domain, this.problem.tolerance, placement, fine, coarse, order),
      );
      const solution = this.solution(placement, value, errors, toleranceMet);
      return request.asymptotic ? { ...solution, asymptotic: await this.asymptotic(placement, value) } : solution;
    });
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
  }

  /** Solves from the resolution before, again and again while the coefficients ask for higher degrees. */
  private async solveOn(wall: Wall, placement: Placement, degrees: Degrees, before?: Solved): Promise<Solved> {
    const index = before ? before.index + 1 : 0;
    const wanted = Math.max(
      this.problem.tolerance * SHARE_OF_TOLERANCE[Math.min(index, SHARE_OF_TOLERANCE.length - 1)],
      this.domain.surface.smooth ? 0.01 * 10 ** -wall.order : 0,
    );
    const wallDegree = WALL_DEGREES_AN_ORDER + Math.max(WALL_DEGREES_AN_ORDER * wall.order, before?.wallDegree ?? 0);
    let [start, sensitivity] = [before?.incident, before?.time.sensitivity ?? 1];
    for (;;) {
      const accuracy = Math.max(ROUNDING, wanted / Math.max(1, sensitivity));
      const truncation = { wall, degrees: degrees.current, wallDegree, accuracy };
      const solved = await this.within(placement, truncation, async (scattering) => {
        const { field, time } = await solveTime(scattering, accuracy, start);
        const incident = placement.balls.map((_, j) => scattering.expansions.of(field.incident, j).slice());
        [start, sensitivity] = [incident, time.sensitivity];
        const { raised, error } = degrees.raise(incident, field.charge, accuracy);
        if (raised) return undefined;
        const measured = await measure(scattering, placement, { field, time }, accuracy);
        const floor = accuracy + error + field.residual + scattering.reflection.algebraicError + 10 * ROUNDING;
        return { ...measured, ...truncation, incident, multipoles: field.multipoles.slice(), floor, index };
      });
      if (solved) return solved;
    }
  }

  /** The small-trap formula on the same wall, in which each ball is a point source. */
  private asymptotic({ balls }: Placement, solved: Truncation): Promise<number> {
    return this.within(
      { balls: [], sources: [balls.map(({ centre }) => ({ point: centre }))] },
      solved,
      async (points) => {
        const conductance = await pointConductance(points, balls, solved.accuracy);
        return this.domain.volume / (this.problem.diffusivity * conductance);
      },
    );
  }

  private within<T>(
    { balls, sources }: { balls: readonly Ball[]; sources: readonly (readonly { point: Vec3 }[])[] },
    { wall, degrees, wallDegree, accuracy }: Truncation,
    work: (scattering: Scattering, copy: (values: Float64Array) => Float64Array) => Promise<T>,
  ): Promise<T> {
    const radius = SOURCE_RADIUS * this.domain.length;
    const spheres: Sphere[] = [
      ...balls.map((ball, j) => ({ ...ball, degree: degrees[j], wallDegree })),
      ...sources.flat().map(({ point }) => ({ centre: point, radius, degree: 0, wallDegree })),
    ];
    return withArenaAsync(async (arena) => {
      const expansions = new Expansions(this.solver.pool, arena, spheres, DROPPED_TERMS * accuracy);
      const reflection = await wall.reflection(expansions, arena);
      return work(new Scattering(balls, this.domain.volume, expansions, reflection, arena), (values) =>
        arena.copy(values),
      );
    });
  }

  private solution(placement: Placement, solved: Solved, errors: readonly number[], met: boolean): AbsorptionSolution {
    const { domain, problem, solver } = this;
    const { balls, gradient } = placement;
    const { time, degrees, wall } = solved;
    const inTime = (value: number): number => value / problem.diffusivity;
    let latest = solved.incident;
    const crowded = met ? -1 : degrees.indexOf(MAX_DEGREE);
    return {
      value: inTime(time.value),
      errorEstimate: inTime(errors[0]),
      toleranceMet: met,
      shares: time.shares,
      targets: solved.targets.map(({ value, shares }, i) => ({
        value: inTime(Math.max(0, value)),
        shares: shares.map((share) => Math.min(1, Math.max(0, share))),
        errorEstimate: inTime(errors[i + 1]),
      })),
      gradient: solved.gradient?.map(inTime),
      unknowns: degrees.reduce((sum, degree) => sum + (degree + 1) ** 2, wall.unknowns),
      warnings:
        crowded < 0
          ? []
          : [
              `Ball ${crowded + 1} needs harmonics beyond degree ${MAX_DEGREE}: a much smaller ball or a target is very close to it.`,
            ],
      sample: (points) =>
        this.inTurn(() =>
          this.within(placement, solved, async (scattering, copy) => {
            const inside = toPoints(points).map((point) => intoRegion(domain, balls, point));
            const fields = await scattering.sample(inside, copy(solved.multipoles));
            return fields.map((field) => inTime(Math.max(0, time.level * (1 - field))));
          }),
        ),
      fluxes: () => {
        const free = freeVolume({ balls, volume: domain.volume });
        const densities = time.fluxes.map((flux) => flux.map((value) => value / free));
        return this.inTurn(() => ballPictures(solver.pool, balls, degrees, densities));
      },
      nearby:
        gradient &&
        ((x) => {
          const moved = { ...placement, balls: ballsAt(problem, x), sharesAt: 0 };
          const accuracy = domain.surface.smooth
            ? Math.max(10 * ROUNDING, NEARBY_ACCURACY * solved.accuracy)
            : solved.accuracy;
          return this.inTurn(() =>
            this.within(moved, { ...solved, accuracy }, async (scattering) => {
              const field = await solveTime(scattering, accuracy, latest);
              latest = balls.map((_, j) => scattering.expansions.of(field.field.incident, j).slice());
              const own = await measure(scattering, moved, field, accuracy);
              const { value } = gradient === 'target' ? own.targets[0] : own.time;
              return { value: inTime(value), gradient: (own.gradient as Float64Array).map(inTime) };
            }),
          );
        }),
    };
  }
}

/** @param wall One that other problems in the body use too, in turn. Closing the result closes it. */
export function ballSolver(domain: Domain, problem: AbsorptionProblem, wall?: Solver): AbsorptionSolver {
  checkBallCount(problem.radii.length);
  return new BallSolver(domain, problem, wall ?? new Solver(domain, 'interior', problem.tolerance, problem));
}
