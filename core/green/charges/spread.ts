import { buildPointTree, visitNear } from '../../geometry/box-tree.ts';
import { dot, flatten, pointAt, type Vec3 } from '../../geometry/vector.ts';
import { stepAlongWall, type WallNode } from './nodes.ts';

/** Lloyd's iterations, which even out the first choice. */
const RELAXATIONS = 3;
/** The first choice keeps this many spacings apart, which leaves about one point for each square of a spacing. */
const EXCLUSION = 0.8;
/** A node may pass to any point within this many spacings of where that was first. */
const RIVALS = 1.3;

export interface SpreadPoint {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly reach: number;
}

/** Points that cover the same part of the wall as the nodes, evenly, `density` of them along a reach. */
export function spreadPoints(nodes: readonly WallNode[], density: number): SpreadPoint[] {
  const places = flatten(nodes.map(({ point }) => point));
  const cells = firstChoice(nodes, places, density);
  const centres = flatten(cells.map(({ seed }) => nodes[seed].point));
  const squared = (node: number, cell: number): number =>
    (places[3 * node] - centres[3 * cell]) ** 2 +
    (places[3 * node + 1] - centres[3 * cell + 1]) ** 2 +
    (places[3 * node + 2] - centres[3 * cell + 2]) ** 2;
  // In the plane, the cells of a mass density ρ have areas like ρ^(−1/2).
  const masses = Float64Array.from(nodes, ({ area, reach }) => area / reach ** 4);
  const [owners, gaps] = [new Int32Array(nodes.length), new Float64Array(nodes.length)];
  for (let round = 0; round < RELAXATIONS; round++) {
    gaps.fill(Infinity);
    cells.forEach(({ near }, cell) => {
      for (const node of near) {
        const gap = squared(node, cell);
        if (gap >= gaps[node]) continue;
        gaps[node] = gap;
        owners[node] = cell;
      }
    });
    const sums = new Float64Array(4 * cells.length);
    owners.forEach((cell, node) => {
      for (let c = 0; c < 3; c++) sums[4 * cell + c] += masses[node] * places[3 * node + c];
      sums[4 * cell + 3] += masses[node];
    });
    for (let cell = 0; cell < cells.length; cell++)
      if (sums[4 * cell + 3] > 0)
        for (let c = 0; c < 3; c++) centres[3 * cell + c] = sums[4 * cell + c] / sums[4 * cell + 3];
  }
  return cells.map(({ near }, cell) => {
    const node = nodes[near.reduce((best, other) => (squared(other, cell) < squared(best, cell) ? other : best))];
    return { ...stepAlongWall(node, pointAt(centres, cell)), reach: node.reach };
  });
}

/** Takes each node in turn that no earlier choice excludes, and lists the nodes around it on its own side of any gap. */
function firstChoice(
  nodes: readonly WallNode[],
  places: Float64Array,
  density: number,
): { seed: number; near: number[] }[] {
  const [tree, excluded] = [buildPointTree(places), new Uint8Array(nodes.length)];
  return nodes.flatMap(({ point: [x, y, z], normal, reach }, seed) => {
    if (excluded[seed]) return [];
    const [near, spacing] = [[] as number[], reach / density];
    visitNear(tree, x, y, z, RIVALS * spacing, (node) => {
      const squared = (places[3 * node] - x) ** 2 + (places[3 * node + 1] - y) ** 2 + (places[3 * node + 2] - z) ** 2;
      if (squared < (RIVALS * spacing) ** 2 && dot(nodes[node].normal, normal) > 0) {
        near.push(node);
        if (squared < (EXCLUSION * spacing) ** 2) excluded[node] = 1;
      }
      return RIVALS * spacing;
    });
    return { seed, near };
  });
}
