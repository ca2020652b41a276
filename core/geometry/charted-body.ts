import { InputError } from '../errors.ts';
import type { Random } from '../random.ts';
import type { Body, Curvature, TriangleMesh, WallPoint } from './body.ts';
import type { BodyData } from './body-data.ts';
import { evaluate, X, XU, XUU, XUV, XV, XVV } from './expansion.ts';
import { curvedFoot, flatFoot, type Foot } from './foot.ts';
import { isOnlyFoot, nearCharts } from './near-charts.ts';
import { triangulateCharts } from './triangulate.ts';
import {
  addScaled,
  cross,
  distance,
  dot,
  norm,
  pointAt,
  scale,
  subtract,
  tangents,
  unit,
  type Vec3,
} from './vector.ts';

const MAX_REJECTIONS = 200_000;
/** In lengths of the body: a bound must settle a question by this much, so that no answer depends on earlier ones. */
const ROUNDING = 1e-9;

type Range = readonly [low: number, high: number];

/** Answers every geometric question from the polynomial charts, whatever the body was made from. */
export class ChartedBody implements Body {
  readonly volume: number;
  readonly area: number;
  readonly centre: Vec3;
  readonly length: number;
  readonly bounds: readonly [Vec3, Vec3];
  readonly rotationAxes: readonly Vec3[];
  readonly smooth: boolean;
  readonly parts: Body['parts'];
  /** A point in each cell visited so far, with bounds on its signed distance, on a coarse and a finer grid. */
  private readonly grids: { spacing: number; met: Map<number, { point: Vec3; range: Range }> }[];
  private readonly jet = new Float64Array(18);

  constructor(readonly data: BodyData) {
    this.volume = data.volume;
    this.area = data.area;
    this.centre = data.centre;
    this.length = Math.cbrt(data.volume);
    this.bounds = data.bounds;
    this.rotationAxes = data.rotationAxes;
    this.smooth = data.smooth;
    this.parts = measureParts(data);
    const spacing = Math.max(data.volume / data.area / 2, distance(...data.bounds) / 64);
    this.grids = [spacing, spacing / 3].map((size) => ({ spacing: size, met: new Map() }));
  }

  nearest(query: Vec3): WallPoint {
    const radius = this.data.ballRadius;
    if (radius !== undefined) {
      const normal = norm(query) > 0 ? unit(query) : ([0, 0, 1] as const);
      return { point: scale(normal, radius), normal, signedDistance: norm(query) - radius };
    }
    const { foot, normal } = this.locate(query);
    const outside = dot(subtract(query, foot.point), normal) > 0;
    return { point: foot.point, normal, signedDistance: outside ? foot.distance : -foot.distance };
  }

  partsAt(point: Vec3): readonly string[] {
    const { labels, chartLabels } = this.data;
    return labels[labels.length === 1 ? 0 : chartLabels[this.locate(point).chart]];
  }

  nearestIn(point: Vec3, part: string, belongs = true): ReturnType<Body['nearestIn']> {
    const wanted = this.data.labels.map((names) => names.includes(part) === belongs);
    if (!wanted.includes(true)) return undefined;
    const { foot, chart } = this.locate(point, wanted);
    return { point: foot.point, middle: pointAt(this.jetAt(chart, 0, 0), X / 3) };
  }

  signedDistance(point: Vec3): number {
    return this.nearest(point).signedDistance;
  }

