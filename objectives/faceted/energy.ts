import { InputError } from '../../core/errors.ts';
import type { Domain } from '../../core/geometry/body.ts';
import type { Side } from '../../core/geometry/side.ts';
import { toPoints } from '../../core/geometry/vector.ts';
import { facetedDomain, Facets } from '../../core/green/faceted/facets.ts';
import { type ResponseTable, tabulateResponse } from '../../core/green/faceted/table.ts';
import { averagingWarning, facetWarnings } from '../../core/green/faceted/warnings.ts';
import type { FullObjective } from '../../core/objective.ts';
import { createQueue } from '../../core/parallel/serial.ts';
import { allowedError } from '../../core/solver/convergence.ts';
import { Solver } from '../../core/solver/solver.ts';
import type { Energy, EnergyOptions, Score } from '../energy.ts';
import { discsOf } from '../kinetics/absorbers.ts';
import { Kinetics } from '../kinetics/kinetics.ts';
import { checkKinetics, checkReleaseGap } from '../kinetics/release.ts';
import { checkSeparation, classesOf } from '../radii.ts';
import { weightedEnergy } from '../reciprocity.ts';
import { greenTraits } from '../traits.ts';
import { checkCover, checkDiscs } from '../windows/discs.ts';
import { FacetedWindows } from './solved.ts';
import type { FacetedSurrogate } from './surrogate.ts';

/** A time takes a solve for each site, and the table must be several times finer than their spacing. */
const MAX_SITES = 100;
/** The table's clusters for up to so many sites. A sweep shares a table within each class. */
const [FEW_SITES, FEW_CLUSTERS, MANY_CLUSTERS] = [24, 1000, 2000];
/** The error of a table's minima, which is mostly that of its wider footprints. */
const TABLE_ERROR = 1e-2;

/** Absorbing discs on a wall that has edges or creases, and so no curvature to read. */
class FacetedEnergy implements Energy {
  readonly sites = 'surface';
  private readonly inTurn = createQueue();
  private readonly solver: Solver;
  private readonly tables = new Map<number, ResponseTable>();
  private solved?: FacetedWindows;
  private surveyed?: Facets;

  constructor(
    readonly name: string,
    private readonly domain: Domain,
    private readonly side: Side,
    private readonly options: EnergyOptions & { readonly radii: readonly number[] },
  ) {
    this.solver = new Solver(domain, side, options.tolerance, options, 'footprints');
  }

  checkCount(count: number): void {
    checkCover(this.domain, count, this.options.radii);
    classesOf(this.options, count);
    if (count > MAX_SITES)
      throw new InputError(`${this.name} takes at most ${MAX_SITES} traps on a body other than sphere, not ${count}.`);
    this.solver.checkMemory([]);
  }

  surrogate(count: number, minimize = this.options.minimize): Promise<FacetedSurrogate> {
    return this.inTurn(async () => {
      const [{ domain, side }, options] = [this, { ...this.options, minimize }];
      const discs = discsOf(side, options, count);
      const size = count <= FEW_SITES ? FEW_CLUSTERS : MANY_CLUSTERS;
      const from = side === 'interior' ? options.from : undefined;
      const table = this.tables.get(size) ?? (await tabulateResponse(this.solver, this.facets, size, from));
      this.tables.set(size, table);
      const traits = greenTraits(domain, options, count, new Kinetics(domain, side, discs, options));
      const evaluationWork = count * (200 + (traits.time ? count : 0));
      return { kind: 'faceted', clearance: 0, accuracy: TABLE_ERROR, evaluationWork, discs, table, ...traits };
    });
  }

  fullModel(start: Float64Array, strict = false): Promise<FullObjective> {
    return this.inTurn(async () => {
      const { points } = checkDiscs(this.domain, toPoints(start));
      const { evaluate } = await this.windows(points.length).fullModel(points, strict);
      return { evaluate: (x, gradient) => this.inTurn(() => evaluate(x, gradient)) };
    });
  }

  score(x: Float64Array): Promise<Score> {
    return this.inTurn(async () => {
      const [{ domain, options }, count] = [this, x.length / 3];
      this.checkCount(count);
      const solved = this.windows(count);
      const { radii, weights } = solved.kinetics.absorbers;
      const { points, warnings } = checkDiscs(domain, toPoints(x));
      warnings.push(...checkSeparation(domain, points, radii));
      if (options.from) warnings.push(...checkReleaseGap(options.from, points, radii));
      const { windows, field, coupling, errors, averaging, toleranceMet } = await solved.resolve(points);
      const sites = windows.map(({ own }, j) => ({
        name: `site ${j + 1}`,
        point: points[j],
        radius: radii[j],
        footprint: own,
      }));
      warnings.push(...facetWarnings(this.facets, sites));
      const gradient = new Float64Array(x.length);
      const energy = weightedEnergy(weights, field, gradient);
      if (toleranceMet && errors[0] > allowedError(domain, options.tolerance, energy)) {
        // 1/K holds p/N².
        const share = (averaging * (solved.kinetics.flux(coupling)?.conductance ?? NaN)) / count ** 2;
        const quantity = this.side === 'interior' ? 'mean time' : 'capacitance';
        const effect = ` It may change the ${quantity} by about ${Number((100 * share).toPrecision(2))}%; solve does not average.`;
        warnings.push(averagingWarning(errors[0]) + (share > 0 ? effect : ''));
      }
      return solved.kinetics.complete(
        { energy, gradient, errorEstimate: errors[0], toleranceMet, warnings },
        coupling,
        errors[1],
      );
    });
  }

  close(): Promise<void> {
    return this.inTurn(() => this.solver.close());
  }

  private get facets(): Facets {
    return (this.surveyed ??= new Facets(this.domain, this.side));
  }

  private windows(count: number): FacetedWindows {
    const { solver, facets, side, options } = this;
    if (this.solved?.kinetics.absorbers.radii.length !== count)
      this.solved = new FacetedWindows(solver, facets, discsOf(side, options, count), options);
    return this.solved;
  }
}

export function facetedEnergy(name: 'escape' | 'receptors', whole: Domain, given: EnergyOptions): Energy {
  const [side, { radii }] = [name === 'escape' ? ('interior' as const) : ('exterior' as const), given];
  if (!radii) throw new InputError(`The ${name} energy depends on the size of the discs: give --radius.`);
  const domain = facetedDomain(whole, side);
  return new FacetedEnergy(name, domain, side, { ...checkKinetics(domain, side, given), radii });
}
