import type { TriangleMesh } from '../geometry/body.ts';

export interface WallMesh extends TriangleMesh {
  /** A map's value at each vertex. */
  readonly values?: Float64Array;
}

/** Vertices closer than this share of the body's size are one. */
const GRAIN = 1e-7;

export interface Extent {
  readonly middle: [number, number, number];
  readonly sides: [number, number, number];
}

export function extentOf(vertices: ArrayLike<number>): Extent {
  const extent: Extent = { middle: [0, 0, 0], sides: [0, 0, 0] };
  for (let c = 0; c < 3; c++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = c; at < vertices.length; at += 3) {
      low = Math.min(low, vertices[at]);
      high = Math.max(high, vertices[at]);
    }
    extent.middle[c] = (low + high) / 2;
    extent.sides[c] = high - low;
  }
  return extent;
}

/** Joins the vertices that seams repeat, and drops the triangles that this collapses. */
export function weld(source: ArrayLike<number>, corners: ArrayLike<number>, values?: ArrayLike<number>): WallMesh {
  const { middle, sides } = extentOf(source);
  const grain = GRAIN * Math.max(...sides);
  const cells = new Int32Array(source.length);
  for (let at = 0; at < cells.length; at++) cells[at] = Math.round((source[at] - middle[at % 3]) / grain);
  const mask = 2 ** Math.ceil(Math.log2(source.length)) - 1;
  const slots = new Int32Array(mask + 1).fill(-1);
  const renamed = new Uint32Array(source.length / 3);
  const kept: number[] = [];
  for (let vertex = 0; vertex < renamed.length; vertex++) {
    const i = cells[3 * vertex], j = cells[3 * vertex + 1], k = cells[3 * vertex + 2]; // prettier-ignore
    const hash = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca77) + Math.imul(k, 0xc2b2ae3d);
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (let at; (at = 3 * slots[slot]) >= 0 && (cells[at] !== i || cells[at + 1] !== j || cells[at + 2] !== k);) {
      slot = (slot + 1) & mask;
    }
    if (slots[slot] < 0) slots[slot] = vertex;
    renamed[vertex] = slots[slot] === vertex ? kept.push(vertex) - 1 : renamed[slots[slot]];
  }
  const triangles: number[] = [];
  for (let at = 0; at < corners.length; at += 3) {
    const a = renamed[corners[at]], b = renamed[corners[at + 1]], c = renamed[corners[at + 2]]; // prettier-ignore
    if (a !== b && b !== c && c !== a) triangles.push(a, b, c);
  }
  return {
    vertices: new Float64Array(3 * kept.length).map((_, at) => source[3 * kept[Math.floor(at / 3)] + (at % 3)]),
    triangles: new Uint32Array(triangles),
    values: values && Float64Array.from(kept, (vertex) => values[vertex]),
  };
}