  contains(point: Vec3, depth = 0): boolean {
    if (this.data.ballRadius !== undefined) return norm(point) < this.data.ballRadius - depth;
    const { boxes } = this.data.tree;
    for (let c = 0; c < 3; c++)
      if (!(point[c] > boxes[c] && point[c] < boxes[3 + c])) return depth < 0 && this.isDeeper(point, depth);
    // The distance changes no faster than the point moves, so the first point met in a cell often settles the question.
    let range: Range | undefined;
    for (const { spacing, met } of this.grids) {
      const i = Math.floor((point[0] - boxes[0]) / spacing);
      const j = Math.floor((point[1] - boxes[1]) / spacing);
      const k = Math.floor((point[2] - boxes[2]) / spacing);
      const key = (i * 1024 + j) * 1024 + k;
      let first = met.get(key);
      if (!first) met.set(key, (first = { point: [...point], range: (range ??= this.distanceRange(point)) }));
      const gap = distance(point, first.point) + ROUNDING * this.length;
      if (first.range[1] + gap < -depth) return true;
      if (first.range[0] - gap > -depth) return false;
    }
    return this.isDeeper(point, depth, range);
  }

  curvature(query: Vec3): Curvature {
    const radius = this.data.ballRadius;
    if (radius !== undefined)
      return { values: [-1 / radius, -1 / radius], directions: tangents(this.nearest(query).normal) };
    const { foot, chart } = this.locate(query);
    const collapsed = this.data.charts[3 * chart + 2] === 1;
    // The second fundamental form is 0/0 at a pole. It is taken just beside it, less the pole's rounding noise.
    const noise = collapsed ? this.jetAt(chart, -1, foot.v).slice() : undefined;
    const jet = this.jetAt(chart, collapsed ? Math.max(foot.u, -1 + 1e-4) : foot.u, foot.v);
    if (noise) for (const at of [XV, XVV]) for (let c = 0; c < 3; c++) jet[at + c] -= noise[at + c];
    const [alongU, alongV] = [pointAt(jet, XU / 3), pointAt(jet, XV / 3)];
    const normal = unit(cross(alongU, alongV));
    const [l, m, n] = [XUU, XUV, XVV].map((at) => dot(pointAt(jet, at / 3), normal));
    // In the frame t₁ = a·∂u, t₂ = b·∂u + c·∂v.
    const first = unit(alongU);
    const second = cross(normal, first);
    const [a, c] = [1 / norm(alongU), 1 / dot(alongV, second)];
    const b = -a * c * dot(alongV, first);
    const [k11, k12, k22] = [a * a * l, a * (b * l + c * m), b * b * l + 2 * b * c * m + c * c * n];
    const [mean, spread] = [(k11 + k22) / 2, Math.hypot((k11 - k22) / 2, k12)];
    const angle = Math.atan2(2 * k12, k11 - k22) / 2;
    const leading = addScaled(scale(first, Math.cos(angle)), Math.sin(angle), second);
    return { values: [mean + spread, mean - spread], directions: [leading, cross(normal, leading)] };
  }

  sample(random: Random, depth = 0): Vec3 {
    const { boxes } = this.data.tree;
    const draw = (c: number): number => boxes[c] + random() * (boxes[3 + c] - boxes[c]);
    for (let attempt = 0; attempt < MAX_REJECTIONS; attempt++) {
      const point: Vec3 = [draw(0), draw(1), draw(2)];
      if (this.contains(point, depth)) return point;
    }
    throw new InputError(`No point of the body was found ${depth} or more from its wall: use a smaller radius.`);
  }

  sampleWall(random: Random): Vec3 {
    const { areas } = this.data;
    const wanted = random() * this.area;
    let [chart, last] = [0, areas.length - 1];
    while (chart < last) {
      const middle = (chart + last) >> 1;
      if (areas[middle] > wanted) last = middle;
      else chart = middle + 1;
    }
    const element = (u: number, v: number): number => {
      const jet = this.jetAt(chart, u, v);
      return norm(cross(pointAt(jet, XU / 3), pointAt(jet, XV / 3)));
    };
    const ceiling = 1.25 * Math.max(...[-1, 0, 1].flatMap((u) => [-1, 0, 1].map((v) => element(u, v))));
    while (element(2 * random() - 1, 2 * random() - 1) < random() * ceiling);
    return pointAt(this.jet, X / 3);
  }

  triangulate(count = 8000): TriangleMesh {
    return triangulateCharts(this.data, count);
  }

