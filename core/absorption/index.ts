import type { Domain } from '../geometry/body.ts';
import { ballSolver } from './balls/index.ts';
import type { AbsorptionProblem, AbsorptionSolver } from './problem.ts';

type Absorbers = Pick<AbsorptionProblem, 'sites' | 'absorb'>;

const wallAbsorbs = ({ sites, absorb }: Absorbers): boolean => sites === 'windows' || absorb !== undefined;

/** Relative to the result. Each digit is dearer where the flux is singular at a rim, and dearer still at edges. */
export const defaultSolveTolerance = ({ surface }: Domain, absorbers: Absorbers): number =>
  !surface.smooth ? 1e-3 : wallAbsorbs(absorbers) ? 1e-4 : 1e-6;

/** The solver that suits the problem. */
export async function absorptionSolver(domain: Domain, problem: AbsorptionProblem): Promise<AbsorptionSolver> {
  if (!wallAbsorbs(problem)) return ballSolver(domain, problem);
  return (await import('./wall/index.ts')).wallSolver(domain, problem);
}
