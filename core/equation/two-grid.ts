import { Group } from '../linear/group.ts';
import { orderInterpolators } from '../quadrature/interpolation.ts';
import { layPanels } from '../quadrature/panels.ts';
import { directSystem } from './direct.ts';
import type { SystemRequest } from './system.ts';

/** The coarse system's factors should cost no more than a few of the iterations that they save. */
const coarseLimit = (unknowns: number): number => Math.min(3300, 200 * unknowns ** (1 / 4));

/** The order of the preconditioner for `panels` of the given order; 0 if there is none worth having. */
export const coarseOrder = (panels: number, order: number): number =>
  Math.min(order >> 1, Math.floor(Math.sqrt(coarseLimit(panels * order ** 2) / panels)));

/**
 * Overwrites a residual with an approximate solution: the direct one on the same panels at a low order, plus twice
 * what that order cannot see, since on rough functions the operator is nearly ½.
 */
export async function twoGrid(
  request: SystemRequest,
): Promise<((residual: Float64Array) => Promise<void>) | undefined> {
  const { arena, wall } = request;
  const { order } = wall.panels[0];
  const low = coarseOrder(wall.panels.length, order);
  if (low === 0) return undefined;
  const coarse = layPanels(
    arena,
    wall.panels.map(({ patch }) => patch),
    low,
    new Group(),
  );
  const system = await directSystem({ ...request, wall: coarse }, false);
  const [size, lowSize] = [order ** 2, low ** 2];
  // Row k holds the coarse panel's k-th Lagrange polynomial at the fine nodes, for a quadrilateral and for a triangle.
  const bases = orderInterpolators(low, order).map((interpolate) => {
    const rows = new Float64Array(lowSize * size);
    for (let k = 0; k < lowSize; k++)
      interpolate(new Float64Array(lowSize).fill(1, k, k + 1), 0, rows.subarray(k * size, (k + 1) * size));
    return rows;
  });
  const [smooth, solution] = [new Float64Array(coarse.nodeSet.count), arena.floats(coarse.nodeSet.count)];
  return async (residual) => {
    wall.panels.forEach(({ patch, first }, panel) => {
      const rows = bases[Number(patch.collapsed === true)];
      for (let k = 0, at = panel * lowSize; k < lowSize; k++, at++) {
        let moment = 0;
        for (let i = 0; i < size; i++)
          moment += rows[k * size + i] * wall.nodeSet.area(first + i) * residual[first + i];
        smooth[at] = moment / coarse.nodeSet.area(at);
      }
    });
    solution.set(smooth);
    await system.solve(solution);
    wall.panels.forEach(({ patch, first }, panel) => {
      const rows = bases[Number(patch.collapsed === true)];
      for (let i = 0; i < size; i++) residual[first + i] *= 2;
      for (let k = 0, at = panel * lowSize; k < lowSize; k++, at++) {
        for (let i = 0; i < size; i++) residual[first + i] += rows[k * size + i] * (solution[at] - 2 * smooth[at]);
      }
    });
  };
}
