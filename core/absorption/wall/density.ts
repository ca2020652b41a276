import type { Tile } from '../../geometry/tile.ts';
import { gridInterpolator } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../legendre.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import { type Boundary, type CellPanel, gather, type Shape } from './equation/panels.ts';
import type { Trace } from './equation/system.ts';
import { REFLECTING } from './layout/cell.ts';
import { bisect } from './layout/search.ts';

/** The outflow through each node of an absorbing panel whose density is 1. */
function measuresOf(nodeSet: NodeSet, { first, order, graded }: CellPanel): Float64Array {
  const { weights } = gaussRule(order);
  const areas = new Float64Array(order ** 2).map((_, i) => nodeSet.area(first + i));
  const total = areas.reduce((sum, area) => sum + area);
  return areas.map((area, i) => (graded ? weights[Math.floor(i / order)] * weights[i % order] : (4 * area) / total));
}

/** The polynomial that a panel carries: its values, or its outflow per unit of du dv, or per quarter of its area. */
export function densityOf(nodeSet: NodeSet, panel: CellPanel, trace: Trace): Float64Array {
  const { shape, first, order } = panel;
  if (shape.cell.absorber === REFLECTING) return trace.values.slice(first, first + order ** 2);
  return measuresOf(nodeSet, panel).map((measure, i) => trace.outflow[first + i] / measure);
}

const rangeOf = (tile: Tile, axis: number): [number, number] => (axis === 0 ? [tile.u0, tile.u1] : [tile.v0, tile.v1]);

/** Where a panel's nodes lie along one axis of the shape that it is, or that it was split from. */
function placesIn(whole: Shape, { shape, order, patch }: CellPanel, axis: number): ArrayLike<number> {
  const { nodes } = gaussRule(order, axis === 0 && patch.collapsed);
  if (shape === whole) return nodes;
  const rootOf = ({ cell, powers }: Shape, t: number): number => {
    const [low, high] = rangeOf(cell.tile, axis);
    return low + ((high - low) * (1 + gather(t, powers[2 * axis], powers[2 * axis + 1]))) / 2;
  };
  return Array.from(nodes, (node) => bisect((t) => rootOf(whole, t) - rootOf(shape, node), -1, 1));
}

/** A solution as unknowns on a finer resolution, from which GMRES has only the last digits to find. */
export function carryOver(coarse: Boundary, trace: Trace, { panels, nodeSet }: Boundary): Float64Array {
  const sources = new Map(coarse.panels.map((panel) => [panel.shape, panel]));
  const unknowns = new Float64Array(nodeSet.count);
  for (const panel of panels) {
    const { shape, first, order } = panel;
    const source = (sources.get(shape) ?? sources.get(shape.parent as Shape)) as CellPanel;
    const [us, vs] = [0, 1].map((axis) => placesIn(source.shape, panel, axis));
    const interpolate = gridInterpolator(source.order, source.patch.collapsed, us, vs);
    const out = unknowns.subarray(first, first + order ** 2);
    if (shape.cell.absorber === REFLECTING) interpolate(trace.values, source.first, out);
    else if (source.shape === shape) {
      interpolate(densityOf(coarse.nodeSet, source, trace), 0, out);
      measuresOf(nodeSet, panel).forEach((measure, i) => (out[i] *= measure / nodeSet.area(first + i)));
    } else {
      const fluxes = trace.outflow.slice(source.first, source.first + source.order ** 2);
      interpolate(
        fluxes.map((outflow, i) => outflow / coarse.nodeSet.area(source.first + i)),
        0,
        out,
      );
    }
  }
  return unknowns;
}
