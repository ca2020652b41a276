import type { Body } from '../../geometry/body.ts';
import { buildPointTree, visitNear } from '../../geometry/box-tree.ts';
import { addScaled, distance, flatten, type Vec3 } from '../../geometry/vector.ts';
import { gridInterpolator } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../legendre.ts';
import { type Discretisation, layPanels } from '../../quadrature/panels.ts';
import { heap, withArenaAsync } from '../../simd/heap.ts';

/** The wall's values are interpolated onto about this many nodes, unless it has more. */
const NODES = 30_000;
const HIGHEST_ORDER = 24;
/** Samples lie this many node spacings deep, where a plain sum over the nodes is good to a picture's accuracy. */
const DEPTH = 0.6;
/** Moves that bring a point out of a corner, one for each face. */
const MOVES = 3;

/** A field's values, and the points that they were taken at. */
export interface Samples {
  readonly points: readonly Vec3[];
  readonly values: Float64Array;
}

/**
 * The layer potential K·values − volumes·N for pictures, at a small part of the cost of near quadrature. Points by the
 * wall are moved in, which changes a field with no slope across it only at second order.
 */
export function sampleLayer(
  body: Body,
  wall: Discretisation,
  layer: { readonly values: Float64Array; readonly volumes: number },
  given: readonly Vec3[],
): Promise<Samples> {
  return withArenaAsync(async (arena) => {
    const { panels, group } = wall;
    const wanted = Math.floor(Math.sqrt(NODES / (panels.length * group.order)));
    const order = Math.max(panels[0].order, Math.min(HIGHEST_ORDER, wanted));
    const { nodeSet } = layPanels(
      arena,
      panels.map(({ patch }) => patch),
      order,
      group,
    );
    const [dense, ones, zeros] = [0, 1, 0].map((value) => arena.floats(nodeSet.count).fill(value));
    const [spacings, { nodes }, size] = [[] as number[], gaussRule(order), order ** 2];
    for (let image = 0; image < group.order; image++) {
      for (const panel of panels) {
        const [from, to] = [(image * wall.nodeSet.count) / group.order + panel.first, spacings.length * size];
        gridInterpolator(
          panel.order,
          panel.patch.collapsed,
          nodes,
          nodes,
        )(layer.values, from, dense.subarray(to, to + size));
        let area = 0;
        for (let i = to; i < to + size; i++) area += nodeSet.area(i);
        spacings.push(Math.sqrt(area) / order);
      }
    }

    const places = Array.from({ length: nodeSet.count }, (_, i) => nodeSet.point(i));
    const tree = buildPointTree(flatten(places));
    const points = given.map((point) => {
      let [nearest, gap] = [0, Infinity];
      visitNear(tree, ...point, gap, (i) => {
        const own = distance(places[i], point);
        if (own < gap) [nearest, gap] = [i, own];
        return gap;
      });
      const depth = DEPTH * spacings[Math.floor(nearest / size)];
      for (let move = 0; move < MOVES && !body.contains(point, 0.9 * depth); move++) {
        const foot = body.nearest(point);
        point = addScaled(foot.point, -depth, foot.normal);
      }
      return point;
    });

    const jet = arena.floats(10);
    const sum = (point: Vec3, values: Float64Array, volumes: number): number => {
      const { address, stride, count } = nodeSet;
      heap().kernels.layerField(jet.byteOffset, address, stride, count, ...point, values.byteOffset, volumes);
      return jet[0];
    };
    // Dividing by the solid angle as summed makes constants exact, however near the wall.
    const values = Float64Array.from(
      points,
      (point) => sum(point, dense, 0) / sum(point, ones, 0) + sum(point, zeros, layer.volumes),
    );
    return { points, values };
  });
}
