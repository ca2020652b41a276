/** Small polyhedra with known measures, as `{ vertices, faces }` with faces anticlockwise from outside. */
export function cuboid([a, b, c] = [1, 1, 1], origin = [0, 0, 0]) {
  const vertices = [0, a].flatMap((x) =>
    [0, b].flatMap((y) => [0, c].map((z) => [x + origin[0], y + origin[1], z + origin[2]])),
  );
  return {
    vertices,
    faces: [
      [0, 1, 3, 2],
      [4, 6, 7, 5],
      [0, 4, 5, 1],
      [2, 3, 7, 6],
      [0, 2, 6, 4],
      [1, 5, 7, 3],
    ],
  };
}

export const triangulated = ({ vertices, faces }) => ({
  vertices,
  faces: faces.flatMap((face) => face.slice(2).map((last, k) => [face[0], face[k + 1], last])),
});

export const together = (first, ...others) =>
  others.reduce(
    (all, next) => ({
      vertices: [...all.vertices, ...next.vertices],
      faces: [...all.faces, ...next.faces.map((face) => face.map((k) => k + all.vertices.length))],
    }),
    first,
  );

/** A prism of height 1 on an anticlockwise outline. */
export function prism(outline) {
  const n = outline.length;
  const ring = [...outline.keys()];
  return {
    vertices: [0, 1].flatMap((z) => outline.map(([x, y]) => [x, y, z])),
    faces: [ring.toReversed(), ring.map((k) => k + n), ...ring.map((k) => [k, (k + 1) % n, ((k + 1) % n) + n, k + n])],
  };
}

/** A ring of planar quadrilaterals with radii 1 and 0.4. Its volume is `ringVolume`. */
export function ring(around, across) {
  const cells = Array.from({ length: around * across }, (_, k) => [Math.floor(k / across), k % across]);
  const index = (i, j) => (i % around) * across + (j % across);
  return {
    vertices: cells.map(([i, j]) => {
      const [phi, theta] = [(2 * Math.PI * i) / around, (2 * Math.PI * j) / across];
      const r = 1 + 0.4 * Math.cos(theta);
      return [r * Math.cos(phi), r * Math.sin(phi), 0.4 * Math.sin(theta)];
    }),
    faces: cells.map(([i, j]) => [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]),
  };
}

export const ringVolume = (around, across) =>
  around * Math.sin((2 * Math.PI) / around) * 0.08 * across * Math.sin((2 * Math.PI) / across);

/** A turn about z and then about x. */
export function turned([x, y, z], first, second) {
  const [u, v] = [x * Math.cos(first) - y * Math.sin(first), x * Math.sin(first) + y * Math.cos(first)];
  return [u, v * Math.cos(second) - z * Math.sin(second), v * Math.sin(second) + z * Math.cos(second)];
}
