import { isFlat } from '../geometry/atlas.ts';
import { expand, gaussNodes } from '../geometry/expansion.ts';
import { type Extent, extentOf } from '../geometry/extent.ts';
import type { Patch } from '../geometry/surface.ts';
import type { Vec3 } from '../geometry/vector.ts';
import type { Group } from '../linear/group.ts';
import type { Arena } from '../simd/heap.ts';
import { NodeSet } from './node-set.ts';

/** A patch that carries a polynomial density on order × order Gauss nodes. */
export interface Panel {
  readonly patch: Patch;
  readonly order: number;
  /** The geometry as Legendre series of `seriesOrder` terms a variable, in the kernels' memory. */
  readonly series: Float64Array;
  readonly seriesOrder: number;
  readonly flat: boolean;
  /** Its nodes gather at a singular edge. The polynomial of a flux is then the flux times the area element. */
  readonly graded?: boolean;
  /** Index of its first node. */
  readonly first: number;
  readonly centre: Vec3;
  /** Targets nearer than this to the centre need more than the panel's own rule. */
  readonly reach: number;
}

/** The wall's quadrature nodes. The panels cover one fundamental piece, whose nodes are the node set's first segment. */
export interface Discretisation {
  readonly panels: readonly Panel[];
  readonly nodeSet: NodeSet;
  readonly group: Group;
}

/**
 * The margin, in halves of a panel's longer side, outside which its Gauss rule is used. At 1.5 the rule's error is
 * about 10^(−order), so raising the order refines the quadrature along with the density.
 */
const farMargin = (order: number): number => [4, 2.5, 2][order - 1] ?? 1.5;

export const reachOf = ({ radius, size }: Extent, order: number): number => radius + (farMargin(order) * size) / 2;

/** Terms a variable in the series of a patch that carries a density of the given order. */
export const seriesOrderOf = ({ degree }: Patch, order: number): number =>
  degree === undefined ? order + 3 : degree + 1;

/** @param orders One order for all patches, or one each. */
export function layPanels(
  arena: Arena,
  patches: readonly Patch[],
  orders: number | readonly number[],
  group: Group,
): Discretisation {
  const orderOf = (i: number): number => (typeof orders === 'number' ? orders : orders[i]);
  const seriesOrders = patches.map((patch, i) => seriesOrderOf(patch, orderOf(i)));
  // The near quadrature reads one row past a series of odd order.
  const storage = arena.floats(seriesOrders.reduce((sum, n) => sum + 3 * n * n, 32));
  const nodeSet = NodeSet.allocate(arena, group.order * patches.reduce((sum, _, i) => sum + orderOf(i) ** 2, 0));
  let [first, used] = [0, 0];
  const panels = patches.map((patch, i): Panel => {
    const [order, seriesOrder] = [orderOf(i), seriesOrders[i]];
    const series = storage.subarray(used, (used += 3 * seriesOrder ** 2));
    series.set(expand(patch, seriesOrder));
    nodeSet.setNodes(first, gaussNodes(series, seriesOrder, order, patch.collapsed));
    first += order ** 2;
    const extent = extentOf(patch);
    const [centre, reach] = [extent.centre, reachOf(extent, order)];
    return { patch, order, series, seriesOrder, flat: isFlat(patch), first: first - order ** 2, centre, reach };
  });
  nodeSet.replicate(group.motions);
  return { panels, nodeSet, group };
}
