/** The next corner of the same triangle. */
export const following = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** For each corner, the one at which the neighbour's copy of its edge to the following corner starts; or −1. */
export function twinsOf({ vertices, triangles }: { vertices: ArrayLike<number>; triangles: Uint32Array }): Int32Array {
  // The corners at each vertex, as linked lists.
  const last = new Int32Array(vertices.length / 3).fill(-1);
  const previous = new Int32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    previous[corner] = last[triangles[corner]];
    last[triangles[corner]] = corner;
  }
  const twins = new Int32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    let twin = last[triangles[following(corner)]];
    while (twin >= 0 && triangles[following(twin)] !== triangles[corner]) twin = previous[twin];
    twins[corner] = twin;
  }
  return twins;
}
