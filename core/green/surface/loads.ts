import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { expand, tails } from '../../geometry/expansion.ts';
import { type Extent, extentOf } from '../../geometry/extent.ts';
import type { Patch } from '../../geometry/surface.ts';
import { distance, norm } from '../../geometry/vector.ts';
import { gaussRulesAddress, panelRuleAddress } from '../../quadrature/near-field.ts';
import type { Discretisation } from '../../quadrature/panels.ts';
import { withArenaAsync } from '../../simd/heap.ts';
import type { KernelPool } from '../../simd/kernel-pool.ts';
import { CORNERS, type Grading, gradeToward } from './pieces.ts';
import type { Singularity } from './singularity.ts';

/**
 * A wall source as the discrete equation sees it. G = Q + P/V + v, where v is harmonic with the Neumann data
 * f = −∂ₙ(Q + P/V); outside there is no P. Both vectors are moments against the nodes' Lagrange polynomials, so
 * errors in v and in its data enter any energy only as a product.
 */
export interface Load {
  /** ∮ f ℓᵢ */
  readonly fluxes: Float64Array;
  /** ∮ Q ℓᵢ */
  readonly traces: Float64Array;
  /** The value of ∮ v ∂ₙP/V that gives G a zero mean; 0 outside. */
  readonly mean: number;
  /** The terms of R(y; y) that do not involve v. */
  readonly explicit: number;
}

/** An offset δ between a panel and the source's frame adds δ/4π·reach² to R, so near panels get up to so many terms. */
const EXACT_TERMS = 22;
/** A panel whose centre is within this share of its reach, of the source or of an image, is cut into pieces. */
const NEAR = 0.75;
/** Of a node, on one core. */
const NODE_SECONDS = 1e-7;
/** A piece has this many more Gauss points a side than the order, and is at most this many times as long as it is far. */
const [EXTRA_POINTS, RATIO] = [2, 2.6];

const shapes = new WeakMap<Patch, { series: Float64Array; terms: number; extent: Extent }>();

/** A patch's series, cut after the last even number of terms that matter, and its extent. */
function shapeOf(patch: Patch): { series: Float64Array; terms: number; extent: Extent } {
  let shape = shapes.get(patch);
  if (shape) return shape;
  const [whole, extent] = [expand(patch, EXACT_TERMS), extentOf(patch)];
  const noise = 4 * Number.EPSILON * (norm(extent.centre) + extent.size);
  let terms = EXACT_TERMS;
  while (terms > 4 && Math.max(...tails(whole, EXACT_TERMS, terms - 2)) < noise) terms -= 2;
  const series = whole.filter(
    (_, at) => at % EXACT_TERMS < terms && Math.floor(at / EXACT_TERMS) % EXACT_TERMS < terms,
  );
  shapes.set(patch, (shape = { series, terms, extent }));
  return shape;
}

function gradingOf({ length }: Domain, { frame, images, pole }: Singularity, order: number): Grading {
  // On the last Duffy pieces only the logarithm is left, whose error falls like the size squared. Cones tame it.
  const size = length * (pole ? 0.8 * 0.85 ** order : 0.5 * 0.7 ** order);
  const touch = 1e-4 * length * 0.2 ** order + 8 * Number.EPSILON * norm(frame.origin);
  return {
    source: frame.origin,
    images,
    imageRatio: RATIO,
    ratio: RATIO,
    size,
    touch: () => touch,
    duffy: true,
    opening: 1.5,
  };
}

/** Integrates sources against every panel: by its own rule if it is far, and else on pieces graded toward the source. */
export function loadsOf(
  pool: KernelPool,
  domain: Domain,
  singularities: readonly Singularity[],
  { panels, nodeSet }: Discretisation,
): Promise<Load[]> {
  return withArenaAsync(async (arena) => {
    const [{ order }, { count }] = [panels[0], nodeSet];
    const density = singularities[0].sign < 0 ? 1 / domain.volume : 0;
    const [body, addresses] = [arena.copy([...domain.centre, density]), new Map<Patch, number>()];
    const outs = singularities.map(() => arena.floats(2 * count + 2));
    let nodes = 0;
    const calls = singularities.map((singularity, j) => {
      const grading = gradingOf(domain, singularity, order);
      const [points, plan] = [[grading.source, ...grading.images], [] as number[]];
      for (const { patch, centre, reach } of panels) {
        if (points.every((point) => distance(point, centre) >= NEAR * reach)) {
          plan.push(0);
          continue;
        }
        const { series, terms, extent } = shapeOf(patch);
        if (!addresses.has(patch)) addresses.set(patch, arena.copy(series).byteOffset);
        const pieces = gradeToward(patch, grading, extent);
        plan.push(pieces.length, addresses.get(patch) as number, terms);
        plan.push(panelRuleAddress(order, patch.collapsed), panelRuleAddress(order));
        for (const piece of pieces) {
          for (const [u, v] of CORNERS) plan.push(...piece.toRoot(u, v));
          plan.push(Number(!!piece.collapsed && distance(piece.point(-1, 0), grading.source) <= 3 * grading.touch(0)));
        }
        nodes += 2 * pieces.length * (order + EXTRA_POINTS) ** 2;
      }
      return [
        ...[outs[j].byteOffset, arena.copy(singularity.numbers).byteOffset, body.byteOffset],
        ...[
          nodeSet.address,
          nodeSet.stride,
          count,
          order,
          arena.copy(plan).byteOffset,
          gaussRulesAddress(),
          order + EXTRA_POINTS,
        ],
      ];
    });
    await pool.run('integrateSource', calls, NODE_SECONDS * (nodes + calls.length * count));
    return singularities.map(({ frame, imageTerm, sign }, j) => {
      const [product, moment] = outs[j].subarray(2 * count);
      const level = (density * distance(frame.origin, domain.centre) ** 2) / 6;
      const mean = level - (density * shareBody(domain).gyration) / 6 - moment;
      const [fluxes, traces] = [outs[j].slice(0, count), outs[j].slice(count, 2 * count)];
      return { fluxes, traces, mean, explicit: imageTerm - sign * product + mean + level };
    });
  });
}

/** The central difference of two loads a distance `span` apart. */
export function loadSlope(ahead: Load, behind: Load, span: number): Load {
  const [fluxes, traces] = [ahead.fluxes.slice(), ahead.traces.slice()];
  for (let i = 0; i < fluxes.length; i++) {
    fluxes[i] = (fluxes[i] - behind.fluxes[i]) / span;
    traces[i] = (traces[i] - behind.traces[i]) / span;
  }
  return {
    fluxes,
    traces,
    mean: (ahead.mean - behind.mean) / span,
    explicit: (ahead.explicit - behind.explicit) / span,
  };
}
