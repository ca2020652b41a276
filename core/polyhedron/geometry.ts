import { gaussRule } from '../legendre.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import type { Arena } from '../simd/heap.ts';
import { type Polyhedron, turn } from './mesh.ts';

/** A triangle's record, as assembly/triangle-pairs.ts reads it. The corners' coordinates come first. */
export const [RECORD, NORMAL, CENTROID, RADIUS, AREA, LENGTHS, NUMBERS] = [24, 9, 12, 15, 16, 17, 20];
/** A source is no nearer than a triangle is long, so degree 7 integrates its field to six digits. */
const RULE_ORDER = 4;

/** Each node's three barycentric coordinates and its weight. */
export const RULE = ((): Float64Array => {
  const [radial, across] = [gaussRule(RULE_ORDER, true), gaussRule(RULE_ORDER)];
  return Float64Array.from(
    [...radial.nodes].flatMap((u, i) =>
      [...across.nodes].flatMap((v, j) => {
        const [s, t] = [(1 + u) / 2, (1 + v) / 2];
        return [1 - s, s * (1 - t), s * t, (s * radial.weights[i] * across.weights[j]) / 2];
      }),
    ),
  );
})();

/** The vector along each side, anticlockwise. */
export function sideVectors(arena: Arena, { vertices, triangles }: Polyhedron): Float64Array {
  const sides = arena.floats(3 * triangles.length);
  for (let k = 0; k < triangles.length; k++)
    for (let c = 0; c < 3; c++)
      sides[3 * k + c] = vertices[3 * triangles[turn(k, 2)] + c] - vertices[3 * triangles[turn(k, 1)] + c];
  return sides;
}

export function triangleRecords(arena: Arena, mesh: Polyhedron, sides: Float64Array): Float64Array {
  const { vertices, triangles, lengths, count } = mesh;
  const records = arena.floats(RECORD * count);
  for (let t = 0, at = 0; t < count; t++, at += RECORD) {
    let [twice, radius] = [0, 0];
    for (let k = 0; k < 3; k++) {
      records[at + LENGTHS + k] = lengths[3 * t + k];
      records[at + NUMBERS + k] = triangles[3 * t + k];
      for (let c = 0; c < 3; c++) {
        records[at + 3 * k + c] = vertices[3 * triangles[3 * t + k] + c];
        records[at + CENTROID + c] += records[at + 3 * k + c] / 3;
      }
      const next = 9 * t + ((k + 1) % 3);
      const last = 9 * t + ((k + 2) % 3);
      records[at + NORMAL + k] = sides[next] * sides[last + 3] - sides[last] * sides[next + 3];
      twice += records[at + NORMAL + k] ** 2;
    }
    twice = Math.sqrt(twice);
    for (let k = 0; k < 3; k++) {
      records[at + NORMAL + k] /= twice;
      let squared = 0;
      for (let c = 0; c < 3; c++) squared += (records[at + 3 * k + c] - records[at + CENTROID + c]) ** 2;
      radius = Math.max(radius, squared);
    }
    records[at + RADIUS] = Math.sqrt(radius);
    records[at + AREA] = twice / 2;
  }
  return records;
}

/** Coordinate c of point i of the rule of degree 2, which lies halfway from the centroid to corner i. */
export const pointOf = (records: Float64Array, t: number, i: number, c: number): number =>
  (records[RECORD * t + 3 * i + c] + records[RECORD * t + CENTROID + c]) / 2;

/** The nodes of `RULE` on every triangle, at which sources meet the wall. */
export function ruleNodes(arena: Arena, records: Float64Array): NodeSet {
  const nodes = NodeSet.allocate(arena, (records.length / RECORD) * (RULE.length / 4));
  const { data, stride } = nodes;
  for (let at = 0, i = 0; at < records.length; at += RECORD) {
    for (let q = 0; q < RULE.length; q += 4, i++) {
      const weight = (RULE[q + 3] * records[at + AREA]) / (4 * Math.PI);
      for (let c = 0; c < 3; c++) {
        const corner = at + c;
        data[c * stride + i] =
          RULE[q] * records[corner] + RULE[q + 1] * records[corner + 3] + RULE[q + 2] * records[corner + 6];
        data[(3 + c) * stride + i] = weight * records[corner + NORMAL];
      }
    }
  }
  return nodes;
}
