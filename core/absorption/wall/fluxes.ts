import { gaussRule } from '../../quadrature/legendre.ts';
import type { AbsorberFlux } from '../problem.ts';
import type { Boundary } from './equation/panels.ts';

/**
 * Triangles on one absorber, a pair for each node. A vertex gets the mean flux of the nodes around it, which stays
 * finite on a rim.
 *
 * @param shares The share of all molecules that each node catches.
 */
export function fluxOn({ panels, nodeSet }: Boundary, absorber: number, shares: Float64Array): AbsorberFlux {
  const [vertices, triangles, flux]: number[][] = [[], [], []];
  for (const { shape, patch, order, first } of panels) {
    if (shape.cell.absorber !== absorber) continue;
    const cuts = [-1];
    gaussRule(order).weights.forEach((weight, i) => cuts.push(Math.min(1, cuts[i] + weight)));
    const around = (i: number): number[] => [i - 1, i].filter((k) => k >= 0 && k < order);
    cuts.forEach((u, i) =>
      cuts.forEach((v, j) => {
        const nodes = around(i).flatMap((k) => around(j).map((l) => first + k * order + l));
        const [here, above] = [flux.length, flux.length + order + 1];
        if (i < order && j < order) triangles.push(here, above, above + 1, here, above + 1, here + 1);
        vertices.push(...patch.point(u, v));
        flux.push(nodes.reduce((sum, k) => sum + shares[k], 0) / nodes.reduce((sum, k) => sum + nodeSet.area(k), 0));
      }),
    );
  }
  return {
    vertices: Float64Array.from(vertices),
    triangles: Uint32Array.from(triangles),
    flux: Float64Array.from(flux),
  };
}
