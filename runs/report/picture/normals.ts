import type { Mesh } from './scene.ts';

/** Faces that meet at more than 25° keep a visible edge. */
const CREASE = Math.cos((25 * Math.PI) / 180);

/** A unit normal for each corner of each triangle: the mean over the faces that meet there smoothly, by their angles. */
export function cornerNormals({ vertices: v, triangles }: Mesh): Float32Array {
  const faces = new Float32Array(triangles.length);
  const angles = new Float32Array(triangles.length);
  // The corners at each vertex, as linked lists.
  const last = new Int32Array(v.length / 3).fill(-1);
  const previous = new Int32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const face = corner - (corner % 3);
    const a = 3 * triangles[corner];
    const b = 3 * triangles[face + ((corner + 1) % 3)];
    const c = 3 * triangles[face + ((corner + 2) % 3)];
    const px = v[b] - v[a], py = v[b + 1] - v[a + 1], pz = v[b + 2] - v[a + 2]; // prettier-ignore
    const qx = v[c] - v[a], qy = v[c + 1] - v[a + 1], qz = v[c + 2] - v[a + 2]; // prettier-ignore
    const x = py * qz - pz * qy, y = pz * qx - px * qz, z = px * qy - py * qx; // prettier-ignore
    const area = Math.sqrt(x * x + y * y + z * z) || 1e-30;
    faces[face] = x / area;
    faces[face + 1] = y / area;
    faces[face + 2] = z / area;
    angles[corner] = Math.atan2(area, px * qx + py * qy + pz * qz);
    previous[corner] = last[a / 3];
    last[a / 3] = corner;
  }
  const normals = new Float32Array(3 * triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const own = corner - (corner % 3);
    let x = 0, y = 0, z = 0; // prettier-ignore
    for (let other = last[triangles[corner]]; other >= 0; other = previous[other]) {
      const at = other - (other % 3);
      if (faces[own] * faces[at] + faces[own + 1] * faces[at + 1] + faces[own + 2] * faces[at + 2] < CREASE) continue;
      x += angles[other] * faces[at];
      y += angles[other] * faces[at + 1];
      z += angles[other] * faces[at + 2];
    }
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    normals[3 * corner] = x / length;
    normals[3 * corner + 1] = y / length;
    normals[3 * corner + 2] = z / length;
  }
  return normals;
}
