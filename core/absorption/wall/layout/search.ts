/** A function on the square [−1, 1]². */
export type Field = (u: number, v: number) => number;

/** Samples a side of the grid on which a field is surveyed. */
const GRID = 5;
const STEP = 2 / (GRID - 1);
/** A descent ends at this step, so a dip narrower than this part of a tile goes unseen. */
const FINEST_STEP = 1e-6;
/** Ends a descent that creeps along a curved valley. */
const MAX_MOVES = 200;
/** 2⁻⁴⁴ of an interval is close to the rounding of a point on it. */
const BISECTIONS = 44;

export interface Survey {
  readonly values: readonly number[];
  /** The largest second differences along u and along v. A smooth field dips an eighth of them between samples. */
  readonly bends: readonly [number, number];
}

const placeOf = (index: number): [number, number] => [Math.floor(index / GRID) * STEP - 1, (index % GRID) * STEP - 1];

export function survey(field: Field): Survey {
  const values = Array.from({ length: GRID * GRID }, (_, index) => field(...placeOf(index)));
  const bends: [number, number] = [0, 0];
  for (let i = 1; i < GRID - 1; i++) {
    for (let j = 0; j < GRID; j++) {
      const [a, b] = [i * GRID + j, j * GRID + i];
      bends[0] = Math.max(bends[0], Math.abs(values[a - GRID] - 2 * values[a] + values[a + GRID]));
      bends[1] = Math.max(bends[1], Math.abs(values[b - 1] - 2 * values[b] + values[b + 1]));
    }
  }
  return { values, bends };
}

/** The least value that a compass search finds from (u, v). It needs no smoothness, and stops once below `enough`. */
export function descend(field: Field, u: number, v: number, enough = -Infinity): number {
  let least = field(u, v);
  for (let step = STEP / 2, moves = 0; step > FINEST_STEP && least >= enough && moves < MAX_MOVES; moves++) {
    const before = least;
    for (const [a, b] of [
      [u - step, v],
      [u + step, v],
      [u, v - step],
      [u, v + step],
    ]) {
      const value = Math.max(Math.abs(a), Math.abs(b)) <= 1 ? field(a, b) : Infinity;
      if (value < least) [least, u, v] = [value, a, b];
    }
    if (least === before) step /= 2;
  }
  return least;
}

/** Whether sign × field falls below zero anywhere, be it between the samples. */
export function dips(field: Field, sign: number, { values, bends }: Survey = survey(field)): boolean {
  if (values.some((value) => sign * value < 0)) return true;
  return values.some((value, index) => {
    if (sign * value >= bends[0] + bends[1]) return false;
    const column = index % GRID;
    const around = [index - GRID, index + GRID, column > 0 ? index - 1 : -1, column < GRID - 1 ? index + 1 : -1];
    if (around.some((other) => sign * values[other] < sign * value)) return false;
    return descend((u, v) => sign * field(u, v), ...placeOf(index), 0) < 0;
  });
}

/** Where f changes sign between two points at which its signs differ. It may jump there. */
export function bisect(f: (t: number) => number, from: number, to: number): number {
  const negative = f(from) < 0;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (from + to) / 2;
    if (f(middle) < 0 === negative) from = middle;
    else to = middle;
  }
  return (from + to) / 2;
}

/** Where a function with a single dip is least. */
export function lowest(f: (t: number) => number, from: number, to: number): number {
  for (let step = 0; step < BISECTIONS; step++) {
    const third = (to - from) / 3;
    if (f(from + third) < f(to - third)) to -= third;
    else from += third;
  }
  return (from + to) / 2;
}
