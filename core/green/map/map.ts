import type { Domain } from '../../geometry/body.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { ballWallRegular } from '../ball.ts';
import type { Side } from '../../geometry/side.ts';
import { createRandom } from '../../random.ts';
import type { Resources } from '../../resources.ts';
import { Solver } from '../../solver/solver.ts';
import { fitFrame, roughFrame } from '../surface/frame.ts';
import { regularAt, regularOn } from '../surface/regular.ts';
import type { Singularity } from '../surface/singularity.ts';
import { type Refinement, singularityAt, wallDomain } from '../surface/source.ts';
import { meshOf, type ValueMesh } from './mesh.ts';
import { extremum, fullGrids, halves, type Place, resolve, roughness, type Sheet, trimmed, valueAt } from './sheets.ts';

export interface MapRequest extends Resources {
  readonly side: Side;
  /** Relative to V^(−1/3). */
  readonly tolerance: number;
}

export interface SurfaceMap {
  readonly side: Side;
  readonly min: { readonly point: Vec3; readonly value: number };
  readonly max: { readonly point: Vec3; readonly value: number };
  /** Bounds the error of the interpolant, and so that of the extrema. */
  readonly errorEstimate: number;
  readonly toleranceMet: boolean;
  /** Sources solved for. */
  readonly samples: number;
  readonly mesh: ValueMesh;
}

/** R from a fully refined solve. */
interface Probe {
  readonly singularity: Singularity;
  readonly value: number;
}

/** A probe on a sheet, and the bound that it puts on that sheet's error. */
interface Check extends Probe {
  readonly sheet: Sheet;
  readonly bound: number;
}

/** A curve is cheap; a whole surface takes hundreds of sources. */
export const defaultMapTolerance = (domain: Domain): number => (domain.rotationAxes.length > 0 ? 1e-6 : 1e-5);

/** Ways to solve for a sample, cheapest first. */
const METHODS: readonly (readonly [number, Refinement])[] = [
  ...[6, 8].map((order) => [order, 'none'] as const),
  ...[6, 8, 10, 12, 14].flatMap((order) => [[order, 'plain'] as const, [order, 'duffy'] as const]),
];
/** A method that fails its checks costs a whole second pass, so a map of many nodes is probed more. */
const [FEW_PROBES, MANY_PROBES, MANY_NODES, RANDOM_CHECKS] = [3, 12, 64, 4];
/** A method whose set-up takes longer than this is passed over, unless it is the last resort. */
const SET_UP_SECONDS = 60;

/** R(x; x) over the whole wall, as an interpolant that is checked against fully refined solves. */
export async function mapRegularPart(whole: Domain, request: MapRequest): Promise<SurfaceMap> {
  const { side, tolerance } = request;
  const domain = wallDomain(whole, side);
  const allowed = tolerance / domain.length;
  const radius = domain.surface.ballRadius;
  if (radius !== undefined) {
    const value = ballWallRegular(radius, side);
    const [everywhere, errorEstimate] = [
      { point: [0, 0, radius], value } as const,
      8 * Number.EPSILON * (Math.abs(value) + 1 / radius),
    ];
    const mesh = meshOf(domain, await resolve(fullGrids(domain), () => value, Infinity));
    return {
      side,
      min: everywhere,
      max: everywhere,
      errorEstimate,
      toleranceMet: errorEstimate <= allowed,
      samples: 0,
      mesh,
    };
  }
  const solver = new Solver(domain, side, tolerance / 8, request, 'surface');
  try {
    solver.checkMemory([]);
    return await interpolateMap(solver, allowed);
  } finally {
    await solver.close();
  }
}

