import { MARGIN, type Mask } from '../mask.ts';
import type { Skin } from './skin.ts';

/** A skin in units of voxels, whose vertices lie halfway between the centre of a voxel inside and one outside. */
export interface VoxelSkin extends Skin {
  /** For each vertex, ±(c + 1) if the way out between those two is along ±axis c; 0 inside a cut. */
  readonly ways: Int8Array;
}

/** An edge of a cube is 8 × its inner corner + its outer corner. Bit c of a corner is its step along axis c. */
const edgeOf = (inner: number, outer: number): number => 8 * inner + outer;
/** The corners of each face, anticlockwise from outside. */
const FACES = ['0462', '1375', '0154', '2673', '0231', '4576'].map((face) => [...face].map(Number));

const shareFace = (a: number, b: number): boolean =>
  FACES.some((face) => [a >> 3, a & 7, b >> 3, b & 7].every((corner) => face.includes(corner)));

/** The triangles in a cube whose inner corners are the bits of `inner`. Those that meet only diagonally stay apart. */
function cubeTriangles(inner: number): number[] {
  const next = new Map<number, number>();
  for (const face of FACES) {
    const corner = (k: number): number => face[k % 4];
    const isInner = (k: number): boolean => Boolean((inner >> corner(k)) & 1);
    for (let k = 0; k < 4; k++) {
      if (isInner(k) || !isInner(k + 1)) continue;
      let last = k + 1;
      while (isInner(last + 1)) last++;
      next.set(edgeOf(corner(k + 1), corner(k)), edgeOf(corner(last), corner(last + 1)));
    }
  }
  const triangles: number[] = [];
  for (const [first] of next) {
    const loop = [first];
    for (let edge = next.get(first)!; edge !== first; edge = next.get(edge)!) loop.push(edge);
    for (const edge of loop) next.delete(edge);
    // A diagonal within a face could coincide with one of the next cube.
    while (loop.slice(2, -1).some((edge) => shareFace(loop[0], edge))) loop.push(loop.shift()!);
    for (let k = 2; k < loop.length; k++) triangles.push(loop[0], loop[k - 1], loop[k]);
  }
  return triangles;
}

const TABLE = Array.from({ length: 256 }, (_, inner) => cubeTriangles(inner));

/** Repeats the outermost voxels once, so that the wall runs straight up to a cut and meets it in a sharp rim. */
function repeatOutermost({ cells, strides, size }: Mask): void {
  strides.forEach((stride, axis) => {
    for (let start = MARGIN * stride; start < cells.length; start += stride * (size[axis] + 2 * MARGIN)) {
      const end = start + size[axis] * stride;
      cells.copyWithin(start - stride, start, start + stride).copyWithin(end, end - stride, end);
    }
  });
}

/** Marching cubes. Whatever lies in the mask's margin, which this fills, is pressed flat onto the stack's sides. */
export function marchCubes(mask: Mask): VoxelSkin {
  repeatOutermost(mask);
  const { cells, strides, size } = mask;
  const [, row, sheet] = strides;
  const steps = Array.from({ length: 8 }, (_, bits) => (bits & 1) + ((bits >> 1) & 1) * row + (bits >> 2) * sheet);
  const [vertices, triangles, sides, ways]: number[][] = [[], [], [], []];
  // A vertex is met again only within the next sheet of cubes.
  let [recent, older] = [new Map<number, number>(), new Map<number, number>()];

  const vertexOn = (cube: number, edge: number): number => {
    const inner = cube + steps[edge >> 3];
    const axis = ((edge >> 3) ^ (edge & 7)) >> 1;
    const sign = (edge & 7) > edge >> 3 ? 1 : -1;
    const beyond = mask.coordinate(inner, axis) + sign;
    const way = beyond < -1 || beyond > size[axis] ? 0 : sign * (axis + 1);
    const key = 7 * inner + way;
    const known = recent.get(key) ?? older.get(key);
    if (known !== undefined) return known;
    let own = 0;
    for (let c = 0; c < 3; c++) {
      const at = mask.coordinate(inner, c);
      if (at < 0 || at >= size[c]) own |= (at < 0 ? 1 : 2) << (2 * c);
      vertices.push(Math.max(-0.5, Math.min(size[c] - 0.5, at + (way !== 0 && c === axis ? sign / 2 : 0))));
    }
    recent.set(key, ways.length);
    sides.push(own);
    return ways.push(way) - 1;
  };

  for (let start = 0; start < cells.length - sheet; start += sheet) {
    [recent, older] = [new Map(), recent];
    for (let cube = start, inner = 0; cube < start + sheet - row - 1; cube++) {
      const at = cube + 1;
      const ahead = cells[at] | (cells[at + row] << 2) | (cells[at + sheet] << 4) | (cells[at + row + sheet] << 6);
      inner = ((inner >> 1) & 0b01010101) | (ahead << 1);
      if (inner === 0 || inner === 255) continue;
      const edges = TABLE[inner];
      for (let k = 0; k < edges.length; k += 3) {
        const a = vertexOn(cube, edges[k]);
        const b = vertexOn(cube, edges[k + 1]);
        const c = vertexOn(cube, edges[k + 2]);
        // Where two cuts meet, the triangles between them shrink to a line.
        if (a !== b && b !== c && c !== a) triangles.push(a, b, c);
      }
    }
  }
  return {
    vertices: Float64Array.from(vertices),
    triangles: Int32Array.from(triangles),
    sides: Uint8Array.from(sides),
    ways: Int8Array.from(ways),
  };
}
