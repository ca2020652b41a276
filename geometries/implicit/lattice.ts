import { addScaled, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import type { Box, Field, Site } from './field.ts';

/** The planes of a grid: ascending values of x, of y and of z. */
export type Planes = readonly (readonly number[])[];
export type Triangle = readonly [number, number, number];

/** Triangles on the wall, anticlockwise from outside. */
export interface Skin {
  readonly sites: readonly Site[];
  readonly triangles: readonly Triangle[];
}

/** Inner planes are shifted by these shares of a cell, to keep nodes off planes of symmetry and off the wall. */
const SHIFTS = [0.1371, -0.2113, 0.0719];
const MOST_HOLLOWS = 300;
/** Six tetrahedra, all positively oriented, that fill a cell and fit those of its neighbours. Bit c of a corner is axis c. */
const TETRAHEDRA = [
  [0, 1, 3, 7],
  [0, 2, 6, 7],
  [0, 4, 5, 7],
  [0, 5, 1, 7],
  [0, 3, 2, 7],
  [0, 6, 4, 7],
];
/** The even permutations of a tetrahedron's corners. */
const TURNS = ['0123', '0231', '0312', '1032', '1203', '1320', '2013', '2130', '2301', '3021', '3102', '3210'].map(
  (turn) => [...turn].map(Number),
);

export const evenPlanes = ([low, high]: Box, cells: number): Planes =>
  SHIFTS.map((shift, c) => [
    low[c],
    ...Array.from({ length: cells - 1 }, (_, k) => low[c] + ((k + 1 + shift) * (high[c] - low[c])) / cells),
    high[c],
  ]);

/** The level at the nodes of a grid. */
export class Lattice {
  readonly values: Float64Array;
  private readonly strides: readonly number[];

  constructor(
    private readonly field: Field,
    readonly planes: Planes,
  ) {
    const [xs, ys, zs] = planes;
    this.strides = [1, xs.length, xs.length * ys.length];
    this.values = new Float64Array(xs.length * ys.length * zs.length);
    let node = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) this.values[node++] = field.at([x, y, z]);
  }

  index(node: number, axis: number): number {
    return Math.floor(node / this.strides[axis]) % this.planes[axis].length;
  }

  point(node: number): Vec3 {
    return [
      this.planes[0][this.index(node, 0)],
      this.planes[1][this.index(node, 1)],
      this.planes[2][this.index(node, 2)],
    ];
  }

  /** The direction out of the grid at a node on its faces; zero at an inner node. */
  outward(node: number): Vec3 {
    const side = (axis: number): number =>
      Number(this.index(node, axis) === this.planes[axis].length - 1) - Number(this.index(node, axis) === 0);
    return [side(0), side(1), side(2)];
  }

  rim(): number[] {
    const [nx, ny, nz] = this.planes.map((list) => list.length);
    const nodes: number[] = [];
    for (let row = 0; row < ny * nz; row++) {
      const isFace = row < ny || row >= ny * (nz - 1) || row % ny === 0 || row % ny === ny - 1;
      for (let i = 0; i < nx; i += isFace ? 1 : nx - 1) nodes.push(row * nx + i);
    }
    return nodes;
  }

  /** Points of bodies and cavities too small to hold a node, found by descending where |level| has a hollow. */
  hiddenPoints(): Vec3[] {
    const { values, strides } = this;
    const hollows: number[] = [];
    values.forEach((value, node) => {
      const sign = value < 0 ? -1 : 1;
      let rises = false;
      for (let axis = 0; axis < 3; axis++) {
        for (let side = -1; side <= 1; side += 2) {
          const rise = sign * (values[node + side * strides[axis]] - value);
          if (!(rise >= 0)) return;
          rises ||= rise > 0;
        }
      }
      if (rises && this.outward(node).every((side) => side === 0)) hollows.push(node);
    });
    hollows.sort((a, b) => Math.abs(values[a]) - Math.abs(values[b]));
    return hollows.slice(0, MOST_HOLLOWS).flatMap((node) => this.descend(node));
  }

  /** A compass search, within the cells around a node, for a point at which the level has the other sign. */
  private descend(node: number): Vec3[] {
    const sign = this.values[node] < 0 ? -1 : 1;
    const diagonal = this.strides[0] + this.strides[1] + this.strides[2];
    const [low, high] = [this.point(node - diagonal), this.point(node + diagonal)];
    const span = subtract(high, low);
    const axes: Vec3[] = [
      [span[0], 0, 0],
      [0, span[1], 0],
      [0, 0, span[2]],
    ];
    let [point, height] = [this.point(node), sign * this.values[node]];
    for (let [share, moves] = [0.25, 0]; share > 1e-6 && moves < 200; moves++) {
      const start = point;
      for (const trial of axes.flatMap((axis) => [addScaled(start, share, axis), addScaled(start, -share, axis)])) {
        const value = trial.every((x, c) => x > low[c] && x < high[c]) ? sign * this.field.at(trial) : Infinity;
        if (value < height) [point, height] = [trial, value];
      }
      // Going on to the bottom puts the point well inside what it has found.
      if (point === start) share /= 2;
    }
    return height < 0 ? [point] : [];
  }

  /** Marching tetrahedra, which always gives a manifold. Its vertices lie on the wall to rounding. */
  skin(): Skin {
    const { values, strides, field } = this;
    const sites: Site[] = [];
    const triangles: Triangle[] = [];
    const siteOfEdge = new Map<number, number>();
    const crossing = (a: number, b: number): number => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      const known = siteOfEdge.get(from * values.length + to);
      if (known !== undefined) return known;
      const start = this.point(from);
      siteOfEdge.set(from * values.length + to, sites.length);
      return (
        sites.push(field.site(field.root(start, subtract(this.point(to), start), 0, values[from], 1, values[to]))) - 1
      );
    };
    const offsets = Array.from({ length: 8 }, (_, corner) =>
      strides.reduce((sum, stride, c) => sum + ((corner >> c) & 1) * stride, 0),
    );
    for (let node = 0; node + offsets[7] < values.length; node++) {
      let inside = 0;
      for (let corner = 0; corner < 8; corner++) if (values[node + offsets[corner]] < 0) inside++;
      if (inside % 8 === 0 || this.outward(node).includes(1)) continue;
      for (const tetrahedron of TETRAHEDRA) {
        const nodes = tetrahedron.map((corner) => node + offsets[corner]);
        const isInside = nodes.map((corner) => values[corner] < 0);
        const count = isInside.filter(Boolean).length;
        if (count % 4 === 0) continue;
        // The lone corner comes first or, with two on each side, the two inside.
        const turn = TURNS.find(([p, q]) =>
          count === 3 ? !isInside[p] : isInside[p] && (count === 1 || isInside[q]),
        )!;
        const [a, b, c, d] = turn.map((k) => nodes[k]);
        if (count === 1) triangles.push([crossing(a, b), crossing(a, c), crossing(a, d)]);
        else if (count === 3) triangles.push([crossing(a, b), crossing(a, d), crossing(a, c)]);
        else
          triangles.push(
            [crossing(a, c), crossing(a, d), crossing(b, d)],
            [crossing(a, c), crossing(b, d), crossing(b, c)],
          );
      }
    }
    return { sites, triangles };
  }
}
