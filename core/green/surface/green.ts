import type { Domain } from '../../geometry/body.ts';
import { addScaled, distance, dot, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import { ballWallRegular } from '../ball.ts';
import { ballTargets } from '../bulk/green.ts';
import { LayerPotentials } from '../layer-potential.ts';
import type { Side } from '../../geometry/side.ts';
import type { GreenRequest, GreenValues } from '../result.ts';
import { checkTargets, compareTarget, type TargetValues } from '../targets.ts';
import type { Arena } from '../../simd/heap.ts';
import { allowedError } from '../../solver/convergence.ts';
import { Solver } from '../../solver/solver.ts';
import { compareRegular } from './regular.ts';
import type { Singularity } from './singularity.ts';
import { alongShifts, singularityAt, type SolvedSource, solveSources, wallDomain } from './source.ts';

type Found = Pick<SolvedSource, 'regular' | 'regularGradient' | 'floor'> & { readonly targets: TargetValues[] };

/** The Green's function of a source at the wall point nearest to the one given. */
export async function wallGreen(whole: Domain, request: GreenRequest): Promise<GreenValues> {
  const { side, tolerance } = request;
  const domain = wallDomain(whole, side);
  const source = domain.nearest(request.source).point;
  const targets = checkTargets(domain, side, source, request.targets);
  const allowed = (value: number): number => allowedError(domain, tolerance, value);
  const radius = domain.surface.ballRadius;
  if (radius !== undefined) {
    const [regular, rounding] = [ballWallRegular(radius, side), (8 * Number.EPSILON) / radius];
    return {
      ...{ source, regular, regularGradient: [0, 0, 0], meanCurvature: -1 / radius, warnings: [] },
      ...{ errorEstimate: rounding * (1 + Math.abs(Math.log(radius))), toleranceMet: rounding <= allowed(regular) },
      targets: ballTargets(radius, side, source, targets).map((target) => ({
        ...target,
        sourceGradient: addScaled(target.sourceGradient, -dot(target.sourceGradient, source) / radius ** 2, source),
        errorEstimate: rounding * (1 + (radius / distance(target.point, source)) ** 2),
      })),
    };
  }
  const singularity = singularityAt(domain, side, source);
  const solver = new Solver(domain, side, tolerance, request, 'surface');
  try {
    const read = async (solved: SolvedSource, _: number, arena: Arena): Promise<Found> => {
      const { regular, regularGradient, floor } = solved;
      return { regular, regularGradient, floor, targets: await solvedTargets(arena, domain, side, solved, targets) };
    };
    // One source can afford Duffy patches, and they serve the targets beside it.
    const { value, errors, toleranceMet } = await solver.refine(
      [],
      async (_, resolution) =>
        (await solveSources(solver, { resolution, refinement: 'duffy', sloped: true }, [singularity], read))[0],
      (fine, coarse, order) => [
        compareRegular(solver, fine, coarse),
        ...fine.targets.map((target, i) =>
          compareTarget(domain, target, coarse.targets[i], order, tolerance, fine.floor),
        ),
      ],
    );
    return {
      ...{
        source,
        regular: value.regular,
        regularGradient: value.regularGradient,
        meanCurvature: singularity.meanCurvature,
      },
      ...{ errorEstimate: errors[0], toleranceMet, warnings: [] },
      targets: value.targets.map((target, i) => ({ ...target, errorEstimate: errors[i + 1] })),
    };
  } finally {
    await solver.close();
  }
}

/**
 * G = Q + P/V ± (S f + K v). Its two derivatives in the source serve any number of targets.
 * @param slopes Without them `sourceGradient` is zero, and two solves are saved.
 */
export async function solvedTargets(
  arena: Arena,
  domain: Domain,
  side: Side,
  solved: SolvedSource,
  targets: readonly Vec3[],
  slopes = true,
): Promise<TargetValues[]> {
  if (targets.length === 0) return [];
  const [{ singularity, system }, shifts] = [solved, slopes ? solved.shifts : []];
  const layers = [{ values: arena.copy(solved.values), fluxes: arena.copy(solved.load.fluxes) }];
  for (const { slope } of shifts) layers.push({ values: await system.solve(slope), fluxes: arena.copy(slope.fluxes) });
  const potentials = new LayerPotentials(domain, side, system.mesh, layers);
  const density = side === 'interior' ? 1 / domain.volume : 0;
  const { origin } = singularity.frame;
  // The monopole is differentiated exactly, since a target may be nearer than the difference step is small.
  const rest = (moved: Singularity, point: Vec3): number =>
    moved.at(point).value - 1 / (2 * Math.PI * distance(point, moved.frame.origin));
  try {
    return targets.map((point) => {
      const gap = distance(point, origin);
      const jets = potentials.at(point, gap).map((value) => -singularity.sign * value);
      const [singular, offset] = [singularity.at(point), subtract(point, domain.centre)];
      const pull = scale(subtract(point, origin), 1 / (2 * Math.PI * gap ** 3));
      return {
        point,
        value: singular.value + (density * dot(offset, offset)) / 6 + jets[0],
        gradient: addScaled(addScaled(singular.gradient, density / 3, offset), 1, [jets[1], jets[2], jets[3]]),
        sourceGradient: alongShifts(
          shifts,
          ({ direction, ahead, behind, span }, k) =>
            dot(pull, direction) + (rest(ahead, point) - rest(behind, point)) / span + jets[4 * k + 4],
        ),
      };
    });
  } finally {
    potentials.release();
  }
}
