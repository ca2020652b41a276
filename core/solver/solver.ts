import { InputError } from '../errors.ts';
import type { Domain } from '../geometry/body.ts';
import { unfold } from '../geometry/symmetry.ts';
import type { Side } from '../geometry/side.ts';
import { Group } from '../linear/group.ts';
import { allot } from '../parallel/allotment.ts';
import { layPanels } from '../quadrature/panels.ts';
import type { Resources, SetupStore } from '../resources.ts';
import { Arena, HeapFull } from '../simd/heap.ts';
import { KernelPool } from '../simd/kernel-pool.ts';
import { converge, type Converged, type Comparison } from './convergence.ts';
import { directSystem } from '../equation/direct.ts';
import { iterativeSystem } from '../equation/iterative.ts';
import { Resolutions, type Resolution, type Sources } from './resolutions.ts';
import { gigabytes, memoryLimit, type SolveCost } from './cost.ts';
import type { WallSystem } from '../equation/system.ts';
import type { Feature } from './tiling.ts';

/** Refinement stops before a resolution that would take longer than this on one core. */
const MAX_SECONDS = 1200;
const CHEAP_SECONDS = 1;
/** Earlier set-ups are kept within this many bytes, or as many as the newest takes, which holds the resolutions below it. */
const KEPT_BYTES = 7e8;
/** A factorisation is stored when reading it back is clearly quicker than repeating it. */
const [STORED_SECONDS, STORED_BYTES] = [0.1, 1e9];

interface Kept {
  readonly arena: Arena;
  readonly setUp: unknown;
}

/** The boundary integral solver of one domain and side. It refines to a tolerance and keeps its set-ups for reuse. */
export class Solver {
  readonly pool: KernelPool;
  readonly memory: number;
  private planned?: Resolutions;
  /** Seconds on the clock for each that a cost foresees. It serves the progress report alone. */
  private pace: number;
  /** Least recently used first. */
  private readonly kept = new Map<string, Kept>();

  constructor(
    readonly domain: Domain,
    readonly side: Side,
    readonly tolerance: number,
    readonly resources: Resources = {},
    private readonly sources: Sources = 'volume',
  ) {
    this.pool = new KernelPool(resources);
    this.memory = memoryLimit(resources);
    this.pace = 1 / (resources.workers ?? allot().workers);
  }

  /** Tiling a mesh takes time, which another method may save. */
  get resolutions(): Resolutions {
    return (this.planned ??= new Resolutions(this.domain, this.side, this.tolerance, this.memory, this.sources));
  }

  /** Refuses at once if the two resolutions that any error estimate needs do not fit in memory. */
  checkMemory(features: readonly Feature[]): void {
    const [, { cost }] = this.resolutions.sequence(features);
    if (cost.bytes <= this.memory) return;
    const cure = this.memory === this.resources.maxMemory ? 'raise --max-memory, or use' : 'use';
    throw new InputError(
      `The solve needs about ${gigabytes(cost.bytes)} of memory for ${cost.unknowns} unknowns, above the limit of ` +
        `${gigabytes(this.memory)}: ${cure} a larger tolerance or a coarser mesh.`,
    );
  }

  affords({ bytes, seconds }: Resolution['cost']): boolean {
    return bytes <= this.memory && seconds <= MAX_SECONDS;
  }

  /** Measures something at ever finer resolutions until `compare` finds two close enough, or no finer one is affordable. */
  async refine<T>(
    features: readonly Feature[],
    measure: (system: WallSystem, resolution: Resolution) => Promise<T>,
    compare: (fine: T, coarse: T, order: number) => Comparison[],
  ): Promise<Converged<T, Resolution>> {
    this.checkMemory(features);
    return converge(this.resolutions.sequence(features), {
      measure: async (resolution) => {
        const [began, fresh, { seconds }] = [performance.now(), !this.kept.has(resolution.key), resolution.cost];
        const value = await measure(await this.system(resolution), resolution);
        if (fresh && seconds > CHEAP_SECONDS) this.pace = (performance.now() - began) / 1000 / seconds;
        return value;
      },
      compare: (fine, coarse, resolution) => compare(fine, coarse, resolution.order),
      affordable: ({ cost }) => this.affords(cost),
      // A third resolution shows the rate of convergence. A fine mesh, on which it would cost much, does without.
      least: ({ cost }) => (this.domain.surface.smooth || cost.seconds < CHEAP_SECONDS ? 3 : 2),
    });
  }

  /** The equation at one resolution. It stays valid until the next call. */
  system(resolution: Resolution): Promise<WallSystem> {
    return this.keep(resolution.key, resolution.cost.bytes, (arena) => this.setUp(arena, resolution));
  }

  /** The set-up of any method, built in about `bytes` unless it is still kept. It stays valid until the next call. */
  async keep<T>(key: string, bytes: number, build: (arena: Arena) => Promise<T>): Promise<T> {
    const attempt = async (): Promise<Kept> => {
      this.evict(Math.min(this.memory - bytes, Math.max(KEPT_BYTES - bytes, bytes)));
      const arena = new Arena();
      try {
        return { arena, setUp: await build(arena) };
      } catch (error) {
        arena.release();
        throw error;
      }
    };
    const held =
      this.kept.get(key) ??
      (await attempt().catch((error: unknown) => {
        // What is kept may leave no single gap large enough.
        if (!(error instanceof HeapFull) || this.kept.size === 0) throw error;
        this.evict(0);
        return attempt();
      }));
    this.kept.delete(key);
    this.kept.set(key, held);
    return held.setUp as T;
  }

  /** The store, for a factorisation that is worth keeping between runs. */
  storeFor({ seconds, bytes }: Pick<SolveCost, 'seconds' | 'bytes'>): SetupStore | undefined {
    return seconds > STORED_SECONDS && bytes < STORED_BYTES ? this.resources.store : undefined;
  }

  async close(): Promise<void> {
    this.evict(0);
    await this.pool.close();
  }

  private setUp(arena: Arena, { tiles, symmetry, order, accuracy, cost }: Resolution): Promise<WallSystem> {
    const { domain, side, pool, resources } = this;
    resources.onProgress?.(`setting up ${cost.unknowns} unknowns at order ${order}`, this.pace * cost.seconds);
    const direct = cost.method === 'direct';
    const wall = direct
      ? layPanels(arena, tiles, order, new Group(symmetry))
      : layPanels(arena, unfold(tiles, symmetry), order, new Group());
    const request = { pool, arena, body: domain, side, wall };
    return direct
      ? directSystem(request, this.sources === 'surface', this.storeFor(cost))
      : iterativeSystem(request, accuracy);
  }

  private evict(allowedBytes: number): void {
    let bytes = [...this.kept.values()].reduce((sum, { arena }) => sum + arena.bytes, 0);
    for (const [key, { arena }] of this.kept) {
      if (bytes <= allowedBytes) return;
      bytes -= arena.bytes;
      arena.release();
      this.kept.delete(key);
    }
  }
}
