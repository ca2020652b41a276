import type { Domain } from '../geometry/body.ts';
import { distance, subtract, type Vec3 } from '../geometry/vector.ts';
import type { CurvedField } from '../green/regular-part.ts';
import { HeapFull, withArenaAsync } from '../simd/heap.ts';
import type { Comparison } from '../solver/convergence.ts';
import type { Solver } from '../solver/solver.ts';
import type { Feature } from '../solver/tiling.ts';
import { mostTriangles, polyhedronCost } from './cost.ts';
import { addBubbles, startWithHats } from './descent.ts';
import { type Polyhedron, polyhedronOf } from './mesh.ts';
import { gradeToward, refineWhere } from './refine.ts';
import { digestOf, Hypersingular } from './system.ts';
import { PolyhedronValues } from './values.ts';

/** The estimate, as a share of the gain over the hats. Measured errors stay below 0.25 of that gain. */
const UNSEEN = 0.45;
/** The gain is at least this many times the sum of residual²/diagonal, which is known before any iteration. */
const [LEAST_GAIN, USUAL_GAIN] = [1.8, 2.4];
/** A refinement aims this far below what is allowed, so that one is mostly enough. */
const AIM = 0.85;
/** An iteration leaves up to this many times what its preconditioner sees. */
const LEFT_BEHIND = 5;
/** Relative error of the single layer's quadrature. */
const QUADRATURE = 1e-5;
/** Nearer to the wall than this share of the body's size, single precision no longer places the points well. */
const LEAST_DEPTH = 3e-4;
/** Shares of the patches' cost for the first mesh, and for a refined one: what needs that is hard for patches too. */
const [FIRST_SHARE, LATER_SHARE] = [0.8, 4];
/** A table's points lie shallower than traps, and its fit smooths its errors. So its triangles may be this much longer. */
const TABLE_COARSENESS = 2.5;
/** With more new triangles than this, a table costs more than the surrogate's own fit. */
const TABLE_TRIANGLES = 2500;
const [MAX_ROUNDS, KEPT_ENDS] = [5, 16];

/** What one space of functions gives, and how to go on with it. */
export interface Stage<T> {
  readonly value: T;
  open(): Promise<PolyhedronValues>;
}

export interface Placement<T> {
  /** Equal keys mean equal placements. */
  readonly key: string;
  readonly x: Float64Array;
  readonly weights: Float64Array;
  /** The sites, and any other source. */
  readonly features: readonly Feature[];
  /** The error that p may have, and its rounding error. */
  limits(field: CurvedField): Pick<Comparison, 'allowed' | 'floor'>;
  measure(values: PolyhedronValues, field: CurvedField): Promise<T>;
  /** Of anything more than p that must meet the tolerance. */
  compare(fine: T, coarse: T, floor: number): Comparison[];
}

/** A placement that met the tolerance, with the estimates for p and for each comparison. */
export interface Verified<T> extends Stage<T> {
  readonly mesh: Polyhedron;
  readonly coarser: Stage<T>;
  readonly errors: readonly number[];
}

/** Each triangle's share of an error, and the factor by which their sum should fall. */
interface Shortfall {
  readonly shares: Float64Array;
  readonly excess: number;
}

/** The mesh on which a solve would begin, unless the patches are expected to be quicker. */
export function firstMesh(domain: Domain, tolerance: number, memory: number): Polyhedron | undefined {
  const most = mostTriangles(domain, tolerance, memory, FIRST_SHARE);
  const mesh = domain.surface.patches.length <= most ? polyhedronOf(domain) : undefined;
  return mesh && mesh.count <= most ? mesh : undefined;
}

/** The quick method for sources inside a wall of flat faces. Each placement refines the given mesh anew. */
export class PolyhedronSolver {
  private readonly mesh?: Polyhedron;
  /** The mesh on which each of the latest placements met the tolerance, if one did. */
  private readonly ends = new Map<string, Polyhedron | undefined>();

  /** @param patches Lends its threads and its memory. */
  constructor(private readonly patches: Solver) {
    this.mesh = firstMesh(patches.domain, patches.tolerance, patches.memory);
  }

  get serves(): boolean {
    return this.mesh !== undefined;
  }

  /**
   * Undefined unless the tolerance is met for less than the patches would cost.
   * @param nearby A placement close by. Refinement goes on from its last mesh, whose set-up is mostly still kept.
   */
  async refine<T>(placement: Placement<T>, nearby?: Placement<T>): Promise<Verified<T> | undefined> {
    if (nearby) {
      if (!this.ends.has(nearby.key)) await this.refine(nearby);
      return this.refineFrom(this.ends.get(nearby.key), placement);
    }
    const verified = await this.refineFrom(this.mesh, placement);
    if (this.ends.size >= KEPT_ENDS) this.ends.clear();
    this.ends.set(placement.key, verified?.mesh);
    return verified;
  }

  /** R between many points, roughly and from the hats alone, unless they need many more triangles. */
  tableFor(points: readonly Vec3[]): PolyhedronValues['project'] | undefined {
    const { domain, tolerance, memory } = this.patches;
    if (!this.mesh) return undefined;
    const most = Math.min(TABLE_TRIANGLES + this.mesh.count, mostTriangles(domain, tolerance, memory / 2, LATER_SHARE));
    const sources = points.map((point) => ({
      point: subtract(point, domain.centre),
      depth: -TABLE_COARSENESS * domain.signedDistance(point),
    }));
    const mesh = gradeToward(this.mesh, sources, most);
    if (mesh.count > most) return undefined;
    return async (...given) => new PolyhedronValues(await this.open(mesh), domain.centre, false).project(...given);
  }

