import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { type Chart, chartWall } from './atlas.ts';
import { type BoxTree, buildBoxTree } from './box-tree.ts';
import { sharedFloats, sharedIntegers } from '../parallel/shared.ts';
import { evaluateGrid, gaussNodes, XU, XV } from './expansion.ts';
import { partNamesOf } from './part.ts';
import type { Patch, Surface } from './surface.ts';
import { add, addScaled, cross, dot, norm, pointAt, scale, subtract, unit, type Vec3 } from './vector.ts';

/** A body as plain data in shared memory, so that posting it to a worker copies almost nothing. */
export interface BodyData extends Measures {
  readonly series: Float64Array;
  /** Each chart's offset in `series`, its order, and 1 if it is collapsed. */
  readonly charts: Int32Array;
  /** A coin that holds each chart: centre, unit normal, radius and half thickness. */
  readonly coins: Float64Array;
  /** Area of the charts up to and including each. */
  readonly areas: Float64Array;
  /** Each chart's index into `labels`, the distinct lists of part names. */
  readonly chartLabels: Int32Array;
  readonly labels: readonly (readonly string[])[];
  readonly tree: BoxTree;
  readonly smooth: boolean;
  readonly ballRadius?: number;
}

interface Measures {
  readonly volume: number;
  readonly area: number;
  readonly centre: Vec3;
  /** The mean of |x − centre|² over the volume. */
  readonly gyration: number;
  readonly bounds: readonly [Vec3, Vec3];
  readonly rotationAxes: readonly Vec3[];
}

export function describeBody(surface: Surface): BodyData {
  const list = chartWall(surface);
  const series = sharedFloats(list.reduce((sum, chart) => sum + chart.series.length, 0));
  const charts = sharedIntegers(3 * list.length);
  const coins = sharedFloats(8 * list.length);
  const boxes = new Float64Array(6 * list.length);
  const bounds = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  let offset = 0;
  list.forEach((chart, i) => {
    series.set(chart.series, offset);
    charts.set([offset, chart.order, Number(chart.collapsed)], 3 * i);
    offset += chart.series.length;
    const { coin, box, margin } = enclose(chart);
    coins.set(coin, 8 * i);
    box.forEach((value, c) => {
      boxes[6 * i + c] = c < 3 ? value - margin : value + margin;
      bounds[c] = c < 3 ? Math.min(bounds[c], value) : Math.max(bounds[c], value);
    });
  });
  const areas = sharedFloats(list.length);
  const [low, high] = [pointAt(bounds, 0), pointAt(bounds, 1)];
  return {
    ...measure(list, scale(add(low, high), 0.5), areas),
    bounds: [low, high],
    series,
    charts,
    coins,
    areas,
    ...labelCharts(list.map(({ patch }) => patch)),
    tree: buildBoxTree(boxes),
    smooth: surface.smooth,
    ballRadius: surface.ballRadius,
  };
}

function labelCharts(patches: readonly Patch[]): Pick<BodyData, 'chartLabels' | 'labels'> {
  const [chartLabels, known] = [sharedIntegers(patches.length), new Map<string, number>()];
  const labels: string[][] = [];
  patches.forEach((patch, chart) => {
    const key = `${patch.obstacle === true} ${patch.parts ? JSON.stringify(patch.parts) : ''}`;
    if (!known.has(key)) known.set(key, labels.push(partNamesOf(patch)) - 1);
    chartLabels[chart] = known.get(key) as number;
  });
  return { chartLabels, labels };
}

const CORNERS = Float64Array.of(-1, 1);
const GRID = Float64Array.of(-1, -2 / 3, -1 / 3, 0, 1 / 3, 2 / 3, 1);

