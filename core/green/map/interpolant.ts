import type { Domain } from '../../geometry/body.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { createRandom } from '../../random.ts';
import type { SourceMethod } from '../surface/source.ts';
import { meshOf } from './mesh.ts';
import type { SurfaceMap } from './result.ts';
import type { Probe, Sampler } from './sampler.ts';
import type { Grid, Place, Sheet } from './sheets.ts';
import { extremum, fullGrids, halves, resolve, roughness, trimmed, valueAt } from './sheets.ts';

/** A probe on a sheet, and the error that it suggests for that sheet. */
interface Check extends Probe {
  readonly sheet: Sheet;
  readonly estimate: number;
}

/** An interpolant with its checks, of which the first two are at its minimum and its maximum. */
interface Checked {
  readonly sheets: readonly Sheet[];
  readonly checks: readonly Check[];
}

/** A method that fails its checks costs a whole second pass, so a map of many nodes is probed more. */
const [FEW_PROBES, MANY_PROBES, MANY_NODES, RANDOM_CHECKS] = [3, 12, 64, 4];
/** R varies most like H·log/4π, so H is resolved to this multiple of the error allowed in R. */
const CURVATURE_SLACK = 12;
/** The charts' curvature is no better than this, times V^(−1/3). */
const CURVATURE_NOISE = 1e-6;
/** The share of the allowed error that the samples may take, and the gain below which an extremum is not moved. */
const [SAMPLE_SHARE, EXTREMUM_SHARE] = [1 / 4, 1 / 8];
/** An error seen at a few points is taken this many times for the whole wall. */
const SAFETY = 2;
/** How often a grid sized from the curvature may yet be halved. */
const SAMPLED_SPLITS = 3;
/** More sheets than this for each grid are a sign of noisy samples, which halving would not cure. */
const NOISY_GROWTH = 1.5;

const pointOf = ({ sheet, u, v }: Place): Vec3 => sheet.tile.point(u, v);

/** Interpolates a sampler's values over the whole wall, and checks the interpolant against fully refined solves. */
export class MapInterpolant {
  private readonly random = createRandom('map');
  private readonly domain: Domain;

  /** @param curvatureGain How many times more strongly than R alone the values follow H. */
  constructor(
    private readonly sampler: Sampler,
    private readonly allowed: number,
    private readonly curvatureGain: number,
  ) {
    this.domain = sampler.solver.domain;
  }

  /** Tries ever finer methods until one meets the tolerance or gains little. */
  async map(): Promise<Omit<SurfaceMap, 'side' | 'warnings'>> {
    const { sampler, allowed } = this;
    const { outline, grids } = await this.layOut();
    const probes = await this.probe(outline, grids);
    const methods = sampler.methods();
    let best: (Checked & { errorEstimate: number }) | undefined;
    for (const method of methods) {
      const miss = await sampler.miss(method, probes, SAMPLE_SHARE * allowed);
      if (miss > SAMPLE_SHARE * allowed && (best || method !== methods.at(-1))) continue;
      const { sheets, checks } = await this.interpolate(grids, method, miss);
      probes.push(...checks);
      const errorEstimate = Math.max(...sheets.map(roughness), SAFETY * miss, ...checks.map((one) => one.estimate));
      // A second attempt that gains little shows that the method was not the limit.
      const stalled = best && errorEstimate > best.errorEstimate / 2;
      if (!best || errorEstimate < best.errorEstimate) best = { sheets, checks, errorEstimate };
      if (best.errorEstimate <= allowed || stalled) break;
    }
    const { sheets, checks, errorEstimate } = best as NonNullable<typeof best>;
    const [min, max] = checks.map(({ point, value }) => ({ point, value }));
    const toleranceMet = errorEstimate <= allowed;
    return { min, max, errorEstimate, toleranceMet, samples: sampler.samples, mesh: meshOf(this.domain, sheets) };
  }

