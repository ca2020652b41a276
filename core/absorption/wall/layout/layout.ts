import { InputError } from '../../../errors.ts';
import type { Domain } from '../../../geometry/body.ts';
import { type Part, partNamesOf } from '../../../geometry/part.ts';
import { unfoldTiles } from '../../../geometry/tile.ts';
import { type Feature, shapeTiles } from '../../../solver/tiling.ts';
import { quote } from '../../../text/quote.ts';
import type { AbsorptionProblem } from '../../problem.ts';
import { carve } from './carve.ts';
import { type Cell, REFLECTING } from './cell.ts';
import { gradeSeams, gradeToward } from './grading.ts';
import { SingularEdges } from './singular.ts';
import { ballCells, ballFeatures, openWindow, type Site } from './sites.ts';

/** Cells whose edges include every rim. */
export interface Cut {
  readonly cells: readonly Cell[];
  /** The part of the absorbing area that could not be told from the rest. */
  readonly doubt: number;
}

export interface Layout extends Cut {
  readonly edges: SingularEdges;
}

/** A tile may be this many times as long as a window's radius, before the window is cut from it. */
const WINDOW_RATIO = 2.5;
/** A cell may be this many times as long as it is far from a ball's images, or from smaller cells on a rim. */
const [BALL_RATIO, RIM_RATIO] = [2.5, 3.5];

/** The whole wall, with the absorbing part marked. This much is the same for every placement of the sites. */
export function cutPart(domain: Domain, { absorb, radii, tolerance, side }: AbsorptionProblem): Cut {
  const whole = unfoldTiles(shapeTiles(domain), domain.surface.symmetry).map((tile) => ({
    tile,
    absorber: REFLECTING,
  }));
  const cells = gradeSeams(whole, domain.surface.smooth);
  if (!absorb) return { cells, doubt: 0 };
  const { inside, outside, doubt } = select(cells, absorb.part, tolerance);
  if (inside.length === 0) {
    throw new InputError(
      `--absorb: ${quote(absorb.part.text)} holds none of the ${side === 'exterior' ? 'outer ' : ''}wall, which ` +
        `spans ${['x', 'y', 'z'].map((name, c) => `${name} from ${spanOf(domain, c)}`).join(', ')}. Name another part.`,
    );
  }
  return { cells: [...outside, ...inside.map((cell) => ({ ...cell, absorber: radii.length }))], doubt };
}

const spanOf = ({ bounds }: Domain, axis: number): string =>
  bounds.map((corner) => Number(corner[axis].toPrecision(4))).join(' to ');

function select(cells: Cell[], part: Part, tolerance: number): ReturnType<typeof carve> {
  if (part.kind === 'condition') return carve(cells, part.condition, tolerance);
  const named = ({ tile }: Cell): boolean => partNamesOf(tile).includes(part.name);
  return { inside: cells.filter(named), outside: cells.filter((cell) => !named(cell)), doubt: 0 };
}

/** Adds the sites, and grades the cells toward them, toward the rims and toward any further `sources`. */
export function layOut(
  domain: Domain,
  problem: AbsorptionProblem,
  part: Cut,
  sites: readonly Site[],
  sources: readonly Feature[],
): Layout {
  let { cells, doubt } = part;
  if (problem.sites === 'windows') {
    const features = sites.map(({ centre, radius }) => ({ point: centre, depth: radius }));
    cells = gradeToward(cells, features, WINDOW_RATIO);
    sites.forEach((site, k) => {
      const opened = openWindow(cells, site, k, problem.tolerance);
      [cells, doubt] = [opened.cells, Math.max(doubt, opened.doubt)];
    });
  }
  const edges = new SingularEdges(cells, domain.surface.smooth, problem.side);
  const balls = problem.sites === 'balls' ? sites : [];
  cells = gradeToward(cells, edges.features, RIM_RATIO);
  cells = gradeToward(
    [...cells, ...balls.flatMap(ballCells)],
    [...ballFeatures(domain, balls), ...sources],
    BALL_RATIO,
  );
  return { cells, doubt, edges };
}
