import { gaussRule } from '../../legendre.ts';
import type { AbsorberFlux } from '../problem.ts';
import type { Boundary } from './equation/panels.ts';

/** An absorber gets at least this many triangles, so that curved walls and rims look smooth. */
const LEAST_TRIANGLES = 2500;

/** A line of the grid across a panel, and the rows of nodes that it lies between, with their weights. */
interface GridLine {
  readonly place: number;
  readonly rows: readonly (readonly [number, number])[];
}

/** Cuts the interval of each Gauss node, which is as long as its weight, into equal pieces. */
function gridLines(order: number, pieces: number): GridLine[] {
  const { weights } = gaussRule(order);
  const row = (i: number): number => Math.max(0, Math.min(order - 1, i));
  let place = -1;
  return Array.from({ length: order * pieces + 1 }, (_, k): GridLine => {
    if (k > 0) place = Math.min(1, place + weights[Math.floor((k - 1) / pieces)] / pieces);
    const below = Math.floor(k / pieces - 0.5);
    const part = k / pieces - 0.5 - below;
    return {
      place,
      rows: [
        [row(below), 1 - part],
        [row(below + 1), part],
      ],
    };
  });
}

/**
 * Triangles on one absorber. A vertex gets the mean flux of the nodes around it, which stays finite on a rim.
 *
 * @param shares The share of all molecules that each node catches.
 */
export function fluxOn({ panels, nodeSet }: Boundary, absorber: number, shares: Float64Array): AbsorberFlux {
  const [vertices, triangles, flux]: number[][] = [[], [], []];
  const own = panels.filter(({ shape }) => shape.cell.absorber === absorber);
  const pieces = Math.ceil(Math.sqrt(LEAST_TRIANGLES / own.reduce((sum, { order }) => sum + 2 * order ** 2, 0)));
  for (const { patch, order, first } of own) {
    const lines = gridLines(order, pieces);
    const last = lines.length - 1;
    lines.forEach((u, i) =>
      lines.forEach((v, j) => {
        const [here, above] = [flux.length, flux.length + lines.length];
        if (i < last && j < last) triangles.push(here, above, above + 1, here, above + 1, here + 1);
        vertices.push(...patch.point(u.place, v.place));
        let [caught, area] = [0, 0];
        for (const [k, inU] of u.rows) {
          for (const [l, inV] of v.rows) {
            caught += inU * inV * shares[first + k * order + l];
            area += inU * inV * nodeSet.area(first + k * order + l);
          }
        }
        flux.push(caught / area);
      }),
    );
  }
  return {
    vertices: Float64Array.from(vertices),
    triangles: Uint32Array.from(triangles),
    flux: Float64Array.from(flux),
  };
}
