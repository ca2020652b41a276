import type { Domain } from '../../core/geometry/body.ts';
import type { Simulation, SimulationRequest } from './types.ts';

export type { Simulation, SimulationRequest } from './types.ts';

/** The mean time to absorption, from Brownian paths alone. */
export async function simulatePaths(domain: Domain, request: SimulationRequest): Promise<Simulation> {
  throw new Error(`Paths to ${request.points.length} sites in ${domain.surface.name} are not implemented yet.`);
}
