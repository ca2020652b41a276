import { coarseOrder } from '../equation/two-grid.ts';
import type { Domain } from '../geometry/body.ts';
import { addScaled } from '../geometry/vector.ts';
import { createRandom } from '../random.ts';
import { Resolutions } from './resolutions.ts';
import { memoryLimit, type SolveCost } from './cost.ts';
import type { Feature } from './tiling.ts';

/**
 * Order 1 is too rough to confirm order 2 at the default tolerance on any real mesh, up to 13,000 faces at least. So a
 * mesh ends at an order of as many as its tolerance has digits, less one for each factor of ten beyond these faces.
 */
const FINE_MESH = 10_000;
/** A resolution's cost includes a whole polish. On real meshes one solve takes half of it, and a search all of it. */
export const ITERATIVE_SHARE = 0.7;
/** With no preconditioner the share grows with the iterations, and those with A³/8πV², a tube's length over its radius. */
const PLAIN_SHARE = { least: 0.12, slope: 0.013 };
/** The forecast is for this many sources, each the deepest of so many draws. */
const [SOURCES, DRAWS] = [4, 8];
/** Seconds that no resolution counts: to start, and for each patch to be read, checked, measured and tiled. */
const [START_SECONDS, PATCH_SECONDS] = [1.4, 7e-4];

/**
 * What a solve for sources well inside is expected to take on one core: the finest resolution's method, size and
 * memory, and the time of all. The solver itself stops where its results agree, which may be a step sooner or later.
 */
export function expectedCost(domain: Domain, tolerance: number): SolveCost {
  const [digits, { patches, smooth }] = [-Math.log10(tolerance), domain.surface];
  const order = smooth ? digits + 1 : Math.max(2, digits - Math.max(0, Math.log10(patches.length / FINE_MESH)));
  let [seconds, last] = [START_SECONDS + PATCH_SECONDS * patches.length, undefined as SolveCost | undefined];
  const resolutions = new Resolutions(domain, 'interior', tolerance, memoryLimit({}));
  for (const { cost, order: reached } of resolutions.sequence(typicalSources(domain))) {
    const share = coarseOrder(cost.unknowns / reached ** 2, reached) > 0 ? ITERATIVE_SHARE : plainShare(domain);
    seconds += (cost.method === 'direct' ? 1 : share) * cost.seconds;
    last = cost;
    if (reached >= order - 1e-9) break;
  }
  return { ...(last as SolveCost), seconds };
}

export function plainShare({ area, volume }: Domain): number {
  const slenderness = area ** 3 / (8 * Math.PI * volume ** 2);
  return Math.min(ITERATIVE_SHARE, PLAIN_SHARE.least + PLAIN_SHARE.slope * slenderness);
}

/** Points at the depth V/A, where the base tiles serve unless the body is thin. */
function typicalSources(domain: Domain): Feature[] {
  const random = createRandom('forecast');
  return Array.from({ length: SOURCES }, () => {
    const candidates = Array.from({ length: DRAWS }, () => {
      const { point, normal } = domain.nearest(domain.sampleWall(random));
      const inside = addScaled(point, -domain.volume / domain.area, normal);
      return { point: inside, depth: -domain.signedDistance(inside) };
    });
    return candidates.reduce((best, source) => (source.depth > best.depth ? source : best));
  }).filter(({ depth }) => depth > 0);
}
