import { InputError } from '../../core/errors.ts';
import { distance, dot, formatPoint, norm, subtract, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { placeShells } from '../mesh/bodies.ts';
import { areaVector, wallError } from '../mesh/mesh.ts';
import type { Chart, Topology } from '../shapes/chart.ts';
import { noiseOf } from './breaks.ts';
import { thetaRange } from './chart-symmetry.ts';

/** A chart with what its checks and their messages need. */
export interface Sheet {
  readonly name: string;
  readonly chart: Chart;
  readonly topology: Topology;
  /** The user's word for θ. */
  readonly theta: string;
  /** About the body's diameter. */
  readonly size: number;
  /** The error of one point. */
  readonly noise: number;
}

const TURN = 2 * Math.PI;
/** Gaps and jitter up to this share of the body's size count as rounding. */
const WIDEST_GAP = 1e-10;
/** Normals that differ by more than this angle at one place mark a sharp edge or tip. */
export const LEAST_CREASE = 1e-3;
const ROUND = Array.from({ length: 48 }, (_, k) => (k + 0.382) / 48);

export const widestGap = ({ size, noise }: Sheet): number => WIDEST_GAP * size + 100 * noise;

export function measureSheet(name: string, chart: Chart, topology: Topology, theta: string): Sheet {
  const range = thetaRange(topology);
  const points = ROUND.flatMap((a, k) =>
    [0, 12, 24, 36].map((shift) => chart(range * a, TURN * ROUND[(7 * k + shift) % 48])),
  );
  const size = Math.max(...points.map((point) => distance(point, points[0])));
  if (!(size > 0))
    throw wallError(name, 'encloses no volume: it is a single point', points[0], 'Make it depend on its angles.');
  const rounding = Number.EPSILON * Math.max(...points.map(norm));
  const noise = Math.max(
    rounding,
    noiseOf((t) => chart(t, 1), range),
    noiseOf((t) => chart(1, t), TURN),
  );
  if (noise > WIDEST_GAP * size + 10 * rounding) {
    throw new InputError(
      `${name} is not smooth: its points jitter by about ${noise.toPrecision(2)}. Compute them in double precision, with no random numbers or rounding.`,
    );
  }
  return { name, chart, topology, theta, size, noise };
}

/** The largest distance between two curves on [0, 1], and where on the first it is. */
function largestGap(first: (share: number) => Vec3, second: (share: number) => Vec3): { gap: number; point: Vec3 } {
  return ROUND.map((share) => ({ gap: distance(first(share), second(share)), point: first(share) })).reduce((a, b) =>
    b.gap > a.gap ? b : a,
  );
}

/** A tube that is twisted by a fraction of a turn closes with its θ shifted. The result is periodic in φ. */
function untwistedInPhi(chart: Chart, slack: number): Chart {
  for (let parts = 1; parts <= 12; parts++) {
    for (let part = 0; part < parts; part++) {
      const twist = part / parts - Math.round(part / parts);
      const shifted: Chart = (theta, phi) => chart((theta - twist * phi + 2 * TURN) % TURN, phi);
      const closes = (share: number): boolean =>
        distance(shifted(TURN * share, 0), shifted(TURN * share, TURN)) <= slack;
      if (ROUND.every(closes)) return twist === 0 ? chart : shifted;
    }
  }
  return chart;
}

/**
 * A profile given as r(z) leaves its poles as √θ does, infinitely fast. With θ = π·sin²(s/2) it is smooth in s.
 */
function easedAtPoles(chart: Chart): Chart {
  const isSteep = (pole: number): boolean => {
    const [far, near] = [1e-5, 1e-7].map((offset) => distance(chart(Math.abs(pole - offset), 1), chart(pole, 1)));
    return Math.abs(far / near - 10) < 0.1;
  };
  return isSteep(0) && isSteep(Math.PI) ? (s, phi) => chart(Math.PI * Math.sin(s / 2) ** 2, phi) : chart;
}

/** What to do about a gap, which if it is tiny comes from rounding and not from the shape. */
export const gapCure = ({ size }: Sheet, gap: number, cure: string): string =>
  gap > 1e-4 * size
    ? cure
    : `${cure} A gap this small comes from a rounded π, or from a power below 1 of a sine or cosine: write such a shape as "radial" or "implicit".`;

/** The sheet with a chart that is periodic in its angles. Refuses one whose seams or poles are open. */
export function closeSheet(sheet: Sheet): Sheet {
  const { name, topology, theta } = sheet;
  const slack = widestGap(sheet);
  const swapped =
    (chart: Chart): Chart =>
    (a, b) =>
      chart(b, a);
  const chart =
    topology === 'torus'
      ? swapped(untwistedInPhi(swapped(untwistedInPhi(sheet.chart, slack)), slack))
      : easedAtPoles(sheet.chart);
  const refuseGap = (
    fault: string,
    cure: string,
    first: (share: number) => Vec3,
    second: (share: number) => Vec3,
  ): void => {
    const { gap, point } = largestGap(first, second);
    if (gap > slack)
      throw new InputError(
        `${name} is not closed: ${fault}, with a gap of ${gap.toPrecision(2)} at ${formatPoint(point)}. ${gapCure(sheet, gap, cure)}`,
      );
  };
  const range = thetaRange(topology);
  refuseGap(
    'phi = 0 and phi = 2π do not meet',
    'Make it periodic in phi.',
    (s) => chart(range * s, 0),
    (s) => chart(range * s, TURN),
  );
  if (topology === 'torus') {
    const cure = `Make it periodic in ${theta} or, for a body without a hole, use the topology "sphere".`;
    refuseGap(
      `${theta} = 0 and ${theta} = 2π do not meet`,
      cure,
      (s) => chart(0, TURN * s),
      (s) => chart(TURN, TURN * s),
    );
  } else {
    const cure = `Make ${theta} = 0 and ${theta} = π single points, whatever phi is, or use the topology "torus" for a ring.`;
    for (const pole of [0, Math.PI]) {
      refuseGap(
        `the pole ${theta} = ${pole ? 'π' : 0} is not a single point`,
        cure,
        (s) => chart(pole, TURN * s),
        () => chart(pole, 0),
      );
    }
  }
  return { ...sheet, chart };
}

/** Near a smooth pole the wall's slope against its tangent plane falls with the distance; on a cone it stays. */
export function refusePointedPoles({ name, chart, theta, noise }: Sheet): void {
  for (const pole of [0, Math.PI]) {
    const tip = chart(pole, 0);
    const slope = (offset: number): number => {
      const ring = ROUND.map((share) => chart(Math.abs(pole - offset), TURN * share));
      const normal = unit(areaVector(ring));
      return Math.max(
        ...ring.map((point) => (Math.abs(dot(subtract(point, tip), normal)) - 100 * noise) / distance(point, tip)),
      );
    };
    const steepness = slope(1e-5);
    if (steepness > LEAST_CREASE && steepness > 0.5 * slope(1e-4)) {
      const degrees = ((Math.asin(Math.min(1, steepness)) * 180) / Math.PI).toPrecision(2);
      const fault = `is not smooth: it has a kink of ${degrees}° at the pole ${theta} = ${pole ? 'π' : 0},`;
      throw wallError(
        name,
        fault,
        tip,
        'Round the tip, so that the wall has a tangent plane there, or give the body as a mesh.',
      );
    }
  }
}

/** Looks for crossings on a polyhedron inscribed in the chart. */
function refuseOnGrid({ name, chart, topology, size }: Sheet, rows: number, columns: number): void {
  const [vertices, triangles]: [number[], number[]] = [[], []];
  const isSphere = topology === 'sphere';
  for (let i = 0; i < rows + Number(isSphere); i++) {
    for (let j = 0; j < columns; j++) vertices.push(...chart((thetaRange(topology) * i) / rows, (TURN * j) / columns));
  }
  const index = (i: number, j: number): number =>
    isSphere && i % rows === 0 ? i * columns : (i % rows) * columns + (j % columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const [a, b, c, d] = [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)];
      if (b !== c) triangles.push(a, b, c);
      if (a !== d) triangles.push(a, c, d);
    }
  }
  const shellOf = Array<number>(triangles.length / 3).fill(0);
  placeShells(
    name,
    { vertices, triangles, shellOf },
    size,
    'Change the shape so that the wall is covered once and never meets itself.',
  );
}

/** Chords may cross where a thin wall does not, so only a crossing that stays on a much finer grid is refused. */
export function refuseSelfCrossing(sheet: Sheet, isRound: boolean): void {
  // Odd counts keep the vertices off the planes of symmetry, where crossings tend to lie.
  try {
    refuseOnGrid(sheet, isRound ? 301 : 61, isRound ? 3 : 63);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refuseOnGrid(sheet, isRound ? 3001 : 241, isRound ? 3 : 243);
  }
}
