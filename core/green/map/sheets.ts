import type { Domain } from '../../geometry/body.ts';
import { isRing } from '../../geometry/rings.ts';
import type { Tile } from '../../geometry/tile.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { gaussRule, legendre } from '../../legendre.ts';
import { shapeTiles } from '../../solver/tiling.ts';

/** Gauss nodes on one tile of the wall: `columns` in v for each of `rows` in u. A ring about an axis has one column. */
export interface Grid {
  readonly tile: Tile;
  readonly rows: number;
  readonly columns: number;
}

/** A function on a grid, as a Legendre series. */
export interface Sheet extends Grid {
  readonly series: Float64Array;
  /** The size of its last two degrees, in u and in v. */
  readonly tails: readonly [number, number];
}

/** A function's values at many points. */
export type WallFunction = (points: Vec3[]) => number[] | Promise<number[]>;

const [CURVE_ORDER, LEAST_ORDER, MAX_ORDER] = [14, 8, 20];
const MAX_SPLITS = 8;

/** Grids for a function that is cheap to sample. */
export const fullGrids = (domain: Domain): Grid[] =>
  shapeTiles(domain).map((tile) =>
    isRing(domain, tile) ? { tile, rows: CURVE_ORDER, columns: 1 } : { tile, rows: MAX_ORDER, columns: MAX_ORDER },
  );

/** The smallest grid on which the sheet's function would have tails below `goal`. Curves are cheap, and stay whole. */
export function trimmed({ tile, rows, columns, series }: Sheet, goal: number): Grid {
  if (columns === 1) return { tile, rows, columns };
  const terms = (degree: (at: number) => number): number =>
    series.reduce((most, term, at) => (Math.abs(term) > goal ? Math.max(most, degree(at) + 3) : most), LEAST_ORDER);
  return {
    tile,
    rows: Math.min(
      rows,
      terms((at) => Math.floor(at / columns)),
    ),
    columns: Math.min(
      columns,
      terms((at) => at % columns),
    ),
  };
}

async function interpolate({ tile, rows, columns }: Grid, f: WallFunction): Promise<Sheet> {
  const [inU, inV] = [gaussRule(rows), gaussRule(columns)];
  const series = new Float64Array(rows * columns);
  const values = await f([...inU.nodes].flatMap((u) => [...inV.nodes].map((v) => tile.point(u, v))));
  for (let i = 0; i < rows; i++) {
    for (let l = 0; l < columns; l++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += inV.analysis[l * columns + j] * values[i * columns + j];
      for (let k = 0; k < rows; k++) series[k * columns + l] += inU.analysis[k * rows + i] * sum;
    }
  }
  const tail = (last: (at: number) => boolean): number =>
    Math.max(0, ...series.filter((_, at) => last(at)).map(Math.abs));
  const tails = [
    tail((at) => at >= (rows - 2) * columns),
    columns === 1 ? 0 : tail((at) => at % columns >= columns - 2),
  ] as const;
  return { tile, rows, columns, series, tails };
}

export const roughness = ({ tails }: Sheet): number => Math.max(...tails);

/** The same grid on each half of a sheet, cut across its rougher direction. */
export const halves = ({ tile, rows, columns, tails }: Sheet): Grid[] =>
  tile.split(tails[0] > tails[1] ? 0 : 1).map((half) => ({ tile: half, rows, columns }));

/** Interpolates f, halving each tile until its series' tails are below `goal`. */
export async function resolve(
  grids: readonly Grid[],
  f: WallFunction,
  goal: number,
  splits = MAX_SPLITS,
): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  for (const grid of grids) {
    const sheet = await interpolate(grid, f);
    if (splits === 0 || roughness(sheet) <= goal) sheets.push(sheet);
    else sheets.push(...(await resolve(halves(sheet), f, goal, splits - 1)));
  }
  return sheets;
}

const [basisU, basisV] = [new Float64Array(3 * MAX_ORDER), new Float64Array(3 * MAX_ORDER)];

export function valueAt({ rows, columns, series }: Sheet, u: number, v: number): number {
  legendre(rows, u, basisU);
  legendre(columns, v, basisV);
  let sum = 0;
  for (let k = 0; k < rows; k++) {
    let row = 0;
    for (let l = 0; l < columns; l++) row += series[k * columns + l] * basisV[l];
    sum += row * basisU[k];
  }
  return sum;
}

export interface Place {
  readonly sheet: Sheet;
  readonly u: number;
  readonly v: number;
}

const GRID = Array.from({ length: 17 }, (_, i) => i / 8 - 1);

/**
 * Where sign·f is least: the best grid point of each sheet, improved by a compass search. A gain below `noise` does
 * not count, which keeps an extremum on a mirror plane or a pole exactly there.
 */
export function extremum(sheets: readonly Sheet[], sign: 1 | -1, noise: number): Place {
  const height = ({ sheet, u, v }: Place): number => sign * valueAt(sheet, u, v);
  const lowest = (places: readonly Place[]): Place =>
    places.reduce((best, place) => (height(place) < height(best) ? place : best));
  const clamp = (t: number): number => Math.max(-1, Math.min(1, t));
  const best = lowest(
    sheets.map((sheet) => {
      let place = lowest(GRID.flatMap((u) => GRID.map((v) => ({ sheet, u, v }))));
      for (let step = 1 / 16; step > 1e-7;) {
        const { u, v } = place;
        const next = lowest([
          place,
          ...[-step, 0, step].flatMap((du) =>
            [-step, 0, step].map((dv) => ({ sheet, u: clamp(u + du), v: clamp(v + dv) })),
          ),
        ]);
        if (next === place) step /= 2;
        place = next;
      }
      return place;
    }),
  );
  const [u, v] = [best.u, best.v].map((t) => (Math.abs(t) > 0.98 ? Math.sign(t) : t));
  return height({ ...best, u, v }) <= height(best) + noise ? { ...best, u, v } : best;
}
