import type { Patch } from '../../geometry/surface.ts';
import { movePatch, reversesOrientation } from '../../geometry/symmetry.ts';
import { distance } from '../../geometry/vector.ts';
import { Group } from '../../linear/group.ts';
import { NodeSet } from '../../quadrature/node-set.ts';
import { lagrangeRow } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../legendre.ts';
import { type Discretisation, layPanels, type Panel } from '../../quadrature/panels.ts';
import { type Arena, arenaOf } from '../../simd/heap.ts';
import { type Grading, gradeToward, type Piece } from './pieces.ts';

/** Some of the base nodes, with their panels and each node's index in the base system. */
interface Selection extends Discretisation {
  readonly indices: Uint32Array;
}

const PLAIN = new Group();
const unfolded = new WeakMap<Discretisation, Selection>();

/** The base panels of the whole wall. A reflected panel has its nodes reversed along v. */
export function wholeWall(base: Discretisation): Selection {
  let whole = unfolded.get(base);
  if (whole) return whole;
  const { motions } = base.group;
  const { order } = base.panels[0];
  const patches = motions.flatMap((motion) => base.panels.map(({ patch }): Patch => movePatch(motion, patch)));
  const segment = base.nodeSet.count / motions.length;
  const indices = Uint32Array.from({ length: base.nodeSet.count }, (_, i) =>
    reversesOrientation(motions[Math.floor(i / segment)]) ? i + order - 1 - 2 * (i % order) : i,
  );
  whole = { ...layPanels(arenaOf(base), patches, order, PLAIN), indices };
  unfolded.set(base, whole);
  return whole;
}

/** Copies panels of `whole` behind the first `offset` nodes of a new node set. */
function select(arena: Arena, whole: Selection, chosen: readonly Panel[], offset: number): Selection {
  const size = whole.panels[0].order ** 2;
  const [nodeSet, indices] = [
    NodeSet.allocate(arena, offset + size * chosen.length),
    new Uint32Array(size * chosen.length),
  ];
  const panels = chosen.map((panel, k) => {
    nodeSet.copy(offset + k * size, whole.nodeSet.slice(panel.first, panel.first + size));
    indices.set(whole.indices.subarray(panel.first, panel.first + size), k * size);
    return { ...panel, first: offset + k * size };
  });
  return { panels, nodeSet, indices, group: PLAIN };
}

/** The base panels, with those near a source replaced by graded pieces. The new nodes come first. */
export class LocalMesh implements Discretisation {
  readonly group = PLAIN;
  readonly panels: readonly Panel[];
  readonly nodeSet: NodeSet;
  /** The new panels, and the number of their nodes. */
  readonly fresh: readonly Panel[];
  readonly freshCount: number;
  readonly kept: Selection;
  readonly replaced: Selection;
  /** The pieces of each replaced panel's patch, and the first of their nodes. */
  readonly pieces = new Map<Patch, { readonly piece: Piece; readonly first: number }[]>();
  /** For each new node: the first node of its parent among the replaced, and the parent's Lagrange rows in u and v. */
  private readonly parents: Uint32Array;
  private readonly rows: Float64Array;
  private readonly order: number;

  /** With no grading, the base panels stay as they are. */
  constructor(
    arena: Arena,
    readonly base: Discretisation,
    grading?: Grading,
  ) {
    const whole = wholeWall(base);
    const order = (this.order = whole.panels[0].order);
    const cuts = new Map<Panel, Piece[]>();
    for (const panel of whole.panels) {
      if (!grading || [grading.source, ...grading.images].every((point) => distance(point, panel.centre) > panel.reach))
        continue;
      const pieces = gradeToward(panel.patch, grading);
      if (pieces.length > 1) cuts.set(panel, pieces);
    }
    const fresh = layPanels(arena, [...cuts.values()].flat(), order, PLAIN);
    this.fresh = fresh.panels;
    this.freshCount = fresh.nodeSet.count;
    this.kept = select(
      arena,
      whole,
      whole.panels.filter((panel) => !cuts.has(panel)),
      this.freshCount,
    );
    this.replaced = select(arena, whole, [...cuts.keys()], 0);
    this.panels = [...fresh.panels, ...this.kept.panels];
    this.nodeSet = this.kept.nodeSet;
    this.nodeSet.copy(0, fresh.nodeSet);
    this.parents = new Uint32Array(this.freshCount);
    this.rows = new Float64Array(2 * order * this.freshCount);
    let node = 0;
    [...cuts].forEach(([{ patch }, pieces], k) => {
      this.pieces.set(
        patch,
        pieces.map((piece, i) => ({ piece, first: node + i * order * order })),
      );
      for (const piece of pieces) {
        for (const u of gaussRule(order, piece.collapsed).nodes) {
          for (const v of gaussRule(order).nodes) {
            const [s, t] = piece.toRoot(u, v);
            lagrangeRow(order, patch.collapsed, s, this.rows, 2 * order * node);
            lagrangeRow(order, false, t, this.rows, 2 * order * node + order);
            this.parents[node++] = k * order * order;
          }
        }
      }
    });
  }

  /** Interpolates values at the base nodes. */
  prolong(values: Float64Array): Float64Array {
    const { order, rows, freshCount } = this;
    const { indices } = this.replaced;
    const out = new Float64Array(this.nodeSet.count);
    for (let node = 0, at = 0; node < freshCount; node++, at += 2 * order) {
      for (let i = 0, from = this.parents[node]; i < order; i++) {
        let sum = 0;
        for (let j = 0; j < order; j++) sum += rows[at + order + j] * values[indices[from++]];
        out[node] += rows[at + i] * sum;
      }
    }
    this.kept.indices.forEach((index, i) => (out[freshCount + i] = values[index]));
    return out;
  }

  /** Moments against the base nodes' polynomials, from those against this mesh's: the transpose of `prolong`. */
  restrictMoments(moments: Float64Array): Float64Array {
    const { order, rows, freshCount } = this;
    const { indices } = this.replaced;
    const out = new Float64Array(this.base.nodeSet.count);
    for (let node = 0, at = 0; node < freshCount; node++, at += 2 * order) {
      for (let i = 0, to = this.parents[node]; i < order; i++) {
        const share = rows[at + i] * moments[node];
        for (let j = 0; j < order; j++) out[indices[to++]] += rows[at + order + j] * share;
      }
    }
    this.kept.indices.forEach((index, i) => (out[index] = moments[freshCount + i]));
    return out;
  }

  /** The least-squares fit of values by the base polynomials. */
  restrict(values: Float64Array): Float64Array {
    const moments = this.restrictMoments(values.map((value, i) => value * this.nodeSet.area(i)));
    const fitted = moments.map((moment, i) => moment / this.base.nodeSet.area(i));
    this.kept.indices.forEach((index, i) => (fitted[index] = values[this.freshCount + i]));
    return fitted;
  }
}

const unrefined = new WeakMap<Discretisation, LocalMesh>();

/** The base panels as they are. Every source can share them. */
export function unrefinedMesh(base: Discretisation): LocalMesh {
  if (!unrefined.has(base)) unrefined.set(base, new LocalMesh(arenaOf(base), base));
  return unrefined.get(base) as LocalMesh;
}
