import type { Domain } from '../../geometry/body.ts';
import { addScaled, norm, pointAt, type Vec3 } from '../../geometry/vector.ts';
import { allowedError } from '../../solver/convergence.ts';
import { Solver } from '../../solver/solver.ts';
import { Facets } from '../faceted/facets.ts';
import { windowField } from '../faceted/fields.ts';
import { type Footprint, widthOfDisc } from '../faceted/footprint.ts';
import { allowedBeside, averagingError, type Disc, footprintsOn, imprintOf, imprintsOn } from '../faceted/imprint.ts';
import { polishResolution, SolvedWall } from '../faceted/response.ts';
import { TabulatedWall, tabulateResponse } from '../faceted/table.ts';
import { averagingWarning, facetWarnings } from '../faceted/warnings.ts';
import { sampledMesh } from './mesh.ts';
import type { MapRequest, SurfaceMap } from './result.ts';

/** A picture is worth a finer table than a search, which has a polish to follow. */
const CLUSTERS = 1600;
/** The search for an extremum takes at most so many solves. Its first step is one width. */
const MOST_STEPS = 10;
/** Colours that miss the solver at an extremum by more than this share of the range are worth a warning. */
const BLURRED = 0.2;
const ONE = Float64Array.of(1);

/**
 * A window's self term over a wall with edges or creases. The picture comes from a response table. Each of its
 * extrema is then followed on the solver, which gives the values.
 */
export async function mapFaceted(domain: Domain, request: MapRequest, radius: number): Promise<SurfaceMap> {
  const solver = new Solver(domain, request.side, request.tolerance, request, 'footprints');
  try {
    solver.checkMemory([]);
    const facets = new Facets(domain, request.side);
    const prober = new Prober(solver, facets, { radius, meanLog: Math.log(4 * radius) - 1.5 });
    const table = new TabulatedWall(await tabulateResponse(solver, facets, CLUSTERS), domain);
    const tabulated = (point: Vec3): number => {
      const { own } = footprintsOn(table, point, prober.width);
      return imprintOf(request.side, prober.disc, own).local + table.selfResponse(own);
    };
    const mesh = await sampledMesh(domain, tabulated, request.signal);
    const extremum = async (sign: number): Promise<Probe> => {
      const lowest = mesh.values.reduce((best, value, i) => (sign * value < sign * mesh.values[best] ? i : best), 0);
      return prober.probe(await prober.descend(pointAt(mesh.vertices, lowest), sign));
    };
    const [min, max] = [await extremum(1), await extremum(-1)];
    const sites = Object.entries({ minimum: min, maximum: max });
    const warnings = facetWarnings(
      facets,
      sites.map(([name, probe]) => ({ ...probe, name: `the ${name}`, radius })),
    );
    const miss = Math.max(...sites.map(([, { point, value }]) => Math.abs(tabulated(point) - value)));
    const errorEstimate = Math.max(min.error, max.error);
    const toleranceMet = min.toleranceMet && max.toleranceMet;
    if (toleranceMet && [min, max].some(({ value, error }) => error > allowedError(domain, solver.tolerance, value)))
      warnings.push(averagingWarning(errorEstimate));
    if (miss > Math.max(BLURRED * (max.value - min.value), errorEstimate)) {
      warnings.push(
        `The picture blurs edges and small features: at an extremum its value is ${miss.toPrecision(2)} from the solver's.`,
      );
    }
    return {
      side: request.side,
      min: { point: min.point, value: min.value },
      max: { point: max.point, value: max.value },
      ...{ errorEstimate, toleranceMet, samples: prober.solves, mesh, warnings },
    };
  } finally {
    await solver.close();
  }
}

interface Reading {
  readonly point: Vec3;
  readonly value: number;
  /** Half of the gradient. */
  readonly slope: Vec3;
  readonly footprint: Footprint;
  readonly floor: number;
}

interface Probe extends Reading {
  readonly error: number;
  readonly toleranceMet: boolean;
}

/** The self term at single points, from the solver. */
class Prober {
  solves = 0;
  readonly width: number;

  constructor(
    private readonly solver: Solver,
    private readonly facets: Facets,
    readonly disc: Disc,
  ) {
    this.width = widthOfDisc(disc.meanLog);
  }

  async probe(point: Vec3): Promise<Probe> {
    const { solver, facets } = this;
    const { value, errors, toleranceMet } = await solver.refine(
      [facets.featureAt(point, this.width)],
      (system, { tiles }) => this.read(new SolvedWall(facets, system, tiles), point),
      (fine, coarse) => [
        { change: Math.abs(fine.value - coarse.value), floor: fine.floor, allowed: this.allowed(fine) },
      ],
    );
    return { ...value, error: errors[0] + averagingError(value.footprint), toleranceMet };
  }

  /** Steepest descent of sign × the self term, until a step could gain no more than the tolerance. */
  async descend(start: Vec3, sign: number): Promise<Vec3> {
    const { solver, facets } = this;
    const resolution = polishResolution(solver, [facets.featureAt(start, this.width)]);
    const wall = new SolvedWall(facets, await solver.system(resolution), resolution.tiles);
    const at = (near: Vec3): Promise<Reading> => this.read(wall, solver.domain.nearest(near).point);
    let best = await at(start);
    for (let k = 1, step = best.footprint.width; k < MOST_STEPS; k++) {
      const steepness = norm(best.slope);
      if (2 * steepness * step < this.allowed(best)) break;
      const next = await at(addScaled(best.point, (-sign * step) / steepness, best.slope));
      if (sign * next.value < sign * best.value) best = next;
      else step /= 2;
    }
    return best.point;
  }

  private allowed({ value, footprint }: Reading): number {
    return allowedBeside(this.solver.domain, this.solver.tolerance, value, averagingError(footprint));
  }

  private async read(wall: SolvedWall, point: Vec3): Promise<Reading> {
    this.solves++;
    const imprints = imprintsOn(wall, point, this.disc);
    const { potential, gradient } = windowField([imprints], ONE, await wall.response([imprints.own]));
    return {
      point,
      value: potential[0],
      slope: pointAt(gradient, 0),
      footprint: imprints.own,
      floor: wall.algebraicError,
    };
  }
}
