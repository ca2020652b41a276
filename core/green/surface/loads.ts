import type { Domain } from '../../geometry/body.ts';
import { shareBody } from '../../geometry/domain.ts';
import { expand, gaussNodes } from '../../geometry/expansion.ts';
import { distance, norm } from '../../geometry/vector.ts';
import { lagrangeRow } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../quadrature/legendre.ts';
import type { Discretisation, Panel } from '../../quadrature/panels.ts';
import { type Grading, gradeToward, type Piece } from './pieces.ts';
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

/** Integrates a source against every panel: by its own rule if it is far, and else on pieces graded toward the source. */
export function loadOf(domain: Domain, singularity: Singularity, { panels, nodeSet }: Discretisation): Load {
  const { origin } = singularity.frame;
  const integrator = new Integrator(domain, singularity, nodeSet.count);
  const { order } = panels[0];
  // On the last Duffy pieces only the logarithm is left, whose error falls like the size squared.
  const size = domain.length * 0.3 * 0.6 ** order;
  const touch = 1e-4 * domain.length * 0.2 ** order + 8 * Number.EPSILON * norm(origin);
  const grading: Grading = {
    source: origin,
    images: singularity.images,
    imageRatio: 2.6,
    ratio: 2.6,
    size,
    touch: () => touch,
    duffy: true,
    opening: 1.5,
  };
  const points = [origin, ...grading.images];
  const own = new Float64Array(6);
  for (const panel of panels) {
    if (points.some((point) => distance(point, panel.centre) < 0.75 * panel.reach)) {
      for (const piece of gradeToward(panel.patch, grading)) integrator.addPiece(panel, piece);
      continue;
    }
    for (let i = panel.first; i < panel.first + panel.order ** 2; i++) {
      for (let c = 0; c < 6; c++) own[c] = (c < 3 ? 1 : 4 * Math.PI) * nodeSet.data[c * nodeSet.stride + i];
      integrator.sample(own, 0);
      integrator.fluxes[i] = integrator.flux;
      integrator.traces[i] = integrator.trace;
    }
  }
  const { fluxes, traces, density, product, moment } = integrator;
  const level = (density * distance(origin, domain.centre) ** 2) / 6;
  const mean = level - (density * shareBody(domain).gyration) / 6 - moment;
  return { fluxes, traces, mean, explicit: singularity.imageTerm - singularity.sign * product + mean + level };
}

class Integrator {
  readonly fluxes: Float64Array;
  readonly traces: Float64Array;
  /** 1/V inside and 0 outside. */
  readonly density: number;
  /** ∮ Q f */
  product = 0;
  /** ∮ (Q + P/V) ∂ₙP/V */
  moment = 0;
  /** f and Q at the last sample, times its area. */
  flux = 0;
  trace = 0;

  constructor(
    private readonly domain: Domain,
    private readonly singularity: Singularity,
    count: number,
  ) {
    [this.fluxes, this.traces] = [new Float64Array(count), new Float64Array(count)];
    this.density = singularity.sign < 0 ? 1 / domain.volume : 0;
  }

  /** Adds the node at nodes[at..at + 6): its point, and its normal times its area. */
  sample(nodes: Float64Array, at: number): void {
    const { singularity, density } = this;
    const { centre } = this.domain;
    const area = Math.sqrt(nodes[at + 3] ** 2 + nodes[at + 4] ** 2 + nodes[at + 5] ** 2);
    this.flux = this.trace = 0;
    singularity.trace(
      nodes[at],
      nodes[at + 1],
      nodes[at + 2],
      nodes[at + 3] / area,
      nodes[at + 4] / area,
      nodes[at + 5] / area,
    );
    // In a piece as small as rounding a node can fall on the source itself; its weight is negligible.
    if (!Number.isFinite(singularity.flux)) return;
    let squared = 0;
    let outflow = 0;
    for (let c = 0; c < 3; c++) {
      squared += (nodes[at + c] - centre[c]) ** 2;
      outflow += (density * (nodes[at + c] - centre[c]) * nodes[at + 3 + c]) / 3;
    }
    this.flux = -singularity.flux * area - outflow;
    this.trace = singularity.value * area;
    this.product += singularity.value * this.flux;
    this.moment += (singularity.value + (density * squared) / 6) * outflow;
  }

  addPiece({ order, first, patch }: Panel, piece: Piece): void {
    const { fluxes, traces } = this;
    const q = order + 3;
    // The 1/ρ in Q cancels a Duffy piece's vanishing area, so the plain Gauss rule is the right one there too.
    const nodes = gaussNodes(expand(piece, q), q, q);
    const places = gaussRule(q).nodes;
    const [inU, inV] = [new Float64Array(order), new Float64Array(order)];
    const [fluxRow, traceRow] = [new Float64Array(order), new Float64Array(order)];
    // Along each line of the piece one of the panel's coordinates is constant, so the line is summed first.
    const fixed = piece.toRoot(1, -1)[0] === piece.toRoot(1, 1)[0] ? 0 : 1;
    const [across, along] = fixed === 0 ? [order, 1] : [1, order];
    for (let a = 0; a < q; a++) {
      fluxRow.fill(0);
      traceRow.fill(0);
      for (let b = 0; b < q; b++) {
        this.sample(nodes, 6 * (a * q + b));
        lagrangeRow(order, fixed === 1 && patch.collapsed, piece.toRoot(places[a], places[b])[1 - fixed], inV);
        for (let j = 0; j < order; j++) {
          fluxRow[j] += this.flux * inV[j];
          traceRow[j] += this.trace * inV[j];
        }
      }
      lagrangeRow(order, fixed === 0 && patch.collapsed, piece.toRoot(places[a], 0)[fixed], inU);
      for (let i = 0; i < order; i++) {
        for (let j = 0; j < order; j++) {
          fluxes[first + i * across + j * along] += inU[i] * fluxRow[j];
          traces[first + i * across + j * along] += inU[i] * traceRow[j];
        }
      }
    }
  }
}

/** The central difference of two loads a distance `span` apart. */
export function loadSlope(ahead: Load, behind: Load, span: number): Load {
  return {
    fluxes: ahead.fluxes.map((value, i) => (value - behind.fluxes[i]) / span),
    traces: ahead.traces.map((value, i) => (value - behind.traces[i]) / span),
    mean: (ahead.mean - behind.mean) / span,
    explicit: (ahead.explicit - behind.explicit) / span,
  };
}
