import { InputError } from '../../../errors.ts';
import { expand, gaussNodes } from '../../../geometry/expansion.ts';
import { extentOf } from '../../../geometry/extent.ts';
import type { Tile } from '../../../geometry/tile.ts';
import type { Cell } from './cell.ts';
import { type Comparison, TileLevel } from './cut.ts';

/** Comparisons joined by `and` and `or`. A parsed condition is one. */
export type Clause =
  ({ readonly kind: 'comparison' } & Comparison) | { readonly kind: 'and' | 'or'; readonly terms: readonly Clause[] };

export interface Carving {
  readonly inside: Cell[];
  readonly outside: Cell[];
  /** The area of the cells that were given whole to one side although a rim crosses them, over the area inside. */
  readonly doubt: number;
}

/** A rim may be moved by this many tolerances times its tile's size, within limits set by rounding and by slivers. */
const [INSET, LEAST_INSET, MOST_INSET] = [5e-3, 1e-9, 1e-5];
/** Around a kink or a crossing of a rim, splitting ends at tiles of this many tolerances times the area inside. */
const KINK_AREA = 0.1;
/** Halvings after which a tile is as small as rounding allows. */
const MAX_ROUNDS = 50;
/** More splits than this leave more cells than a solve could take. */
const MAX_SPLITS = 20_000;

interface Open extends Cell {
  /** Comparisons whose rim is already an edge of the tile. */
  readonly settled: ReadonlyMap<Comparison, boolean>;
}

/** The clause's truth on a tile or, if that varies, a comparison on which it depends. */
function decide(clause: Clause, judge: (comparison: Comparison) => boolean | undefined): boolean | Comparison {
  if (clause.kind === 'comparison') return judge(clause) ?? clause;
  let outcome: boolean | Comparison = clause.kind === 'and';
  for (const term of clause.terms) {
    const verdict = decide(term, judge);
    if (verdict === (clause.kind === 'or')) return verdict;
    if (typeof outcome === 'boolean') outcome = verdict;
  }
  return outcome;
}

function roughArea(tile: Tile): number {
  const [, , , ...areaVector] = gaussNodes(expand(tile, 2), 2, 1);
  return Math.hypot(...areaVector);
}

/** Cuts cells along the rim of a clause, so that it holds on all of each or on none of it. */
export function carve(cells: readonly Cell[], clause: Clause, tolerance: number): Carving {
  const inset = Math.min(MOST_INSET, Math.max(LEAST_INSET, INSET * tolerance));
  const [inside, outside]: Cell[][] = [[], []];
  let open: Open[] = cells.map((cell) => ({ ...cell, settled: new Map() }));
  let [area, doubtful, splits] = [0, 0, 0];
  for (let round = 0; open.length > 0; round++) {
    const smallest = round < MAX_ROUNDS ? KINK_AREA * tolerance * area : Infinity;
    open = open.flatMap(({ settled, ...cell }): Open[] => {
      const { tile, absorber } = cell;
      const levels = new Map<Comparison, TileLevel>();
      let verdict = decide(clause, (comparison) => {
        if (settled.has(comparison)) return settled.get(comparison);
        const level = new TileLevel(tile, comparison, inset);
        levels.set(comparison, level);
        return level.verdict();
      });
      if (typeof verdict !== 'boolean') {
        const [comparison, level, { size, centre }] = [verdict, levels.get(verdict) as TileLevel, extentOf(tile)];
        const pieces = level.cut()?.map(({ tile: piece, holds }) => ({
          tile: piece,
          absorber,
          scale: cell.scale ?? size,
          settled: new Map(settled).set(comparison, holds),
        }));
        if (pieces) return pieces;
        if (size ** 2 > smallest) {
          if (++splits > MAX_SPLITS) throw tooIntricate();
          return level.split().map((half) => ({ tile: half, absorber, settled }));
        }
        doubtful += roughArea(tile);
        verdict = decide(clause, (other) => settled.get(other) ?? other.level(centre) < 0) === true;
      }
      (verdict ? inside : outside).push(cell);
      if (verdict) area += roughArea(tile);
      return [];
    });
  }
  return { inside, outside, doubt: area > 0 ? doubtful / area : 0 };
}

const tooIntricate = (): InputError =>
  new InputError(
    `The rim of the absorbing part is too intricate: it was not resolved by ${MAX_SPLITS} splits of the wall's ` +
      'patches. Use a condition with fewer or wider pieces.',
  );
