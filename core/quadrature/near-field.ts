import { buildPointTree, visitNear } from '../geometry/box-tree.ts';
import { Arena, heap, withArenaAsync } from '../simd/heap.ts';
import { ranges, type KernelPool } from '../simd/kernel-pool.ts';
import type { NodeSet } from './node-set.ts';
import { gaussRule } from '../legendre.ts';
import type { Panel } from './panels.ts';

/** The double layer's kernel (z − x)·n/4πr³, which acts on values, or 1/4πr, which acts on values times areas. */
export type Kernel = 'solid' | 'charge';

/** The targets near each panel: those of panel k are targets[starts[k]..starts[k + 1]). */
export interface Neighbours {
  readonly starts: Uint32Array;
  readonly targets: Uint32Array;
}

export interface NearRequest {
  readonly panels: readonly Panel[];
  /** The node set in which the panels' nodes lie. */
  readonly sources: NodeSet;
  readonly targets: NodeSet;
  /** Whether the targets start with the panels' own nodes, in the same order. */
  readonly includesSelf: boolean;
  /** 2 to correct the charge kernel as well. */
  readonly layers: 1 | 2;
  /** Replaces `cellRule` off the panel itself, where it gives a rule. */
  readonly cells?: (panel: Panel) => readonly [number, number] | undefined;
}

const LARGEST_RULE = 96;
/** Further lines in the self quadrature of a graded panel, whose map is far from linear. */
const GRADED_LINES = 4;
const permanent = new Arena();
const panelRules = new Map<number, number>();
let gaussRules: number | undefined;

/** The address of every Gauss rule's nodes and weights, the n-point rule at n(n − 1). */
export function gaussRulesAddress(): number {
  if (gaussRules === undefined) {
    const table = permanent.floats(LARGEST_RULE * (LARGEST_RULE + 1));
    for (let n = 2; n <= LARGEST_RULE; n += 2) table.set([...gaussRule(n).nodes, ...gaussRule(n).weights], n * (n - 1));
    gaussRules = table.byteOffset;
  }
  return gaussRules;
}

/** The address of a panel rule's nodes and analysis matrix. */
export function panelRuleAddress(order: number, collapsed = false): number {
  const key = collapsed ? -order : order;
  const { nodes, analysis } = gaussRule(order, collapsed);
  if (!panelRules.has(key)) panelRules.set(key, permanent.copy([...nodes, ...analysis]).byteOffset);
  return panelRules.get(key) as number;
}

export function findNeighbours(panels: readonly Panel[], nodeSet: NodeSet): Neighbours {
  const points = nodeSet.coordinates();
  const tree = buildPointTree(points);
  const starts = new Uint32Array(panels.length + 1);
  let [targets, count] = [new Uint32Array(1024), 0];
  panels.forEach(({ centre: [x, y, z], reach }, k) => {
    visitNear(tree, x, y, z, reach, (i) => {
      if ((points[3 * i] - x) ** 2 + (points[3 * i + 1] - y) ** 2 + (points[3 * i + 2] - z) ** 2 >= reach * reach)
        return reach;
      if (count === targets.length) {
        const longer = new Uint32Array(2 * count);
        longer.set(targets);
        targets = longer;
      }
      targets[count++] = i;
      return reach;
    });
    starts[k + 1] = count;
  });
  return { starts, targets: targets.subarray(0, count) };
}

/** A sparse matrix: what accurate near and self quadrature adds to the plain sum over the nodes. */
export class NearField {
  private constructor(
    /** The entries of target i are [starts[i], starts[i + 1]). */
    readonly starts: Uint32Array,
    /** Three words an entry: the panel's first node, its number of nodes, and the address of the weights. */
    readonly entries: Uint32Array,
    private readonly weights: number,
  ) {}

  static async compute(pool: KernelPool, arena: Arena, request: NearRequest): Promise<NearField> {
    const { panels, sources, targets, includesSelf, layers } = request;
    const near = findNeighbours(panels, targets);
    const widthOf = (panel: Panel): number => layers * panel.order ** 2 + 1;
    // Weights are stored target by target, so that a product streams through them.
    const starts = arena.words(targets.count + 1);
    const places = new Float64Array(targets.count + 1);
    panels.forEach((panel, k) => {
      for (let at = near.starts[k]; at < near.starts[k + 1]; at++) {
        starts[near.targets[at] + 1]++;
        places[near.targets[at] + 1] += widthOf(panel);
      }
    });
    for (let i = 0; i < targets.count; i++) {
      starts[i + 1] += starts[i];
      places[i + 1] += places[i];
    }
    const weights = arena.floats(places[targets.count]);
    const entries = arena.words(3 * near.targets.length);
    await withArenaAsync(async (temporary) => {
      const lists = temporary.words(2 * near.targets.length);
      const filled = starts.slice();
      const calls = panels.map((panel, k) => {
        const { order, first, graded = false } = panel;
        for (let at = near.starts[k]; at < near.starts[k + 1]; at++) {
          const target = near.targets[at];
          const entry = 3 * filled[target]++;
          lists[2 * at] = target;
          entries[entry] = first;
          entries[entry + 1] = order * order;
          entries[entry + 2] = lists[2 * at + 1] = weights.byteOffset + 8 * places[target];
          places[target] += widthOf(panel);
        }
        return [
          ...[panel.series.byteOffset, panel.seriesOrder, order, Number(panel.flat), Number(graded), layers],
          ...[panelRuleAddress(order, panel.patch.collapsed), panelRuleAddress(order), gaussRulesAddress()],
          ...(request.cells?.(panel) ?? cellRule(order)),
          cellRule(order)[0] + (graded ? GRADED_LINES : 0),
          ...[
            sources.address + 8 * first,
            sources.stride,
            targets.address,
            targets.stride,
            includesSelf ? first : -(2 ** 30),
          ],
          ...[lists.byteOffset + 8 * near.starts[k], near.starts[k + 1] - near.starts[k]],
        ];
      });
      await pool.run('correctPanel', calls, 1e-6 * near.targets.length + 1e-7 * weights.length);
    });
    return new NearField(starts, entries, weights.length);
  }

  /** out += the corrections applied to `values`. */
  async addProduct(pool: KernelPool, kernel: Kernel, values: Float64Array, out: Float64Array): Promise<void> {
    const count = this.starts.length - 1;
    const calls = ranges(count, Math.max(256, count / 64)).map(([from, to]) => [
      ...[out.byteOffset, this.starts.byteOffset, this.entries.byteOffset],
      ...[from, to, values.byteOffset, Number(kernel === 'solid')],
    ]);
    await pool.run('applyCorrections', calls, 1e-9 * (this.weights + this.entries.length));
  }

  /** Adds a target's corrections to its row of a kernel's matrix. */
  addToRow(kernel: Kernel, target: number, row: Float64Array): void {
    const { starts, entries } = this;
    heap().kernels.correctRow(
      row.byteOffset,
      starts.byteOffset,
      entries.byteOffset,
      target,
      Number(kernel === 'solid'),
    );
  }

  /** The correction to a target's volume potential. */
  volumeCorrection(target: number): number {
    return heap().kernels.correctRow(0, this.starts.byteOffset, this.entries.byteOffset, target, 1);
  }
}

/** Gauss points a side in a cell of the near quadrature, and the cell's margin as in `farMargin`. */
export function cellRule(order: number): [number, number] {
  return [2 * Math.ceil(order / 2) + 2, order <= 4 ? 1.5 : 1.2];
}
