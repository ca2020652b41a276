import { following, twinsOf } from './twins.ts';
import type { WallMesh } from './weld.ts';

/** A vertex across a slit lies this close to an edge, relative to the edge's length. */
const WIDTH = 0.12;
/** The two sides of a slit run opposite ways, to within this cosine. */
const OPPOSED = 0.85;

/** The corners whose edge to the following corner belongs to no other triangle. */
export function openEdges(mesh: WallMesh): number[] {
  const twins = twinsOf(mesh);
  const open: number[] = [];
  for (let corner = twins.indexOf(-1); corner >= 0; corner = twins.indexOf(-1, corner + 1)) open.push(corner);
  return open;
}

/** For each open edge, the vertices across its slit, in order along it. */
function findCuts({ vertices: v, triangles }: WallMesh, open: readonly number[]): Map<number, number[]> {
  // Edges are swept along a direction in which no seam is likely to be level.
  const height = (at: number): number => 0.48 * v[at] + 0.6 * v[at + 1] + 0.64 * v[at + 2];
  const edges = open.map((corner) => {
    const a = 3 * triangles[corner], b = 3 * triangles[following(corner)]; // prettier-ignore
    const x = v[b] - v[a], y = v[b + 1] - v[a + 1], z = v[b + 2] - v[a + 2]; // prettier-ignore
    const length = Math.sqrt(x * x + y * y + z * z);
    const [low, high] = [Math.min(height(a), height(b)) - WIDTH * length, Math.max(height(a), height(b))];
    return { corner, a, b, x, y, z, length, low, high: high + WIDTH * length };
  });
  edges.sort((p, q) => p.low - q.low);
  const found = new Map<number, Map<number, number>>();
  const tryCut = ({ corner, a, x, y, z, length }: (typeof edges)[number], at: number): void => {
    const px = v[at] - v[a], py = v[at + 1] - v[a + 1], pz = v[at + 2] - v[a + 2]; // prettier-ignore
    const along = (px * x + py * y + pz * z) / (length * length);
    if (along < 1e-9 || along > 1 - 1e-9) return;
    // A smooth arc bulges from its chord as a parabola.
    const bulge = 4 * WIDTH * length * along * (1 - along);
    if ((px - along * x) ** 2 + (py - along * y) ** 2 + (pz - along * z) ** 2 > bulge * bulge) return;
    found.set(corner, (found.get(corner) ?? new Map<number, number>()).set(at / 3, along));
  };
  edges.forEach((p, k) => {
    for (let j = k + 1; j < edges.length && edges[j].low <= p.high; j++) {
      const q = edges[j];
      if (p.x * q.x + p.y * q.y + p.z * q.z > -OPPOSED * p.length * q.length) continue;
      tryCut(p, q.a);
      tryCut(p, q.b);
      tryCut(q, p.a);
      tryCut(q, p.b);
    }
  });
  return new Map([...found].map(([corner, at]) => [corner, [...at.keys()].sort((a, b) => at.get(a)! - at.get(b)!)]));
}

/**
 * Closes the slits of a welded mesh. Neighbouring patches divide their common curve differently, so each side's edges
 * are cut at the other side's vertices.
 */
export function stitch(mesh: WallMesh): WallMesh {
  const cuts = findCuts(mesh, openEdges(mesh));
  if (cuts.size === 0) return mesh;
  const triangles: number[] = [];
  /** `sides` holds the cuts along a → b, b → c and c → a. */
  const divide = ([a, b, c]: number[], sides: number[][]): void => {
    const [first, second, third] = sides;
    if (sides.every((side) => side.length === 0)) return void triangles.push(a, b, c);
    if (first.length === 0) return divide([b, c, a], [second, third, first]);
    divide([a, first[0], c], [[], [], third]);
    divide([first[0], b, c], [first.slice(1), second, []]);
  };
  for (let face = 0; face < mesh.triangles.length; face += 3) {
    const a = mesh.triangles[face], b = mesh.triangles[face + 1], c = mesh.triangles[face + 2]; // prettier-ignore
    if (!cuts.has(face) && !cuts.has(face + 1) && !cuts.has(face + 2)) triangles.push(a, b, c);
    else
      divide(
        [a, b, c],
        [0, 1, 2].map((side) => cuts.get(face + side) ?? []),
      );
  }
  return { ...mesh, triangles: new Uint32Array(triangles) };
}
