import type { Domain } from '../../geometry/body.ts';
import { outerDomain } from '../../geometry/domain.ts';
import { addScaled, dot, flatten, scale, toPoints, type Vec3 } from '../../geometry/vector.ts';
import { KernelPool } from '../../simd/kernel-pool.ts';
import { memoryLimit } from '../../solver/cost.ts';
import type { AbsorptionProblem, AbsorptionRequest, AbsorptionSolution, AbsorptionSolver } from '../problem.ts';
import { Adaptation } from './adapt.ts';
import { CoarseEquation } from './equation/coarse.ts';
import { shapeOf } from './equation/panels.ts';
import { clearOf, type Driven } from './field.ts';
import { fluxOn } from './fluxes.ts';
import { rimGradient } from './gradient/rim.ts';
import { REFLECTING } from './layout/cell.ts';
import { type Cut, cutPart, layOut } from './layout/layout.ts';
import { RegionMoments } from './moments.ts';
import type { Setting, WallResolution } from './resolution.ts';
import { fatesOf, valueOf } from './targets.ts';

/** A target on the boundary is moved into the region by this many tolerances times the smallest length of the problem. */
const TARGET_DEPTH = 0.02;
/** The same for a picture's samples, and for the source behind a target's gradient, in units of that length alone. */
const [SAMPLE_DEPTH, SOURCE_DEPTH] = [2e-3, 0.03];

/** Solves every problem in which some of the wall absorbs, by the direct boundary integral equation. */
export const wallSolver = (domain: Domain, problem: AbsorptionProblem): AbsorptionSolver =>
  new WallSolver(problem.side === 'exterior' ? outerDomain(domain) : domain, problem);

class WallSolver implements AbsorptionSolver {
  private readonly part: Cut;
  private readonly pool: KernelPool;
  private readonly rates: number[];
  private readonly length: number;
  private last?: WallResolution;
  private coarse?: CoarseEquation;

  constructor(
    private readonly domain: Domain,
    private readonly problem: AbsorptionProblem,
  ) {
    const { reactivities, absorb, diffusivity, radii } = problem;
    this.part = cutPart(domain, problem);
    this.pool = new KernelPool(problem);
    this.rates = [...reactivities, ...(absorb ? [absorb.reactivity] : [])].map((kappa) => kappa / diffusivity);
    this.length = Math.min(domain.volume / domain.area, ...radii);
  }

  async solve(x: Float64Array, request: AbsorptionRequest = {}): Promise<AbsorptionSolution> {
    const { domain, problem, pool, rates, length } = this;
    const { side, tolerance, diffusivity } = problem;
    this.release();
    const sites = toPoints(x).map((centre, k) => ({ centre, radius: problem.radii[k] }));
    const region = { body: domain, side, balls: problem.sites === 'balls' ? sites : [] };
    const { targets = [] } = request;
    const points = targets.map((point) => clearOf(region, point, TARGET_DEPTH * tolerance * length));
    const source = request.gradient === 'target' ? clearOf(region, points[0], SOURCE_DEPTH * length) : undefined;
    const features = source ? [{ point: source, depth: SOURCE_DEPTH * length }] : [];
    const layout = layOut(domain, problem, this.part, sites, features);
    const shapes = layout.cells.map((cell) => shapeOf(cell, layout.edges, tolerance));
    const moments = side === 'interior' ? new RegionMoments(shapes, domain.centre) : undefined;
    const coarse = (this.coarse = new CoarseEquation(pool, problem.signal));
    const setting: Setting = { ...region, pool, coarse, rates, moments, memory: memoryLimit(problem) };
    const adapted = await new Adaptation(setting, problem, layout, points).run(shapes);
    const { resolution, trace, outflow, energy } = adapted;
    const { boundary } = (this.last = resolution);

    const solution: Driven = { trace, drive: 'uniform' };
    const unit = moments ? 1 / diffusivity : 1;
    const shares = rates.map(() => 0);
    for (const { shape, first, order } of boundary.panels) {
      if (shape.cell.absorber === REFLECTING) continue;
      for (let i = first; i < first + order ** 2; i++) shares[shape.cell.absorber] += trace.outflow[i] / outflow;
    }
    const fates = await fatesOf(setting, adapted, targets, points, request.sharesAt);
    const fatesMet = fates.every(({ errorEstimate }, k) => errorEstimate <= adapted.allowed[k + 1]);

    let gradient: Float64Array | undefined;
    if (request.gradient) {
      if (problem.sites !== 'windows') throw new Error('Beside an absorbing part, only windows have a gradient.');
      const pair = [solution, source ? await resolution.source(source) : solution];
      const fieldsAt = (probes: readonly Vec3[]): Promise<Float64Array[]> => resolution.evaluate(probes, pair);
      const growths = await rimGradient({ region, layout, windows: sites, rates, fieldsAt });
      // More absorber shortens every time, and raises the capacitance and the chance of capture.
      const factor = (moments ? -unit : 1) * (source ? 1 : adapted.value / energy);
      gradient = flatten(growths.map((growth, k) => this.tangential(scale(growth, factor), sites[k].centre)));
    }
    resolution.shrink();
    return {
      value: adapted.value * unit,
      errorEstimate: adapted.errors[0] * unit,
      toleranceMet: adapted.errors[0] <= adapted.allowed[0] && fatesMet,
      shares,
      targets: fates.map((fate) => ({ ...fate, value: fate.value * unit, errorEstimate: fate.errorEstimate * unit })),
      gradient,
      unknowns: boundary.nodeSet.count,
      warnings: [],
      async sample(flat) {
        const inside = toPoints(flat).map((point) => clearOf(region, point, SAMPLE_DEPTH * length));
        const [fields] = await resolution.evaluate(inside, [solution]);
        return fields.map((field) => valueOf(setting, field) * unit);
      },
      async fluxes() {
        const caughtAt = trace.outflow.map((part) => part / outflow);
        return rates.map((_, absorber) => fluxOn(boundary, absorber, caughtAt));
      },
    };
  }

  async close(): Promise<void> {
    this.release();
    await this.pool.close();
  }

  private release(): void {
    this.last?.release();
    this.coarse?.release();
  }

  private tangential(vector: Vec3, point: Vec3): Vec3 {
    const { normal } = this.domain.nearest(point);
    return addScaled(vector, -dot(vector, normal), normal);
  }
}
