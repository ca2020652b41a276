import type { WallSystem } from '../../equation/system.ts';
import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { distance, dot, scale, subtract, type Vec3 } from '../../geometry/vector.ts';
import { LayerPotentials } from '../../green/layer-potential.ts';
import type { Arena } from '../../simd/heap.ts';
import type { Expansions } from './expansions.ts';
import { indexOf } from './harmonics.ts';
import { sampleLayer, type Samples } from './wall-samples.ts';

/** What the wall adds to the field of the multipoles: the regular part R, applied to their sources. */
export interface Reflection {
  /** Adds the field's local expansions, less the part charge·r²/6V about each centre, which is not harmonic. */
  addLocals(locals: Float64Array, multipoles: Float64Array): Promise<void>;
  /** The field and its gradient, four numbers at each of some points of the region or the wall. */
  at(points: readonly Vec3[], multipoles: Float64Array): Promise<Float64Array>;
  /** The field to a picture's accuracy, at the points or close to them. */
  sample(points: readonly Vec3[], multipoles: Float64Array): Promise<Samples>;
  /** The largest error that an iterative solve has left in a field so far. */
  readonly algebraicError: number;
}

/** The multipoles' total charge, and their sum of P = |y − centre|²/6 with each charge spread over its sphere. */
export function lowMoments(
  expansions: Expansions,
  multipoles: Float64Array,
  origin: Vec3,
): { charge: number; spread: number } {
  let [charge, spread] = [0, 0];
  expansions.spheres.forEach(({ centre, radius, degree }, j) => {
    const [own, offset] = [expansions.of(multipoles, j), subtract(centre, origin)];
    charge += 4 * Math.PI * radius * own[0];
    spread += (4 * Math.PI * radius * own[0] * (dot(offset, offset) + radius ** 2)) / 6;
    if (degree === 0) return;
    const dipole: Vec3 = [Math.SQRT2 * own[indexOf(1, 1)], -Math.SQRT2 * own[indexOf(1, 1) + 1], own[indexOf(1, 0)]];
    spread += (4 * Math.PI * radius ** 2 * dot(dipole, offset)) / 3;
  });
  return { charge, spread };
}

/** Adds the harmonic part of strength·|x − origin|²/6 about each centre. */
export function addQuadratic(expansions: Expansions, locals: Float64Array, origin: Vec3, strength: number): void {
  expansions.spheres.forEach(({ centre, radius, degree }, j) => {
    const [local, offset] = [expansions.of(locals, j), subtract(centre, origin)];
    local[0] += (strength * dot(offset, offset)) / 6;
    if (degree === 0) return;
    const [x, y, z] = scale(offset, (strength * radius) / 3);
    local[indexOf(1, 0)] += z;
    local[indexOf(1, 1)] += x / Math.SQRT2;
    local[indexOf(1, 1) + 1] -= y / Math.SQRT2;
  });
}

/**
 * The reflection by any wall, from the whole field's values u there, as in `WallValues`. Green's identity turns the
 * volume potential into layers, so that for a total charge Q it is K[u − Q·P/V] − Q·S[∂ₙP]/V + Q·P/V.
 */
export async function wallReflection(
  domain: Domain,
  system: WallSystem,
  expansions: Expansions,
  arena: Arena,
): Promise<Reflection> {
  const { nodeSet } = system.wall;
  const { centre, volume } = domain;
  const [u, quadratic] = [arena.floats(nodeSet.count), arena.floats(nodeSet.count)];
  const [layer, ofCharge, ofConstant] = [0, 1, 2].map(() => arena.floats(expansions.size));
  for (let i = 0; i < nodeSet.count; i++) {
    const offset = subtract(nodeSet.point(i), centre);
    quadratic[i] = dot(offset, offset) / (6 * volume);
    u[i] = -dot(offset, nodeSet.areaVector(i)) / (3 * volume);
  }
  await expansions.addCharges(ofCharge, nodeSet, u);
  addQuadratic(expansions, ofCharge, centre, 1 / volume);
  // K[1] = 1. What the quadrature makes of it instead is taken off, times the layer's mean as each sphere sees it.
  await expansions.addDoubleLayer(ofConstant, nodeSet, u.fill(1));
  expansions.spheres.forEach((_, j) => (ofConstant[expansions.firsts[j]] -= 1));
  const meanQuadratic = shareBody(domain).gyration / 6;
  let algebraicError = 0;

  /** Fills u, and returns the total charge. */
  const solveWall = async (multipoles: Float64Array): Promise<number> => {
    const { charge, spread } = lowMoments(expansions, multipoles, centre);
    for (let i = 0; i < u.length; i++) u[i] = (spread - charge * (meanQuadratic + system.volumePotential[i])) / volume;
    await expansions.addFields(u, nodeSet, multipoles, 'wall');
    const accuracy = await system.solve(u);
    if (accuracy > 0) for (const value of u) algebraicError = Math.max(algebraicError, accuracy * Math.abs(value));
    return charge;
  };

  return {
    get algebraicError() {
      return algebraicError;
    },
    async addLocals(locals, multipoles) {
      const charge = await solveWall(multipoles);
      for (let i = 0; i < u.length; i++) u[i] -= charge * quadratic[i];
      await expansions.addDoubleLayer(layer.fill(0), nodeSet, u);
      const { firsts, spheres } = expansions;
      spheres.forEach((_, j) => {
        const mean = layer[firsts[j]] / (1 + ofConstant[firsts[j]]);
        for (let at = firsts[j]; at < firsts[j + 1]; at++) {
          locals[at] += layer[at] - mean * ofConstant[at] + charge * ofCharge[at];
        }
      });
    },
    async sample(points, multipoles) {
      return sampleLayer(domain, system.wall, { values: u, volumes: (await solveWall(multipoles)) / volume }, points);
    },
    async at(points, multipoles) {
      const layers = [{ values: u, volumes: (await solveWall(multipoles)) / volume }];
      const potentials = new LayerPotentials(domain, 'interior', system.wall, layers);
      const balls = expansions.spheres.filter(({ degree }) => degree > 0);
      try {
        const jets = new Float64Array(4 * points.length);
        points.forEach((point, i) => {
          const smoothness = Math.min(...balls.map((ball) => distance(point, ball.centre)));
          jets.set(potentials.at(point, smoothness), 4 * i);
        });
        return jets;
      } finally {
        potentials.release();
      }
    },
  };
}
