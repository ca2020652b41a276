import type { Tile } from '../../geometry/tile.ts';
import { addScaled, distance, flatten, type Vec3 } from '../../geometry/vector.ts';
import { createRandom } from '../../random.ts';
import type { Solver } from '../../solver/solver.ts';
import { shapeTiles } from '../../solver/tiling.ts';
import { aliasing } from './aliasing.ts';
import { HEIGHT, type Level, levelOf, RATE } from './levels.ts';
import { wallNodes } from './nodes.ts';
import { Reach, sampleShape, type ShapeSample } from './reach.ts';
import { Collocation, type Residual } from './solutions.ts';
import { spreadPoints } from './spread.ts';
import { steklovLength } from './steklov.ts';
import { ChargeSystem } from './system.ts';
import { ChargeValues } from './values.ts';

/** The deepest class is about where a dozen well-placed traps lie: this share of V^(1/3), or this many times V/A. */
const [DEEPEST, DEEPEST_IN_THIN_BODY] = [0.18, 1.1];
/** Classes of depth shrink as the traps' spacing does when their number doubles. Each serves from this share of its depth. */
const [DEPTH_STEP, SERVED] = [2 ** (-1 / 3), 0.86];
/** So many trial sources choose a class's level, out of so many draws. */
const [PROBES, DRAWS] = [12, 60];
/** A trial source's error may be this many times the tolerance, over V^(1/3). They lie shallower than most traps. */
const PROBE_ERROR = 1;
/** Shares of the patches' cost that the first level, which may fail, and any later one may cost. */
const [FIRST_SHARE, LATER_SHARE] = [0.5, 1];
/** Work that is not worth weighing against the patches', and work that is never begun, in seconds. */
const [CHEAP_SECONDS, MAX_SECONDS] = [0.25, 120];
/** Below this tolerance the charges are too ill-conditioned, and the wall's series too rough. */
const LEAST_TOLERANCE = 1e-11;
/** Kernels are kept within this many bytes. */
const KERNEL_BYTES = 1e9;
/** The quadrature's error is the flux that it misses times G, which varies like 1/depth. These cover it fourfold, as measured. */
const [SCATTER_FACTOR, ALIASING_FACTOR] = [5, 0.4];
/** A wall whose shape needs more tiles than this has too much detail for the charges, and is slow to sample. */
const MOST_TILES = 600;
const MOST_LEVELS = 6;

/** One level, set up. It stays valid until the next set-up of either method is asked for. */
export interface ChargeModel {
  readonly values: ChargeValues;
  /** An estimate of the error in Σ cⱼcₖR(xⱼ; xₖ), from the residual of those weighted sources. */
  error(residual: Residual, points: readonly Vec3[], weights: Float64Array): number;
}

/**
 * The quick method for sources well inside a smooth wall. It offers levels only where trial sources have shown that
 * it converges for less than the patches would cost. Those depend on the body alone, so no choice depends on earlier calls.
 */
export class ChargeSolver {
  private shape?: { tiles: Tile[]; samples: ShapeSample[] };
  private readonly classes = new Map<number, Level[]>();

  /** @param patches Lends its threads and its memory. */
  constructor(readonly patches: Solver) {}

  /** The levels to try in turn, if any, for sources that are all at least this deep. */
  async levels(depth: number): Promise<readonly Level[]> {
    const { domain, tolerance } = this.patches;
    if (!domain.smooth || tolerance < LEAST_TOLERANCE) return [];
    const deepest = Math.min(DEEPEST * domain.length, (DEEPEST_IN_THIN_BODY * domain.volume) / domain.area);
    const step = Math.max(0, Math.ceil(Math.log(depth / (SERVED * deepest)) / Math.log(DEPTH_STEP)));
    const levels = this.classes.get(step) ?? (await this.choose(deepest * DEPTH_STEP ** step));
    this.classes.set(step, levels);
    return levels;
  }

