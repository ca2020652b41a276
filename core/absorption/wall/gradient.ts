import { addScaled, distance, dot, norm, subtract, unit, type Vec3 } from '../../geometry/vector.ts';
import { lagrangeRow } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../quadrature/legendre.ts';
import { type Boundary, type CellPanel, gather } from './equation/panels.ts';
import type { Trace } from './equation/system.ts';
import { type CellSide, PROBE, sidesOf } from './layout/sides.ts';
import type { SingularEdges } from './layout/singular.ts';
import type { Site } from './layout/sites.ts';

/** A side is on a window's rim if it is this near the window's sphere, in radii, and is a singular edge. */
const ON_SPHERE = 1e-3;
/** A reactive rim looks perfect to nodes that are this many times D/κ away from it. */
const LOOKS_PERFECT = 3;
/** The step of a difference along a side. */
const STEP = 1e-6;

export interface RimRequest {
  readonly boundary: Boundary;
  readonly edges: SingularEdges;
  readonly windows: readonly Site[];
  /** κ/D of each absorber. */
  readonly rates: readonly number[];
  readonly traces: readonly [Trace, Trace];
}

/**
 * Hadamard's formula: how fast the energy form of two solutions grows as each window moves. It is ∮ π k k′ V ds on a
 * perfect rim, where the outflow is k/√distance and V is the rim's outward speed, and ∮ (κ/D) u u′ V ds on a reactive one.
 */
export function rimGradient(request: RimRequest): Vec3[] {
  const { boundary, edges, windows } = request;
  const gradient = windows.map((): Vec3 => [0, 0, 0]);
  for (const panel of boundary.panels) {
    const { cell } = panel.shape;
    if (!panel.graded || !windows[cell.absorber]) continue;
    const { centre, radius } = windows[cell.absorber];
    for (const side of sidesOf(cell)) {
      const places = [-PROBE, 1 - PROBE].map((t) => side.point(t));
      if (places.some((point) => Math.abs(distance(point, centre) - radius) > ON_SPHERE * radius)) continue;
      if (edges.holds(side))
        gradient[cell.absorber] = addScaled(gradient[cell.absorber], 1, alongSide(request, panel, side));
    }
  }
  return gradient;
}

function alongSide(
  { boundary: { nodeSet }, windows, rates, traces }: RimRequest,
  panel: CellPanel,
  side: CellSide,
): Vec3 {
  const { order, first, shape } = panel;
  const [{ centre, radius }, rate] = [windows[shape.cell.absorber], rates[shape.cell.absorber]];
  const { nodes, weights } = gaussRule(order);
  const toRim = new Float64Array(order);
  lagrangeRow(order, false, side.side % 2 === 0 ? -1 : 1, toRim);
  const [low, high] = shape.powers.slice(side.side < 2 ? 2 : 0);
  let sum: Vec3 = [0, 0, 0];
  nodes.forEach((node, j) => {
    const line = Array.from(nodes, (_, i) => first + (side.side < 2 ? i * order + j : j * order + i));
    // This level vanishes on the rim, and times its root the flux into a flat disc is constant.
    const levels = line.map((i) => Math.abs(radius ** 2 - distance(nodeSet.point(i), centre) ** 2) / (2 * radius));
    const perfect = rate * Math.min(...levels) > LOOKS_PERFECT;
    const [one, other] = traces.map(({ outflow }) =>
      line.reduce(
        (total, i, k) => total + (toRim[k] * outflow[i] * (perfect ? Math.sqrt(levels[k]) : 1)) / nodeSet.area(i),
        0,
      ),
    );
    const t = gather(node, low, high);
    const speed = (gather(node + STEP, low, high) - gather(node - STEP, low, high)) / (2 * STEP);
    const radial = unit(subtract(side.point(t), centre));
    const slope = Math.abs(dot(radial, side.frame(t).inward));
    const density = perfect ? (Math.PI * one * other) / slope : (one * other) / rate;
    sum = addScaled(sum, (density * weights[j] * speed * norm(side.tangent(t))) / slope, radial);
  });
  return sum;
}