/** A coin and a box around sample points. The chart strays from their hull by less than `margin`. */
function enclose({ series, order }: Chart): { coin: number[]; box: number[]; margin: number } {
  const steps = order === 2 ? CORNERS : GRID;
  const grid = evaluateGrid(series, order, steps, steps);
  const count = steps.length ** 2;
  const middle = order === 2 ? count - 1 : (count - 1) / 2;
  const normal = unit(cross(pointAt(grid, 3 * middle + XU / 3), pointAt(grid, 3 * middle + XV / 3)));
  const origin: Vec3 = [series[0], series[order ** 2], series[2 * order ** 2]];
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  let [radius, below, above] = [0, Infinity, -Infinity];
  for (let i = 0; i < count; i++) {
    const point = pointAt(grid, 3 * i);
    const offset = subtract(point, origin);
    radius = Math.max(radius, norm(offset));
    below = Math.min(below, dot(offset, normal));
    above = Math.max(above, dot(offset, normal));
    for (let c = 0; c < 3; c++) {
      box[c] = Math.min(box[c], point[c]);
      box[3 + c] = Math.max(box[3 + c], point[c]);
    }
  }
  const margin = order === 2 ? 0 : 0.02 * radius;
  const centre = addScaled(origin, (below + above) / 2, normal);
  return { coin: [...centre, ...normal, radius + margin, 0.6 * (above - below) + 1e-9 * radius], box, margin };
}

/** Volume integrals by the divergence theorem, about `origin`. */
function measure(list: readonly Chart[], origin: Vec3, areas: Float64Array): Omit<Measures, 'bounds'> {
  const nodes = list.map(({ series, order, collapsed }) => gaussNodes(series, order, order === 2 ? 2 : 10, collapsed));
  let [volume, area, second] = [0, 0, 0];
  const first = new Float64Array(3);
  nodes.forEach((chart, index) => {
    // Summing chart by chart keeps the rounding of the volume, which every energy feels, small.
    let [chartVolume, chartSecond] = [0, 0];
    for (let at = 0; at < chart.length; at += 6) {
      const x = chart[at] - origin[0], y = chart[at + 1] - origin[1], z = chart[at + 2] - origin[2]; // prettier-ignore
      const p = chart[at + 3], q = chart[at + 4], r = chart[at + 5]; // prettier-ignore
      const flux = x * p + y * q + z * r;
      area += Math.sqrt(p * p + q * q + r * r);
      chartVolume += flux / 3;
      first[0] += (flux / 4) * x;
      first[1] += (flux / 4) * y;
      first[2] += (flux / 4) * z;
      chartSecond += (flux * (x * x + y * y + z * z)) / 5;
    }
    volume += chartVolume;
    second += chartSecond;
    areas[index] = area;
  });
  const shift = scale(pointAt(first, 0), 1 / volume);
  const [centre, gyration] = [add(origin, shift), second / volume - dot(shift, shift)];
  return { volume, area, centre, gyration, rotationAxes: rotationAxes(nodes, centre, area * gyration) };
}

/** A rotation ω is a symmetry when it moves no wall point along its normal: ∮ (ω·(x × n))² dA = 0. */
function rotationAxes(nodes: readonly Float64Array[], centre: Vec3, typical: number): Vec3[] {
  let [aa, ab, ac, bb, bc, cc] = [0, 0, 0, 0, 0, 0];
  for (const chart of nodes) {
    for (let at = 0; at < chart.length; at += 6) {
      const x = chart[at] - centre[0], y = chart[at + 1] - centre[1], z = chart[at + 2] - centre[2]; // prettier-ignore
      const p = chart[at + 3], q = chart[at + 4], r = chart[at + 5]; // prettier-ignore
      const a = y * r - z * q, b = z * p - x * r, c = x * q - y * p; // prettier-ignore
      const weight = 1 / (Math.sqrt(p * p + q * q + r * r) * typical);
      if (!Number.isFinite(weight)) continue;
      aa += weight * a * a;
      ab += weight * a * b;
      ac += weight * a * c;
      bb += weight * b * b;
      bc += weight * b * c;
      cc += weight * c * c;
    }
  }
  const form = Matrix.from1DArray(3, 3, [aa, ab, ac, ab, bb, bc, ac, bc, cc]);
  const eigen = new EigenvalueDecomposition(form, { assumeSymmetric: true });
  return eigen.realEigenvalues.flatMap((value, k) =>
    Math.abs(value) < 1e-15 ? [pointAt(eigen.eigenvectorMatrix.getColumn(k), 0)] : [],
  );
}
