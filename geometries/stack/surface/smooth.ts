import type { VoxelSkin } from './cubes.ts';
import { areaNormal, following, isCut, measure } from './skin.ts';

/** How far a vertex may slide from halfway between two voxel centres. Both stay on their sides, so nothing crosses. */
const MOST_SLIDE = 0.47;
/** A large skin gets fewer steps, as its final faces span many voxels and so average their terraces. */
const [LEAST_STEPS, MOST_STEPS, VERTEX_STEPS] = [6, 120, 4e6];
/** The stable range ends near 0.9. */
const STEP = 0.6;
/** Damps a vertex whose way out runs nearly along the wall. */
const DAMPING = 0.1;
/** Flat faces lie this share of a vertex's bend inside the curved wall through their corners, which would narrow a neck. */
const SAG = 0.25;
const [VOLUME_ROUNDS, VOLUME_ERROR] = [20, 1e-9];

/** Sets each vertex's `width` means to those of its neighbours along `edges`, which are pairs of vertices. */
function neighbourMeans(edges: Int32Array, width: number): (values: Float64Array, means: Float64Array) => void {
  const degrees = new Int32Array(1 + edges.reduce((most, v) => Math.max(most, v), 0));
  for (const v of edges) degrees[v]++;
  return (values, means) => {
    means.fill(0);
    for (let at = 0; at < edges.length; at += 2) {
      const a = width * edges[at];
      const b = width * edges[at + 1];
      for (let k = 0; k < width; k++) {
        means[a + k] += values[b + k];
        means[b + k] += values[a + k];
      }
    }
    for (let v = 0; v < means.length / width; v++) {
      const degree = v < degrees.length ? degrees[v] : 0;
      for (let at = width * v; at < width * (v + 1); at++) means[at] = degree > 0 ? means[at] / degree : values[at];
    }
  };
}

/** Each edge of the triangles that passes the test, once. An edge in a rim has only one triangle. */
function edgesOf(triangles: Int32Array, sides: Uint8Array, test: (a: number, b: number) => boolean): Int32Array {
  const edges = new Int32Array(2 * triangles.length);
  let length = 0;
  for (let at = 0; at < triangles.length; at++) {
    const a = triangles[at];
    const b = triangles[following(at)];
    if ((a > b && !(sides[a] & sides[b])) || !test(a, b)) continue;
    edges[length++] = a;
    edges[length++] = b;
  }
  return edges.slice(0, length);
}

function unitNormals(vertices: Float64Array, triangles: Int32Array, normals: Float64Array): void {
  const n = new Float64Array(3);
  normals.fill(0);
  for (let at = 0; at < triangles.length; at += 3) {
    areaNormal(vertices, 3 * triangles[at], 3 * triangles[at + 1], 3 * triangles[at + 2], n);
    for (let k = 0; k < 3; k++) for (let c = 0; c < 3; c++) normals[3 * triangles[at + k] + c] += n[c];
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2) || 1;
    for (let c = 0; c < 3; c++) normals[at + c] /= length;
  }
}

/**
 * Removes the voxels' steps by surface diffusion: a vertex moves by its curvature less that of its neighbours, which
 * unlike plain smoothing shrinks no neck. Then all slide alike until the skin holds `volume`.
 */
export function smooth(skin: VoxelSkin, volume: number): void {
  const { vertices, ways, sides } = skin;
  const count = ways.length;
  const triangles = skin.triangles.filter((_, at) => !isCut(skin, at - (at % 3)));
  const [normals, centres] = [0, 1].map(() => new Float64Array(3 * count));
  const [slides, bends, nearBends] = [0, 1, 2].map(() => new Float64Array(count));
  const slide = (v: number, by: number): void => {
    const next = Math.max(-MOST_SLIDE, Math.min(MOST_SLIDE, slides[v] + by));
    vertices[3 * v + Math.abs(ways[v]) - 1] += Math.sign(ways[v]) * (next - slides[v]);
    slides[v] = next;
  };

  const moveOut = (v: number, by: number): void => {
    if (ways[v] === 0) return;
    const along = Math.sign(ways[v]) * normals[3 * v + Math.abs(ways[v]) - 1];
    slide(v, (by * along) / (along * along + DAMPING));
  };

  const findCentres = neighbourMeans(
    edgesOf(triangles, sides, () => true),
    3,
  );
  // A rim sees the wall from one side only, so its bends compare only with each other.
  const findNearMeans = neighbourMeans(
    edgesOf(triangles, sides, (a, b) => sides[a] === sides[b]),
    1,
  );
  const steps = Math.max(LEAST_STEPS, Math.min(MOST_STEPS, VERTEX_STEPS / count));
  for (let step = 0; step < steps; step++) {
    unitNormals(vertices, triangles, normals);
    findCentres(vertices, centres);
    bends.fill(0);
    for (let v = 0; v < count; v++)
      for (let at = 3 * v; at < 3 * v + 3; at++) bends[v] += normals[at] * (centres[at] - vertices[at]);
    findNearMeans(bends, nearBends);
    for (let v = 0; v < count; v++) moveOut(v, STEP * (bends[v] - nearBends[v]));
  }
  // Each vertex stands for one face of a voxel, so the mean slide over a wider patch is volume that has drifted in.
  const drifts = slides.slice();
  for (let step = 0; step < LEAST_STEPS + steps / 4; step++) {
    findNearMeans(drifts, bends);
    findNearMeans(bends, drifts);
  }
  for (let v = 0; v < count; v++) {
    if (ways[v] !== 0) slide(v, -drifts[v]);
    moveOut(v, -SAG * nearBends[v]);
  }

  // The secant method.
  let [slope, lack] = [count, volume - measure(skin).volume];
  for (let round = 0; round < VOLUME_ROUNDS && slope > 0 && Math.abs(lack) > VOLUME_ERROR * volume; round++) {
    const by = lack / slope;
    for (let v = 0; v < count; v++) if (ways[v] !== 0) slide(v, by);
    const left = volume - measure(skin).volume;
    [slope, lack] = [(lack - left) / by, left];
  }
}
