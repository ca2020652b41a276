import { ballSolver } from '../../core/absorption/balls/index.ts';
import { absorptionSolver } from '../../core/absorption/index.ts';
import type { AbsorptionProblem, AbsorptionRequest, AbsorptionSolution } from '../../core/absorption/problem.ts';
import type { Domain } from '../../core/geometry/body.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { Solver } from '../../core/solver/solver.ts';

/** A polish begins and ends on a placement that is solved again for its score, with a few dozen in between. */
const KEPT_SOLUTIONS = 200;

/** What stays valid of a solution after later solves. */
export type Kept = Omit<AbsorptionSolution, 'sample' | 'fluxes'>;

/** Solves one search's placements in turn, whatever their number of sites, and none twice. */
export class Solutions {
  private readonly inTurn = createQueue();
  private readonly kept = new Map<string, Kept>();
  /** The reflecting wall, which balls of any number share. */
  private wall?: Solver;

  constructor(private readonly domain: Domain) {}

  /** The problem and the request must be the same whenever `x` is. */
  of(problem: AbsorptionProblem, x: Float64Array, request: AbsorptionRequest): Promise<Kept> {
    return this.inTurn(async () => {
      const key = x.join();
      const solution = this.kept.get(key) ?? (await this.solve(problem, x, request));
      this.kept.set(key, solution);
      if (this.kept.size > KEPT_SOLUTIONS) this.kept.delete(this.kept.keys().next().value as string);
      return solution;
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => this.wall?.close());
  }

  private async solve(problem: AbsorptionProblem, x: Float64Array, request: AbsorptionRequest): Promise<Kept> {
    if (problem.sites === 'balls') {
      this.wall ??= new Solver(this.domain, 'interior', problem.tolerance, problem);
      const solution = await ballSolver(this.domain, problem, this.wall).solve(x, request);
      const { nearby } = solution;
      return { ...solution, nearby: nearby && ((moved) => this.inTurn(() => nearby(moved))) };
    }
    const solver = await absorptionSolver(this.domain, problem);
    try {
      const { value, errorEstimate, toleranceMet, shares, targets, gradient, unknowns, warnings } = await solver.solve(
        x,
        request,
      );
      return { value, errorEstimate, toleranceMet, shares, targets, gradient, unknowns, warnings };
    } finally {
      await solver.close();
    }
  }
}