async function interpolateMap(solver: Solver, allowed: number): Promise<SurfaceMap> {
  const { domain, side, resources } = solver;
  const random = createRandom('map');
  const anywhere = (sheets: readonly Sheet[]): Place => ({
    sheet: sheets[Math.floor(random() * sheets.length)],
    u: 2 * random() - 1,
    v: 2 * random() - 1,
  });
  const pointOf = ({ sheet, u, v }: Place): Vec3 => sheet.tile.point(u, v);

  // R varies most like H·log/4π, so the curvature shows where samples are needed before anything is solved.
  const meanCurvature = (point: Vec3): number => domain.curvature(point).values.reduce((a, b) => a + b) / 2;
  const detail = Math.max(12 * allowed, 1e-6 / domain.length);
  const outline = await resolve(fullGrids(domain), meanCurvature, detail);
  // The high terms of R's series are about a quarter of those of H, and at a corner several add up.
  const grids = outline.map((sheet) => trimmed(sheet, detail / 12));
  const nodes = grids.reduce((sum, { rows, columns }) => sum + rows * columns, 0);
  const probes: Probe[] = [];
  resources.onProgress?.('choosing a resolution');
  for (const place of [
    extremum(outline, 1, allowed),
    extremum(outline, -1, allowed),
    ...Array.from({ length: nodes < MANY_NODES ? FEW_PROBES : MANY_PROBES }, () => anywhere(outline)),
  ]) {
    probes.push(await regularAt(solver, pointOf(place)));
  }

  let samples = probes.length;
  const check = async (sheets: readonly Sheet[]): Promise<Check[]> => {
    // An interpolant is worst at a tile's corners, and most suspect where its series ends highest.
    const roughest = sheets.reduce((worst, sheet) => (roughness(sheet) > roughness(worst) ? sheet : worst));
    const places = [
      extremum(sheets, 1, allowed / 8),
      extremum(sheets, -1, allowed / 8),
      { sheet: roughest, u: 1, v: 1 },
      ...Array.from({ length: RANDOM_CHECKS }, () => anywhere(sheets)),
    ];
    const checks: Check[] = [];
    resources.onProgress?.('checking the interpolant');
    for (const place of places) {
      const { sheet, u, v } = place;
      const { singularity, value, error } = await regularAt(solver, pointOf(place));
      checks.push({ singularity, value, sheet, bound: 2 * Math.abs(value - valueAt(sheet, u, v)) + error });
    }
    samples += checks.length;
    return checks;
  };

  let best: SurfaceMap | undefined;
  const usable = METHODS.map(([order, refinement]) => ({
    resolution: solver.resolutions.at([], order),
    refinement,
  })).filter(
    ({ resolution }, index) =>
      index === 0 || (resolution.cost.bytes <= solver.memory && resolution.cost.seconds < SET_UP_SECONDS),
  );
  for (const [index, { resolution, refinement }] of usable.entries()) {
    // Refined panels come close enough to the source to feel a rough frame, as noise of about 1e-6.
    const frameAt = refinement === 'none' ? roughFrame : fitFrame;
    const solveAt = (point: Vec3): Promise<number> =>
      regularOn(solver, resolution, singularityAt(domain, side, point, frameAt), refinement);
    let miss = 0;
    for (const { singularity, value } of probes) {
      if (miss <= allowed / 4) miss = Math.max(miss, Math.abs((await solveAt(singularity.frame.origin)) - value));
    }
    if (miss > allowed / 4 && (best || index < usable.length - 1)) continue;
    const sample = (point: Vec3): Promise<number> => {
      if (++samples % 50 === 0) resources.onProgress?.(`solved for ${samples} sources`);
      return solveAt(point);
    };
    const goal = Math.max(allowed, 2 * miss);
    let sheets = await resolve(grids, sample, goal, 3);
    let checks = await check(sheets);
    // Where the samples are good and the interpolant is not, halving the rough sheets is cheaper than a finer method.
    // Many splits are a sign of noisy samples.
    const worst = checks.reduce((a, b) => (b.bound > a.bound ? b : a));
    if (
      worst.bound > allowed &&
      sheets.length <= 1.5 * grids.length &&
      Math.max(miss, Math.abs((await sample(worst.singularity.frame.origin)) - worst.value)) <= allowed / 4
    ) {
      const rough = (sheet: Sheet): boolean => roughness(sheet) >= roughness(worst.sheet) * (allowed / worst.bound);
      sheets = [
        ...sheets.filter((sheet) => !rough(sheet)),
        ...(await resolve(sheets.filter(rough).flatMap(halves), sample, goal, 0)),
      ];
      checks = await check(sheets);
    }
    probes.push(...checks);
    const errorEstimate = Math.max(...sheets.map(roughness), 2 * miss, ...checks.map(({ bound }) => bound));
    const [min, max] = checks.map(({ singularity, value }) => ({ point: singularity.frame.origin, value }));
    const result = {
      side,
      min,
      max,
      errorEstimate,
      toleranceMet: errorEstimate <= allowed,
      samples,
      mesh: meshOf(domain, sheets),
    };
    // A second attempt that gains little shows that the method was not the limit.
    const stalled = best && errorEstimate > best.errorEstimate / 2;
    if (!best || errorEstimate < best.errorEstimate) best = result;
    if (best.toleranceMet || stalled) break;
  }
  return { ...(best as SurfaceMap), samples };
}
