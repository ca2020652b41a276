import { analyse } from '../../geometry/expansion.ts';
import { gapTo, longerAxis } from '../../geometry/extent.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import type { NodeSet } from '../../quadrature/node-set.ts';
import { densityOf } from './density.ts';
import { type Boundary, type CellPanel, gather, type Shape } from './equation/panels.ts';
import type { Trace } from './equation/system.ts';
import { type Cell, REFLECTING } from './layout/cell.ts';
import { splitCell } from './layout/grading.ts';

/** Below this order a panel's last terms describe the solution, and not its error. */
const TELLING_ORDER = 3;
/** A panel is split if it holds this part of the worst one's error. */
const OF_THE_WORST = 0.05;
/** One refinement splits no more than this part of the panels, or this many if that is more. */
const [MOST_SHARE, MOST_COUNT] = [0.15, 24];
/** Toward a target that has not converged, panels longer than this many times their distance from it are split. */
const TARGET_RATIO = 2;

/** The Dirichlet energy of the first terms that a panel's series lacks, along u and along v. */
function missingEnergy(nodeSet: NodeSet, panel: CellPanel, trace: Trace): number[] {
  const { order, shape } = panel;
  const series = new Float64Array(order ** 2);
  analyse(order, densityOf(nodeSet, panel, trace), series, panel.patch.collapsed);
  return [0, 1].map((axis) => {
    const [last, before] = [order - 1, order - 2].map((k) => {
      let sum = 0;
      for (let l = 0; l < order; l++) sum += series[axis === 0 ? k * order + l : l * order + k] ** 2 / (2 * l + 1);
      return sum;
    });
    const squared = last * Math.min(1, last / before || 0);
    const [along, across] = [shape.extent.lengths[axis], shape.extent.lengths[1 - axis]];
    // A wave of the value costs its wave number, and a wave of the flux the reciprocal.
    if (shape.cell.absorber === REFLECTING) return squared * across;
    return (16 * squared) / ((2 * order + 1) * Math.max(4 * order * across, 3 * along));
  });
}

/**
 * The panels to split, each with its halves or quarters: those whose series lack more energy than `allowed`, since
 * that is the error of the mean time or the capacitance, and those near the given points.
 */
export function refinements(
  { panels, nodeSet }: Boundary,
  trace: Trace,
  allowed: number,
  points: readonly Vec3[],
): Map<Shape, Cell[]> {
  const errors = panels
    .filter(({ order }) => order >= TELLING_ORDER)
    .map((panel) => ({ shape: panel.shape, energies: missingEnergy(nodeSet, panel, trace) }))
    .map((entry) => ({ ...entry, energy: Math.max(...entry.energies) }))
    .sort((a, b) => b.energy - a.energy)
    .slice(0, Math.max(MOST_COUNT, MOST_SHARE * panels.length));
  const least = Math.max(allowed, OF_THE_WORST * (errors[0]?.energy ?? 0));
  const splits = new Map<Shape, Cell[]>();
  for (const { shape, energies, energy } of errors) {
    if (!(energy > least)) break;
    const axis = energies[0] >= energies[1] ? 0 : 1;
    splits.set(shape, splitCell(shape.cell, axis, gather(0, shape.powers[2 * axis], shape.powers[2 * axis + 1])));
  }
  for (const { shape } of panels) {
    const { extent, cell } = shape;
    if (splits.has(shape) || !points.some((point) => extent.size > TARGET_RATIO * gapTo(extent, point))) continue;
    splits.set(shape, splitCell(cell, longerAxis(extent)));
  }
  return splits;
}
