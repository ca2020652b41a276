import type { Domain } from '../geometry/body.ts';
import { move } from '../geometry/symmetry.ts';
import { addScaled, distance, type Vec3 } from '../geometry/vector.ts';
import type { SolvedSource } from '../green/surface/source.ts';
import { solvedTargets } from '../green/surface/green.ts';
import type { Group } from '../linear/group.ts';
import type { Arena } from '../simd/heap.ts';

/** G(release; x) − 1/2π|x − release| at a wall table's points. The release point need not share the body's symmetry. */
export class ReleaseTable {
  /** A segment of `count` for each motion. */
  readonly values: Float64Array;
  /** G(release; g·y) = G(g⁻¹·release; y), so one piece's sources serve, with these as their targets. */
  private readonly preimages: Vec3[];

  /** @param cutOff The logarithm that is left beside a source is read this far beneath it. */
  constructor(
    private readonly domain: Domain,
    group: Group,
    release: Vec3,
    private readonly count: number,
    private readonly cutOff: number,
  ) {
    this.values = new Float64Array(group.order * count);
    const images = group.motions.map((motion) => move(motion, release));
    this.preimages = group.motions.map((motion) => {
      const misses = images.map((image) => distance(move(motion, image), release));
      return images[misses.indexOf(Math.min(...misses))];
    });
  }

  /** Reads the source at point i of the fundamental piece. */
  async sample(arena: Arena, solved: SolvedSource, i: number): Promise<void> {
    const { domain, cutOff } = this;
    const { origin } = solved.singularity.frame;
    const beneath = addScaled(origin, -cutOff, domain.nearest(origin).normal);
    const places = this.preimages.map((point) => (distance(point, origin) < cutOff ? beneath : point));
    const targets = await solvedTargets(arena, domain, 'interior', solved, places, false);
    targets.forEach(({ point, value }, g) => {
      this.values[g * this.count + i] = value - 1 / (2 * Math.PI * distance(point, origin));
    });
  }
}
