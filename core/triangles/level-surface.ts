import type { TriangleMesh } from '../geometry/body.ts';
import type { Vec3 } from '../geometry/vector.ts';
import { crossing, type Level } from './clip.ts';

/** Increasing coordinates of a grid's planes along x, y and z. */
export type Grid = readonly [readonly number[], readonly number[], readonly number[]];

/** Enough to place a crossing to a pixel, even where the level jumps. */
export const HALVINGS = 5;

/** Kuhn's six tetrahedra of a cube, all positively oriented. Bits 0, 1 and 2 of a corner are its steps in x, y and z. */
// prettier-ignore
const TETRAHEDRA = [[0, 1, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 5, 1, 7], [0, 3, 2, 7], [0, 6, 4, 7]];

/** The twelve orders of a tetrahedron's corners that keep its orientation. */
const TURNS = '0123 0231 0312 1032 1203 1320 2013 2130 2301 3021 3102 3210'
  .split(' ')
  .map((turn) => [...turn].map(Number));

/** The surface where the level is 0, by marching tetrahedra. Its triangles face the side where the level is positive. */
export function levelSurface(level: Level, [xs, ys, zs]: Grid): TriangleMesh {
  const [row, sheet] = [xs.length, xs.length * ys.length];
  const node = (at: number): Vec3 => [xs[at % row], ys[Math.floor((at % sheet) / row)], zs[Math.floor(at / sheet)]];
  const levels = Float64Array.from({ length: sheet * zs.length }, (_, at) => level(node(at)));
  const steps = Array.from({ length: 8 }, (_, bits) => (bits & 1) + ((bits >> 1) & 1) * row + (bits >> 2) * sheet);
  const [points, faces]: number[][] = [[], []];
  const made = new Map<number, number>();
  const vertex = (inside: number, outside: number): number => {
    const key = inside * levels.length + outside;
    if (!made.has(key)) {
      const point = crossing(level, node(inside), node(outside), levels[inside], levels[outside], HALVINGS);
      made.set(key, points.push(...point) / 3 - 1);
    }
    return made.get(key)!;
  };
  const march = (corners: number[]): void => {
    const count = corners.filter((at) => levels[at] <= 0).length;
    if (count === 0 || count === 4) return;
    const turn = TURNS.find((order) => order.every((k, place) => levels[corners[k]] <= 0 === place < count))!;
    const [a, b, c, d] = turn.map((k) => corners[k]);
    if (count === 1) faces.push(vertex(a, b), vertex(a, c), vertex(a, d));
    else if (count === 3) faces.push(vertex(a, d), vertex(b, d), vertex(c, d));
    else faces.push(vertex(a, c), vertex(a, d), vertex(b, d), vertex(a, c), vertex(b, d), vertex(b, c));
  };
  for (let at = 0; at < levels.length - sheet; at++) {
    if (at % row === row - 1 || at % sheet >= sheet - row) continue;
    let inside = 0;
    for (let corner = 0; corner < 8; corner++) if (levels[at + steps[corner]] <= 0) inside++;
    if (inside % 8 > 0) for (const corners of TETRAHEDRA) march(corners.map((corner) => at + steps[corner]));
  }
  return { vertices: Float64Array.from(points), triangles: Uint32Array.from(faces) };
}