  /** The curvature shows where samples are needed before anything is solved. */
  private async layOut(): Promise<{ outline: Sheet[]; grids: Grid[] }> {
    const { domain } = this;
    const meanCurvature = (point: Vec3): number => domain.curvature(point).values.reduce((a, b) => a + b) / 2;
    const detail = Math.max((CURVATURE_SLACK * this.allowed) / this.curvatureGain, CURVATURE_NOISE / domain.length);
    const outline = await resolve(fullGrids(domain), (points) => points.map(meanCurvature), detail);
    // The high terms of R's series are about a quarter of those of H, and at a corner several add up.
    return { outline, grids: outline.map((sheet) => trimmed(sheet, detail / CURVATURE_SLACK)) };
  }

  /** Probes at the extrema of the curvature and at random, against which a method is chosen. */
  private async probe(outline: readonly Sheet[], grids: readonly Grid[]): Promise<Probe[]> {
    const nodes = grids.reduce((sum, { rows, columns }) => sum + rows * columns, 0);
    const probes: Probe[] = [];
    this.sampler.solver.resources.onProgress?.('choosing a resolution');
    for (const place of [
      extremum(outline, 1, this.allowed),
      extremum(outline, -1, this.allowed),
      ...this.anywhere(outline, nodes < MANY_NODES ? FEW_PROBES : MANY_PROBES),
    ]) {
      probes.push(await this.sampler.probe(pointOf(place)));
    }
    return probes;
  }

  /** Where the samples are good and the interpolant is not, halving the rough sheets is cheaper than a finer method. */
  private async interpolate(grids: readonly Grid[], method: SourceMethod, miss: number): Promise<Checked> {
    const { allowed } = this;
    const sample = (points: Vec3[]): Promise<number[]> => this.sampler.sample(method, points);
    const goal = Math.max(allowed, SAFETY * miss);
    const first = await this.check(await resolve(grids, sample, goal, SAMPLED_SPLITS));
    const { sheets, checks } = first;
    const worst = checks.reduce((a, b) => (b.estimate > a.estimate ? b : a));
    const mendable =
      worst.estimate > allowed &&
      sheets.length <= NOISY_GROWTH * grids.length &&
      Math.max(miss, Math.abs((await sample([worst.point]))[0] - worst.value)) <= SAMPLE_SHARE * allowed;
    if (!mendable) return first;
    const rough = (sheet: Sheet): boolean => roughness(sheet) >= roughness(worst.sheet) * (allowed / worst.estimate);
    const mended = await resolve(sheets.filter(rough).flatMap(halves), sample, goal, 0);
    return this.check([...sheets.filter((sheet) => !rough(sheet)), ...mended]);
  }

  /** An interpolant is worst at a tile's corners, and most suspect where its series ends highest. */
  private async check(sheets: readonly Sheet[]): Promise<Checked> {
    const roughest = sheets.reduce((worst, sheet) => (roughness(sheet) > roughness(worst) ? sheet : worst));
    const places = [
      extremum(sheets, 1, EXTREMUM_SHARE * this.allowed),
      extremum(sheets, -1, EXTREMUM_SHARE * this.allowed),
      { sheet: roughest, u: 1, v: 1 },
      ...this.anywhere(sheets, RANDOM_CHECKS),
    ];
    const checks: Check[] = [];
    this.sampler.solver.resources.onProgress?.('checking the interpolant');
    for (const place of places) {
      const { sheet, u, v } = place;
      const probe = await this.sampler.probe(pointOf(place));
      checks.push({ ...probe, sheet, estimate: SAFETY * Math.abs(probe.value - valueAt(sheet, u, v)) + probe.error });
    }
    return { sheets, checks };
  }

  private anywhere(sheets: readonly Sheet[], count: number): Place[] {
    const { random } = this;
    return Array.from({ length: count }, () => ({
      sheet: sheets[Math.floor(random() * sheets.length)],
      u: 2 * random() - 1,
      v: 2 * random() - 1,
    }));
  }
}