  private async refineFrom<T>(
    first: Polyhedron | undefined,
    placement: Placement<T>,
  ): Promise<Verified<T> | undefined> {
    const { domain, tolerance, memory } = this.patches;
    const shallow = placement.features.some(({ depth }) => depth < LEAST_DEPTH * distance(...domain.bounds));
    if (!first || shallow) return undefined;
    const most = mostTriangles(domain, tolerance, memory, LATER_SHARE);
    const sources = placement.features.map(({ point, depth }) => ({ point: subtract(point, domain.centre), depth }));
    let mesh = gradeToward(first, sources, most);
    for (let round = 0; round < MAX_ROUNDS && mesh.count <= most; round++) {
      const outcome = await this.attempt(mesh, placement).catch((error: unknown) => {
        if (!(error instanceof HeapFull)) throw error;
        return undefined;
      });
      if (!outcome || 'errors' in outcome) return outcome;
      mesh = refineWhere(mesh, outcome.shares, AIM / outcome.excess, most);
    }
    return undefined;
  }

  private open(mesh: Polyhedron): Promise<Hypersingular> {
    const { patches } = this;
    const cost = polyhedronCost(mesh.count);
    return patches.keep(digestOf(mesh), cost.bytes, async (arena) => {
      patches.resources.onProgress?.(`setting up ${cost.unknowns} unknowns on ${mesh.count} triangles`);
      const system = new Hypersingular(patches.pool, arena, mesh, patches.domain.volume);
      await system.setUp(patches.storeFor(cost));
      return system;
    });
  }

  private attempt<T>(mesh: Polyhedron, placement: Placement<T>): Promise<Verified<T> | Shortfall | undefined> {
    return withArenaAsync(async (arena) => {
      const [system, { x, weights, features }, { centre }] = [await this.open(mesh), placement, this.patches.domain];
      const values = new PolyhedronValues(system, centre, true);
      const [u, residual] = [arena.floats(system.space.size), arena.floats(system.space.size)];
      const [total, potential] = [weights.reduce((sum, weight) => sum + weight), values.load(u, x, weights)];
      const load = u.slice();
      await startWithHats(system, u, residual);
      const rough = values.fieldOf(x, u, total, potential);
      const { allowed, floor: rounding } = placement.limits(rough);
      const floor = rounding + quadratureError(system, load, u, total);
      if (!(floor < allowed / 2)) return undefined;
      const shares = new Float64Array(mesh.count);
      const foreseen = (UNSEEN * addShares(system, residual, shares)) / (allowed - floor);
      if (LEAST_GAIN * foreseen > 1) return { shares, excess: USUAL_GAIN * foreseen };

      const { gain, left } = await addBubbles(system, u, residual);
      const field = values.fieldOf(x, u, total, potential);
      const ofEnergy = { change: gain, floor: floor + LEFT_BEHIND * left, allowed: placement.limits(field).allowed };
      if (!(gain >= 0 && left >= 0 && ofEnergy.floor < ofEnergy.allowed)) return undefined;
      if (excessOf(ofEnergy) > 1) return { shares, excess: excessOf(ofEnergy) };
      const stage = async (quadratic: boolean, known: CurvedField): Promise<Stage<T>> => ({
        value: await placement.measure(new PolyhedronValues(system, centre, quadratic), known),
        open: async () => new PolyhedronValues(await this.open(mesh), centre, quadratic),
      });
      const [fine, coarser] = [await stage(true, field), await stage(false, rough)];
      const comparisons = [ofEnergy, ...placement.compare(fine.value, coarser.value, ofEnergy.floor)];
      const excess = Math.max(...comparisons.map(excessOf));
      if (excess <= 1) return { ...fine, mesh, coarser, errors: comparisons.map(errorOf) };
      if (!Number.isFinite(excess)) return undefined;
      // Times and shares depend on each source alone, whose errors can cancel in the sum.
      shares.fill(0);
      for (const { point } of features) {
        values.load(u, Float64Array.from(point), Float64Array.of(1));
        await startWithHats(system, u, residual);
        addShares(system, residual, shares);
      }
      return { shares, excess };
    });
  }
}

/** Of p, from its two positive terms and from the load's flux, which should be nil. `u` solves for the hats. */
function quadratureError(system: Hypersingular, load: Float64Array, u: Float64Array, total: number): number {
  let [terms, flux, largest] = [(total ** 2 * system.meanPotential) / system.volume, 0, 0];
  for (let i = 0; i < system.mesh.vertexCount; i++) {
    terms += load[i] * u[i];
    flux += load[i];
    largest = Math.max(largest, Math.abs(u[i]));
  }
  return (QUADRATURE + system.imbalance) * Math.abs(terms) + 2 * Math.abs(flux) * largest;
}

const errorOf = ({ change, floor }: Comparison): number => UNSEEN * change + floor;

const excessOf = ({ change, floor, allowed }: Comparison): number =>
  change === 0 && floor <= allowed ? 0 : (UNSEEN * change) / Math.max(0, allowed - floor);

/** Adds what each bubble would gain alone to its two triangles, and returns the sum. */
function addShares({ mesh, diagonal }: Hypersingular, residual: Float64Array, shares: Float64Array): number {
  let sum = 0;
  for (let side = 0; side < mesh.edges.length; side++) {
    const bubble = mesh.vertexCount + mesh.edges[side];
    const half = residual[bubble] ** 2 / diagonal[bubble] / 2;
    shares[Math.floor(side / 3)] += half;
    sum += half;
  }
  return sum;
}