  open(level: Level): Promise<ChargeModel> {
    const { patches } = this;
    const { domain, pool, memory, resources } = patches;
    const { reach, density, digits, unknowns, bytes } = level;
    const spare = Math.min(level.kernelBytes * 1.5, KERNEL_BYTES, memory - 1.5 * bytes);
    return patches.keep(`charges ${reach.depth} ${level.index}`, bytes + spare, async (arena) => {
      resources.onProgress?.(`setting up about ${unknowns} charges`);
      const nodes = wallNodes(this.shapeOf().tiles, (point) => reach.at(point), HEIGHT, digits);
      const [{ symmetry }, feet] = [domain.surface, spreadPoints(nodes, density)];
      const layout = { symmetry, nodes, feet, height: HEIGHT, density };
      const system = await ChargeSystem.create(pool, arena, layout, spare, patches.storeFor(level));
      const length = await steklovLength(system, domain);
      return {
        values: new ChargeValues(new Collocation(system, domain)),
        error: ({ square, leak, scatter }, points, weights) => {
          const ofCharges = Math.hypot(...weights) * (Math.abs(leak) + SCATTER_FACTOR * scatter);
          const ofSources = ALIASING_FACTOR * aliasing(system.chunks, points, weights, reach.depth);
          return length * square + (ofCharges + ofSources) / reach.depth;
        },
      };
    });
  }

  private shapeOf(): { tiles: Tile[]; samples: ShapeSample[] } {
    if (this.shape) return this.shape;
    const { domain } = this.patches;
    const tiles = domain.surface.patches.length > MOST_TILES ? [] : shapeTiles(domain);
    return (this.shape = { tiles, samples: sampleShape(domain, tiles.length > MOST_TILES ? [] : tiles) });
  }

  /** The first level that serves trial sources at this depth, and the next for a placement that needs more. */
  private async choose(depth: number): Promise<Level[]> {
    const { domain, tolerance, memory } = this.patches;
    const { samples } = this.shapeOf();
    if (samples.length === 0) return [];
    const reach = new Reach(samples, depth);
    const at = (index: number): Level => levelOf(domain, tolerance, reach, index);
    const fits = ({ seconds, bytes }: Level): boolean => seconds <= MAX_SECONDS && 1.5 * bytes <= memory;
    const probes = fits(at(0)) ? this.probes(depth) : [];
    if (probes.length === 0) return [];
    let rival: number | undefined;
    const pays = (level: Level, share = LATER_SHARE): boolean =>
      fits(level) &&
      (level.seconds < CHEAP_SECONDS || level.seconds < share * (rival ??= this.patchSeconds(probes, depth)));
    let [level, before] = [at(0), undefined as { density: number; excess: number } | undefined];
    while (level.index < MOST_LEVELS && pays(level, before ? LATER_SHARE : FIRST_SHARE)) {
      const model = await this.open(level);
      const weights = new Float64Array(probes.length).fill(1);
      const { residual } = await model.values.field(new Float64Array(0), weights, flatten(probes));
      const error = model.error(residual, probes, weights) / probes.length;
      const [{ density }, excess] = [level, Math.log((error * domain.length) / (PROBE_ERROR * tolerance))];
      if (excess <= 0) return [level, at(level.index + 1)].filter(fits);
      // The error's logarithm falls in proportion to the density, unless the wall is not analytic.
      const rate = before ? (before.excess - excess) / (density - before.density) : RATE - excess / density;
      if (!(rate > 0)) break;
      before = { density, excess };
      do level = at(level.index + 1);
      while (level.density < density + excess / rate && level.index < MOST_LEVELS);
    }
    return [];
  }

  /** Points at about this depth, well apart. */
  private probes(depth: number): Vec3[] {
    const [{ domain }, random, probes] = [this.patches, createRandom('probes'), [] as Vec3[]];
    for (let draw = 0; draw < DRAWS && probes.length < PROBES; draw++) {
      const { point, normal } = domain.nearest(domain.sampleWall(random));
      const probe = addScaled(point, -depth, normal);
      if (probes.every((other) => distance(other, probe) > depth) && domain.signedDistance(probe) < -SERVED * depth)
        probes.push(probe);
    }
    return probes;
  }

  /** What the patches would take for such sources. Order p gives about p digits, and one more step shows that it has. */
  private patchSeconds(probes: readonly Vec3[], depth: number): number {
    const { resolutions, tolerance } = this.patches;
    const features = probes.map((point) => ({ point, depth }));
    const all = [...resolutions.sequence(features, Math.min(11, Math.max(6, 2 - Math.log10(tolerance))))];
    return all.reduce((sum, { cost }) => sum + cost.seconds, 0);
  }
}
