import type { VoxelSkin } from './cubes.ts';
import { areaNormal, isCut, measure } from './skin.ts';

/** How far a vertex may slide from halfway between two voxel centres. Both stay on their sides, so nothing crosses. */
const MOST_SLIDE = 0.47;
/** A large skin gets fewer steps, as its final faces span many voxels and so average their terraces. */
const [LEAST_STEPS, MOST_STEPS, VERTEX_STEPS] = [6, 120, 4e6];
/** The stable range ends near 0.9. */
const STEP = 0.6;
/** Damps a vertex whose way out runs nearly along the wall. */
const DAMPING = 0.1;
const [VOLUME_ROUNDS, VOLUME_ERROR] = [20, 1e-6];

/** Adds the values at each triangle's other two corners to every corner's sum, in one of `width` columns. */
function addNeighbours(triangles: Int32Array, values: Float64Array, width: number, sums: Float64Array): void {
  sums.fill(0);
  for (let at = 0; at < triangles.length; at += 3) {
    for (let k = 0; k < width; k++) {
      const a = width * triangles[at] + k;
      const b = width * triangles[at + 1] + k;
      const c = width * triangles[at + 2] + k;
      sums[a] += values[b] + values[c];
      sums[b] += values[c] + values[a];
      sums[c] += values[a] + values[b];
    }
  }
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
  const { vertices, ways } = skin;
  const count = ways.length;
  const triangles = skin.triangles.filter((_, at) => !isCut(skin, at - (at % 3)));
  const [normals, centres] = [0, 1].map(() => new Float64Array(3 * count));
  const [slides, degrees, bends, nearBends] = [0, 1, 2, 3].map(() => new Float64Array(count));
  for (const vertex of triangles) degrees[vertex] += 2;
  const slide = (v: number, by: number): void => {
    const next = Math.max(-MOST_SLIDE, Math.min(MOST_SLIDE, slides[v] + by));
    vertices[3 * v + Math.abs(ways[v]) - 1] += Math.sign(ways[v]) * (next - slides[v]);
    slides[v] = next;
  };

  const steps = Math.max(LEAST_STEPS, Math.min(MOST_STEPS, VERTEX_STEPS / count));
  for (let step = 0; step < steps; step++) {
    unitNormals(vertices, triangles, normals);
    addNeighbours(triangles, vertices, 3, centres);
    for (let v = 0; v < count; v++) {
      bends[v] = 0;
      for (let at = 3 * v; at < 3 * v + 3; at++) bends[v] += normals[at] * (centres[at] / degrees[v] - vertices[at]);
    }
    addNeighbours(triangles, bends, 1, nearBends);
    for (let v = 0; v < count; v++) {
      if (ways[v] === 0) continue;
      const along = Math.sign(ways[v]) * normals[3 * v + Math.abs(ways[v]) - 1];
      slide(v, (STEP * (bends[v] - nearBends[v] / degrees[v]) * along) / (along * along + DAMPING));
    }
  }

  // Each vertex that can slide stands for one face of a voxel.
  const faces = ways.reduce((sum, way) => sum + Number(way !== 0), 0);
  for (let round = 0; round < VOLUME_ROUNDS; round++) {
    const lack = volume - measure(skin).volume;
    if (Math.abs(lack) < VOLUME_ERROR * volume) return;
    for (let v = 0; v < count; v++) if (ways[v] !== 0) slide(v, lack / faces);
  }
}