  private jetAt(chart: number, u: number, v: number): Float64Array {
    const { series, charts } = this.data;
    evaluate(series, charts[3 * chart], charts[3 * chart + 1], u, v, this.jet);
    return this.jet;
  }

  private isDeeper(point: Vec3, depth: number, [low, high] = this.distanceRange(point)): boolean {
    return high < -depth || (low < -depth && this.signedDistance(point) < -depth);
  }

  /** Bounds on the signed distance. On a curved wall the coins give them, if the query is on one side of all the near ones. */
  private distanceRange(query: Vec3): Range {
    if (this.smooth) {
      const { candidates, most } = nearCharts(this.data, query, 0);
      const [{ least, side }] = candidates;
      if (side !== 0 && candidates.every((other) => other.side === side || other.least > most))
        return side > 0 ? [least, most] : [-most, -least];
    }
    const exact = this.signedDistance(query);
    return [exact, exact];
  }

  /** @param wanted For each label, whether its charts count. Default: all do. */
  private locate(query: Vec3, wanted?: readonly boolean[]): { foot: Foot; chart: number; normal: Vec3 } {
    const { series, charts, coins, smooth } = this.data;
    const tie = smooth ? 0 : 1e-9 * this.length + 8 * Number.EPSILON * norm(query);
    const near = nearCharts(this.data, query, tie, wanted);
    const { candidates } = near;
    const feet: Foot[] = [];
    let best = -1;
    for (const { chart, least } of candidates) {
      if (best >= 0 && least > feet[best].distance + tie) break;
      const [offset, order] = [charts[3 * chart], charts[3 * chart + 1]];
      const foot =
        order === 2
          ? flatFoot(series, offset, [coins[8 * chart + 3], coins[8 * chart + 4], coins[8 * chart + 5]], query)
          : curvedFoot(series, offset, order, charts[3 * chart + 2] === 1, query);
      feet.push(foot);
      if (best < 0 || isNearer(foot, feet[best], query, smooth)) best = feet.length - 1;
      if (smooth && !wanted && feet[best] === foot && isOnlyFoot(this.data, near, foot)) break;
    }
    if (best < 0) throw new RangeError(`No nearest wall point for (${query.join(', ')}).`);
    const foot = feet[best];
    // On an edge or a corner only the angle-weighted normal tells inside from outside.
    const touching = smooth ? [foot] : feet.filter((other) => distance(other.point, foot.point) <= tie);
    const normal = touching.reduce<Vec3>((sum, other) => addScaled(sum, other.angle, other.normal), [0, 0, 0]);
    return { foot, chart: candidates[best].chart, normal: unit(normal) };
  }
}

function measureParts({ areas, chartLabels, labels }: BodyData): Body['parts'] {
  const sums = new Map<string, number>();
  areas.forEach((upTo, chart) => {
    const area = upTo - (chart > 0 ? areas[chart - 1] : 0);
    for (const name of labels[chartLabels[chart]]) sums.set(name, (sums.get(name) ?? 0) + area);
  });
  const rank = (name: string): number => ['outer', 'obstacles', 'all'].indexOf(name);
  return Array.from(sums, ([name, area]) => ({ name, area })).sort((a, b) => rank(a.name) - rank(b.name));
}

/**
 * A foot held by a chart's side δ from the true one is further by only δ²/2d, which rounding can hide. Between two
 * distances that agree to rounding, the foot whose normal passes closer to the query wins.
 */
function isNearer(foot: Foot, rival: Foot, query: Vec3, smooth: boolean): boolean {
  const rounding = 200 * Number.EPSILON * (norm(foot.point) + foot.distance);
  if (!smooth || Math.abs(foot.distance - rival.distance) > rounding) return foot.distance < rival.distance;
  const miss = ({ point, normal }: Foot): number => norm(cross(subtract(query, point), normal));
  return miss(foot) < miss(rival);
}
