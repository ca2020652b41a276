import { InputError } from '../errors.ts';
import type { Domain } from '../geometry/body.ts';
import { unfold } from '../geometry/symmetry.ts';
import type { Side } from '../green/result.ts';
import { Group } from '../linear/group.ts';
import type { Sites } from '../objective.ts';
import { layPanels } from '../quadrature/panels.ts';
import type { Resources } from '../resources.ts';
import { Arena, HeapFull } from '../simd/heap.ts';
import { Team } from '../simd/team.ts';
import { climb, type Climb, type Comparison } from './convergence.ts';
import { directSystem } from './direct.ts';
import { iterativeSystem } from './iterative.ts';
import { Ladder, type Rung } from './ladder.ts';
import { gigabytes, memoryLimit } from './plan.ts';
import type { WallSystem } from './system.ts';
import type { Feature } from './tiling.ts';

/** Refinement stops before a resolution that would take longer than this on one core. */
const MAX_SECONDS = 1200;
const CHEAP_SECONDS = 1;
/** Earlier set-ups are kept within this many bytes, or as many as the newest takes, which holds the rungs below it. */
const KEPT_BYTES = 7e8;
/** A factorisation is stored when reading it back is clearly quicker than repeating it. */
const [STORED_SECONDS, STORED_BYTES] = [0.1, 1e9];

/** The boundary integral solver of one domain and side. It refines to a tolerance and keeps its set-ups for reuse. */
export class Solver {
  readonly team: Team;
  readonly memory: number;
  readonly ladder: Ladder;
  /** Least recently used first. */
  private readonly kept = new Map<string, { arena: Arena; system: WallSystem }>();

  constructor(
    readonly domain: Domain,
    readonly side: Side,
    readonly tolerance: number,
    readonly resources: Resources = {},
    private readonly sources: Sites = 'volume',
  ) {
    this.team = new Team(resources);
    this.memory = memoryLimit(resources);
    this.ladder = new Ladder(domain, side, tolerance, this.memory, sources);
  }

  /** Refuses at once if the two resolutions that any error estimate needs do not fit in memory. */
  checkMemory(features: readonly Feature[]): void {
    const [, { plan }] = this.ladder.rungs(features);
    if (plan.bytes <= this.memory) return;
    const cure = this.memory === this.resources.maxMemory ? 'raise --max-memory, or use' : 'use';
    throw new InputError(
      `The solve needs about ${gigabytes(plan.bytes)} of memory for ${plan.unknowns} unknowns, above the limit of ` +
        `${gigabytes(this.memory)}: ${cure} a larger tolerance or a coarser mesh.`,
    );
  }

  /** Measures something at ever finer resolutions until `compare` finds two close enough, or no finer one is affordable. */
  async refine<T>(
    features: readonly Feature[],
    measure: (system: WallSystem, rung: Rung) => Promise<T>,
    compare: (fine: T, coarse: T, order: number) => Comparison[],
  ): Promise<Climb<T, Rung>> {
    this.checkMemory(features);
    return climb(this.ladder.rungs(features), {
      measure: async (rung) => measure(await this.system(rung), rung),
      compare: (fine, coarse, rung) => compare(fine, coarse, rung.order),
      affordable: ({ plan }) => plan.bytes <= this.memory && plan.seconds <= MAX_SECONDS,
      // A third resolution shows the rate of convergence. A fine mesh, on which it would cost much, does without.
      least: ({ plan }) => (this.domain.surface.smooth || plan.seconds < CHEAP_SECONDS ? 3 : 2),
    });
  }

  /** The equation at one resolution. It stays valid until the next call. */
  async system(rung: Rung): Promise<WallSystem> {
    const held =
      this.kept.get(rung.key) ??
      (await this.setUp(rung).catch((error: unknown) => {
        // What is kept may leave no single gap large enough.
        if (!(error instanceof HeapFull) || this.kept.size === 0) throw error;
        this.evict(0);
        return this.setUp(rung);
      }));
    this.kept.delete(rung.key);
    this.kept.set(rung.key, held);
    return held.system;
  }

  async close(): Promise<void> {
    this.evict(0);
    await this.team.close();
  }

  private async setUp({ tiles, symmetry, order, accuracy, plan }: Rung): Promise<{ arena: Arena; system: WallSystem }> {
    const { domain, side, team, resources } = this;
    this.evict(Math.min(this.memory - plan.bytes, Math.max(KEPT_BYTES - plan.bytes, plan.bytes)));
    resources.onProgress?.(`setting up ${plan.unknowns} unknowns at order ${order}`);
    const arena = new Arena();
    try {
      const direct = plan.method === 'direct';
      const wall = direct
        ? layPanels(arena, tiles, order, new Group(symmetry))
        : layPanels(arena, unfold(tiles, symmetry), order, new Group());
      const request = { team, arena, body: domain, side, wall };
      const store = plan.seconds > STORED_SECONDS && plan.bytes < STORED_BYTES ? resources.store : undefined;
      return {
        arena,
        system: await (direct
          ? directSystem(request, this.sources === 'surface', store)
          : iterativeSystem(request, accuracy)),
      };
    } catch (error) {
      arena.release();
      throw error;
    }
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
