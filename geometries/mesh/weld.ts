import { buildPointTree, visitNear } from '../../core/geometry/box-tree.ts';
import { addScaled, distance, dot, pointAt, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import { groupBy, Groups, OPEN, type Sides, sidesMarked } from './edges.ts';
import type { Face, Mesh } from './mesh.ts';

export const renumbered = (faces: readonly Face[], rename: (vertex: number) => number): Face[] =>
  faces.map((face) => ({ ...face, corners: face.corners.map(rename) }));

/** For each vertex, the first one at exactly the same place. */
export function firstAtSamePlace(vertices: ArrayLike<number>): Int32Array {
  const count = vertices.length / 3;
  // Adding zero turns −0 into 0, so that equal numbers have equal bits.
  const values = Float64Array.from(vertices).map((value) => value + 0);
  const words = new Int32Array(values.buffer);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const same = (a: number, b: number): boolean =>
    values[3 * a] === values[3 * b] &&
    values[3 * a + 1] === values[3 * b + 1] &&
    values[3 * a + 2] === values[3 * b + 2];
  return new Int32Array(count).map((_, vertex) => {
    let hash = 0;
    for (let k = 6 * vertex; k < 6 * vertex + 6; k++) {
      hash = Math.imul(hash ^ words[k] ^ (words[k] >>> 16), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    let slot = hash & (table.length - 1);
    while (table[slot] >= 0 && !same(table[slot], vertex)) slot = (slot + 1) & (table.length - 1);
    if (table[slot] < 0) table[slot] = vertex;
    return table[slot];
  });
}

/**
 * Merges the vertices of faces that are folded back to back, which a closed mesh may keep apart. Such faces hang
 * together by a vertex; those of two bodies that touch do not, and are left.
 */
export function weldFolds({ vertices, faces }: Mesh): readonly Face[] {
  const first = firstAtSamePlace(vertices);
  const placesOf = ({ corners }: Face): number[] => corners.map((corner) => first[corner]);
  const doubled = new Set(first.filter((place, vertex) => place !== vertex));
  const suspects = faces.filter(({ corners }) => corners.some((corner) => doubled.has(first[corner])));
  const stacks = groupBy(suspects, (face) => placesOf(face).sort().join());
  const pairs = [...stacks.values()].flatMap(([front, back]) => {
    if (!back) return [];
    const places = placesOf(back);
    const start = places.indexOf(first[front.corners[0]]);
    const links = front.corners.map((corner, k) => [corner, back.corners.at(start - k)!]);
    return links.every(([a, b]) => first[a] === first[b]) ? [links] : [];
  });
  const groups = new Groups(first.length);
  const pairsAt = groupBy(
    pairs.flatMap((links) => links.map(([vertex]) => ({ vertex, links }))),
    ({ vertex }) => vertex,
  );
  const folded = new Set(pairs.filter((links) => links.some(([a, b]) => a === b)));
  for (const links of folded) {
    for (const [a, b] of links) if (groups.join(a, b)) for (const next of pairsAt.get(a)!) folded.add(next.links);
  }
  return folded.size > 0 ? renumbered(faces, (vertex) => groups.find(vertex)) : faces;
}

/** A search among some of the vertices for those within a radius of a point. */
export function searchAmong(
  vertices: ArrayLike<number>,
  among: readonly number[],
): (centre: Vec3, radius: number) => number[] {
  const tree = buildPointTree(among.flatMap((vertex) => pointAt(vertices, vertex)));
  return (centre, radius) => {
    const found: number[] = [];
    visitNear(tree, ...centre, radius, (item) => {
      if (distance(pointAt(vertices, among[item]), centre) <= radius) found.push(among[item]);
      return radius;
    });
    return found;
  };
}

const openVertices = (sides: Sides): number[] => [
  ...new Set(sidesMarked(sides, OPEN).flatMap((side) => [sides.from[side], sides.to[side]])),
];

/** Merges each vertex on an open edge with those within `reach`: other open ones if there are any, or else any. */
export function weld({ vertices, faces }: Mesh, sides: Sides, reach: number): { faces: Face[]; merged: number } {
  const open = openVertices(sides);
  const isOpen = new Set(open);
  const near = searchAmong(vertices, [...new Set(sides.from)]);
  const groups = new Groups(vertices.length / 3);
  let merged = 0;
  for (const vertex of open) {
    // At reach 0 the first of a cluster has already gathered all the others.
    if (reach === 0 && groups.find(vertex) !== vertex) continue;
    const others = near(pointAt(vertices, vertex), reach).filter((other) => other !== vertex);
    const partners = others.filter((other) => isOpen.has(other));
    for (const other of partners.length > 0 ? partners : others) merged += Number(groups.join(vertex, other));
  }
  return { faces: renumbered(faces, (vertex) => groups.find(vertex)), merged };
}

/** Closes T-junctions: an open vertex within `reach` of an open straight side becomes a corner of that side's face. */
export function stitch({ vertices, faces }: Mesh, sides: Sides, reach: number): { faces: Face[]; inserted: number } {
  const near = searchAmong(vertices, openVertices(sides));
  let inserted = 0;
  const lyingOn = (side: number, face: Face): number[] => {
    const [start, end] = [pointAt(vertices, sides.from[side]), pointAt(vertices, sides.to[side])];
    const along = subtract(end, start);
    const share = (vertex: number): number =>
      dot(subtract(pointAt(vertices, vertex), start), along) / dot(along, along);
    const found = near(addScaled(start, 0.5, along), distance(start, end) / 2)
      .filter((vertex) => !face.corners.includes(vertex) && share(vertex) > 0 && share(vertex) < 1)
      .filter((vertex) => distance(pointAt(vertices, vertex), addScaled(start, share(vertex), along)) <= reach);
    inserted += found.length;
    return found.sort((a, b) => share(a) - share(b));
  };
  const stitched = faces.map((face, f) => {
    const first = sides.first[f];
    if (face.middles || !sides.twin.subarray(first, sides.first[f + 1]).includes(OPEN)) return face;
    return {
      ...face,
      corners: face.corners.flatMap((corner, k) => [
        corner,
        ...(sides.twin[first + k] === OPEN ? lyingOn(first + k, face) : []),
      ]),
    };
  });
  return { faces: stitched, inserted };
}
