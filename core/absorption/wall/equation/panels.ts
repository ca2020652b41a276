import { isFlat } from '../../../geometry/atlas.ts';
import { buildPointTree } from '../../../geometry/box-tree.ts';
import { expand, gaussNodes, tails } from '../../../geometry/expansion.ts';
import { type Extent, extentOf } from '../../../geometry/extent.ts';
import type { Patch } from '../../../geometry/surface.ts';
import { flatten } from '../../../geometry/vector.ts';
import { NodeSet } from '../../../quadrature/node-set.ts';
import { type Panel, reachOf } from '../../../quadrature/panels.ts';
import type { Arena } from '../../../simd/heap.ts';
import type { Cell } from '../layout/cell.ts';
import type { Powers, SingularEdges } from '../layout/singular.ts';

/** A cell with the parameters in which the solution on it is smooth. It serves every order. */
export interface Shape {
  readonly cell: Cell;
  readonly powers: Powers;
  readonly patch: Patch;
  readonly graded: boolean;
  readonly extent: Extent;
  readonly series: Float64Array;
  readonly seriesOrder: number;
  /** The shape that refinement split it from. */
  readonly parent?: Shape;
}

export interface CellPanel extends Panel {
  readonly shape: Shape;
}

export interface Boundary {
  /** Panels that are close in this list are close in space. */
  readonly panels: readonly CellPanel[];
  readonly nodeSet: NodeSet;
}

/** Terms a variable that are tried in turn for a curved panel's series. */
const SERIES_ORDERS = [12, 18, 28, 40];
/** The series is cut where its terms fall below this many tolerances times the panel's width. */
const SERIES_ERROR = 1e-3;
/** Terms below this part of a panel's length are rounding. */
const SERIES_ROUNDING = 1e-13;
/** A graded panel's own rule is coarse at its wide end, so it serves only this many times as far away. */
const GRADED_REACH = 1.15;

/** The polynomial from −1 to 1 that leaves its ends like the given powers: an incomplete beta function. */
export function gather(t: number, low: number, high: number): number {
  const [x, degree] = [(1 + t) / 2, low + high - 1];
  let [sum, binomial] = [0, 1];
  for (let k = degree; k >= low; k--) {
    sum += binomial * x ** k * (1 - x) ** (degree - k);
    binomial *= k / (degree - k + 1);
  }
  return 2 * sum - 1;
}

export function shapeOf(cell: Cell, edges: SingularEdges, tolerance: number): Shape {
  const { tile } = cell;
  const powers = edges.powersOf(tile);
  const graded = powers.some((power) => power > 1);
  const [u0, u1, v0, v1] = powers;
  const patch: Patch = graded
    ? {
        degree: tile.degree && tile.degree * (Math.max(u0 + u1, v0 + v1) - 1),
        point: (u, v) => tile.point(gather(u, u0, u1), gather(v, v0, v1)),
      }
    : tile;
  const extent = extentOf(tile);
  const negligible = Math.max(SERIES_ERROR * tolerance * Math.min(...extent.lengths), SERIES_ROUNDING * extent.size);
  return { cell, powers, patch, graded, extent, ...seriesOf(patch, negligible) };
}

function seriesOf(patch: Patch, negligible: number): Pick<Shape, 'series' | 'seriesOrder'> {
  if (patch.degree === 1) return { series: expand(patch, 2), seriesOrder: 2 };
  let [n, full] = [0, new Float64Array() as Float64Array];
  const beyond = (from: number): number => Math.max(...tails(full, n, from));
  for (n of SERIES_ORDERS) {
    n = Math.min(n, (patch.degree ?? Infinity) + 1);
    full = expand(patch, n);
    if (n === (patch.degree ?? 0) + 1 || beyond(n - 2) <= negligible) break;
  }
  let kept = n;
  while (kept > 2 && beyond(kept - 1) <= negligible) kept--;
  const series = full.filter((_, at) => at % n < kept && Math.floor(at / n) % n < kept);
  return { series, seriesOrder: kept };
}

/** Gathering the nodes spends degrees of the polynomial, which a graded panel gets back. */
export function orderOf({ powers: [u0, u1, v0, v1] }: Shape, order: number): number {
  return order + Math.min(2, Math.max(u0 + u1, v0 + v1) - 2);
}

export const countNodes = (shapes: readonly Shape[], order: number): number =>
  shapes.reduce((sum, shape) => sum + orderOf(shape, order) ** 2, 0);

export function layBoundary(arena: Arena, shapes: readonly Shape[], baseOrder: number): Boundary {
  const sequence = buildPointTree(flatten(shapes.map(({ extent }) => extent.centre))).items;
  // The near quadrature reads one row past a series of odd order.
  const storage = arena.floats(shapes.reduce((sum, { series }) => sum + series.length, SERIES_ORDERS.at(-1) as number));
  const nodeSet = NodeSet.allocate(arena, countNodes(shapes, baseOrder));
  let [nodes, used] = [0, 0];
  const panels = Array.from(sequence, (k): CellPanel => {
    const shape = shapes[k];
    const { patch, graded, extent, seriesOrder } = shape;
    const [order, first] = [orderOf(shape, baseOrder), nodes];
    const series = storage.subarray(used, (used += shape.series.length));
    series.set(shape.series);
    nodeSet.setNodes(first, gaussNodes(series, seriesOrder, order, patch.collapsed));
    nodes += order ** 2;
    const [flat, reach] = [isFlat(shape.cell.tile), reachOf(extent, baseOrder) * (graded ? GRADED_REACH : 1)];
    return { shape, patch, order, series, seriesOrder, flat, graded, first, centre: extent.centre, reach };
  });
  return { panels, nodeSet };
}
