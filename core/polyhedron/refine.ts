import { buildPointTree, visitNear } from '../geometry/box-tree.ts';
import { Polyhedron, turn } from './mesh.ts';

/** A point about the body's centre that the triangles must resolve, on no finer a scale than `depth`. */
export interface Source {
  readonly point: readonly number[];
  readonly depth: number;
}

/** Halving a triangle leaves this share of its error: 0.35 where the solution is smooth, and 0.5 or more beside edges. */
const LEFT_BY_HALVING = 0.45;
/** One pass cuts the worst triangles that hold this share of the error, at most. Their neighbours gain this much more. */
const [PASS_SHARE, WITH_NEIGHBOURS] = [0.5, 1.3];
/** A triangle may be this many times as long as it is far from a source. Beyond that, the estimate cannot be trusted. */
const SOURCE_RATIO = 1.1;

const halved = (error: number): number => (LEFT_BY_HALVING * error) / 2;

/**
 * Halves the longest side of each triangle whose error is at least `level`, and of as many neighbours as keep the mesh
 * conforming. Angles then stay above half of the least before. Returns the errors expected of the new triangles.
 */
function bisect(mesh: Polyhedron, errors: Float64Array, level: number): { mesh: Polyhedron; errors: Float64Array } {
  const { triangles, edges, count } = mesh;
  const [vertices, middles] = [Array.from(mesh.vertices), new Int32Array(mesh.edgeCount).fill(-1)];
  for (let changed = true; changed;) {
    changed = false;
    for (let t = 0; t < count; t++) {
      const side = mesh.longest(t);
      const touched = middles[edges[turn(side, 1)]] >= 0 || middles[edges[turn(side, 2)]] >= 0;
      if (middles[edges[side]] >= 0 || !(touched || errors[t] >= level)) continue;
      middles[edges[side]] = vertices.length / 3;
      for (let c = 0; c < 3; c++)
        vertices.push((vertices[3 * triangles[turn(side, 1)] + c] + vertices[3 * triangles[turn(side, 2)] + c]) / 2);
      changed = true;
    }
  }
  const [corners, rest]: number[][] = [[], []];
  /** Adds the triangle abc, in halves if its side bc has a middle. */
  const add = (a: number, b: number, c: number, middle: number, error: number): void => {
    if (middle < 0) corners.push(a, b, c);
    else corners.push(a, b, middle, a, middle, c);
    if (middle < 0) rest.push(error);
    else rest.push(halved(error), halved(error));
  };
  for (let t = 0; t < count; t++) {
    const side = mesh.longest(t);
    const [a, b, c, middle] = [
      triangles[side],
      triangles[turn(side, 1)],
      triangles[turn(side, 2)],
      middles[edges[side]],
    ];
    if (middle < 0) add(a, b, c, -1, errors[t]);
    else {
      add(middle, a, b, middles[edges[turn(side, 2)]], halved(errors[t]));
      add(middle, c, a, middles[edges[turn(side, 1)]], halved(errors[t]));
    }
  }
  return {
    mesh: new Polyhedron(Float64Array.from(vertices), Uint32Array.from(corners)),
    errors: Float64Array.from(rest),
  };
}

/** Triangles no longer than their distance from any source. It stops early beyond `largest` of them. */
export function gradeToward(given: Polyhedron, sources: readonly Source[], largest: number): Polyhedron {
  const tree = buildPointTree(sources.flatMap(({ point }) => point));
  const shallowest = sources.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  for (let mesh = given; ;) {
    const { vertices, triangles, lengths } = mesh;
    const tooLong = new Float64Array(mesh.count);
    for (let t = 0; t < mesh.count; t++) {
      const size = lengths[mesh.longest(t)];
      if (size <= SOURCE_RATIO * shallowest) continue;
      const [x, y, z] = [0, 1, 2].map(
        (c) => triangles.subarray(3 * t, 3 * t + 3).reduce((sum, corner) => sum + vertices[3 * corner + c], 0) / 3,
      );
      const reach = size / SOURCE_RATIO + size / 3;
      visitNear(tree, x, y, z, reach, (k) => {
        const { point, depth } = sources[k];
        const squared = (x - point[0]) ** 2 + (y - point[1]) ** 2 + (z - point[2]) ** 2;
        if (size > SOURCE_RATIO * depth && squared < reach ** 2) tooLong[t] = 1;
        return tooLong[t] ? 0 : reach;
      });
    }
    if (mesh.count > largest || !tooLong.includes(1)) return mesh;
    mesh = bisect(mesh, tooLong, 1).mesh;
  }
}

/** Halves the worst triangles until their errors should sum to `share` of what they were, or there are over `largest`. */
export function refineWhere(given: Polyhedron, shares: Float64Array, share: number, largest: number): Polyhedron {
  let { mesh, errors } = { mesh: given, errors: shares };
  const sum = (): number => errors.reduce((total, error) => total + error, 0);
  for (let goal = share * sum(), now = sum(); now > goal && mesh.count <= largest; now = sum()) {
    const sorted = errors.toSorted();
    // No pass is so small that many more are needed.
    const needed = Math.max(now - goal, 0.05 * now) / (WITH_NEIGHBOURS * (1 - LEFT_BY_HALVING));
    let first = sorted.length;
    for (let rest = Math.min(PASS_SHARE * now, needed); rest > 0;) rest -= sorted[--first];
    ({ mesh, errors } = bisect(mesh, errors, sorted[first]));
  }
  return mesh;
}
