import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../core/errors.ts';
import type { Domain } from '../../../core/geometry/body.ts';
import type { Side } from '../../../core/geometry/side.ts';
import { flatten, type Vec3 } from '../../../core/geometry/vector.ts';
import { inner } from '../../../core/green/surface/local-system.ts';
import type { FullObjective } from '../../../core/objective.ts';
import { Solver } from '../../../core/solver/solver.ts';
import { type FineTable, tabulateFinely } from '../../../core/surrogate/fine-table.ts';
import type { EnergyOptions, Score } from '../../energy.ts';
import type { Discs } from '../../kinetics/absorbers.ts';
import { BREAKDOWN, Kinetics } from '../../kinetics/kinetics.ts';
import { keepTangential } from '../discs.ts';
import { againstRandom, densityByCurvature } from './arrangement.ts';
import { type Checked, checkedEnergy, MOST_SOLVED } from './checked.ts';
import { ManyWindows } from './model.ts';
import { solveShares } from './shares.ts';

/** Above this many windows, those on a smooth wall are the concern of this folder. */
export const FEW_WINDOWS = 100;
/** What a fine table meets, given several hundred windows. */
export const MANY_TOLERANCE = 1e-4;
/** p is about N²/100 in units of V^(−1/3), so each pair must be this much more accurate. */
const [PAIR_SHARE, TIGHTEST] = [1e-2, 1e-11];

/** Hundreds or thousands of discs on a smooth wall. Their full model is a fine table, checked by real solves. */
export class ManyEnergy {
  private readonly solver: Solver;
  private tabulated?: FineTable;
  /** A strict polish begins where a score was just taken. */
  private last?: { key: string; checked: Checked };

  constructor(
    private readonly domain: Domain,
    private readonly side: Side,
    private readonly options: EnergyOptions,
  ) {
    this.solver = new Solver(
      domain,
      side,
      Math.max(TIGHTEST, PAIR_SHARE * Math.min(options.tolerance, MANY_TOLERANCE)),
      options,
      'surface',
    );
  }

  check(count: number): void {
    const { from, minimize } = this.options;
    if (!from && minimize !== 'time') return this.solver.checkMemory([]);
    throw new InputError(
      `${from ? '--from' : '--minimize time'} needs the matrix of all pairs, which is formed for at most ${FEW_WINDOWS} ` +
        `windows on a body other than sphere, not ${count}: leave it out, or use fewer windows.`,
    );
  }

  async table(): Promise<FineTable> {
    return (this.tabulated ??= await tabulateFinely(this.solver));
  }

  /** If `strict`, a linear term makes the table agree with the score at `points`, where that solves for every site. */
  async fullModel(discs: Discs, points: readonly Vec3[], strict: boolean): Promise<FullObjective> {
    const model = new ManyWindows(await this.table(), this.side, discs);
    const [start, tilt] = [flatten(points), new Float64Array(3 * points.length)];
    let offset = 0;
    if (strict && points.length <= MOST_SOLVED) {
      const { energy, gradient } = await this.checked(model, discs, points);
      offset = energy - model.evaluate(start, tilt);
      keepTangential(this.domain, points, tilt);
      tilt.set(gradient.map((slope, i) => slope - tilt[i]));
    }
    return {
      async evaluate(x, gradient) {
        const energy = model.evaluate(x, gradient);
        gradient?.forEach((slope, i) => (gradient[i] = slope + tilt[i]));
        return (
          energy +
          offset +
          inner(
            tilt,
            x.map((value, i) => value - start[i]),
          )
        );
      },
    };
  }

  async score(discs: Discs, points: readonly Vec3[]): Promise<Score> {
    const { domain, side, options } = this;
    const model = new ManyWindows(await this.table(), side, discs);
    const { product, ...figures } = await this.checked(model, discs, points);
    const warnings =
      figures.toleranceMet || points.length <= MOST_SOLVED
        ? []
        : [
            `The energy of more than ${MOST_SOLVED} windows comes from a table, whose error here is about ` +
              `${Math.abs(figures.errorEstimate / figures.energy).toPrecision(1)} of it. No smaller --tol can be met.`,
          ];
    const solved = solveShares(discs.leading, product, Math.min(options.tolerance, MANY_TOLERANCE) / 10);
    if (!solved) return { ...figures, physics: {}, warnings: [...warnings, BREAKDOWN] };
    const random = await againstRandom(domain, discs, solved.conductance, async (x) => {
      await setImmediate(options.signal?.throwIfAborted());
      return (vector) => model.field(x, vector).potential;
    });
    const arrangement = { ...densityByCurvature(domain, points), ...random };
    return {
      ...figures,
      warnings,
      physics: { ...new Kinetics(domain, side, discs, options).uniform(solved), arrangement },
    };
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private async checked(model: ManyWindows, discs: Discs, points: readonly Vec3[]): Promise<Checked> {
    const key = flatten(points).join();
    if (this.last?.key !== key)
      this.last = { key, checked: await checkedEnergy(this.solver, model, discs, points, this.options.tolerance) };
    return this.last.checked;
  }
}
