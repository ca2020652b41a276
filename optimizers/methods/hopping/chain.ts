import { accumulate, magnitude } from '../../arrays.ts';
import type { MethodContext } from '../../execution/method.ts';
import { Point } from '../../local/point.ts';
import type { Problem } from '../../optimizer.ts';
import { energyScale, interchangeable } from '../../space.ts';
import { reducedDescent, wholeDescent, type Descent } from './descents.ts';
import type { Group } from './groups.ts';
import { climb, Defects, glide, thaw, twist, type Cure } from './healing.ts';
import { latticePlacement } from './lattices.ts';
import { melt, pick, relocate, spin, swap, type Move } from './moves.ts';
import { Orbits } from './orbits.ts';
import type { PairLaw } from './pair-law.ts';
import { cutPiece } from './piece.ts';

/** In temperatures: how near a descent comes to its minimum, and how far above its ceiling it is never given up. */
const [ROUGHNESS, GRACE] = [0.003, 1.5];
/** An objective lacks a symmetry if this share of its gradient at a symmetric placement does. */
const ASYMMETRY = 0.05;
/** A chain of n orbits begins afresh after (n/FEW_ORBITS)² hops without a gain: with few, a new draw does better. */
const FEW_ORBITS = 24;
/** In temperatures: a chain that has begun k times may hope to gain this over √k, and one this far behind is hopeless. */
const HOPE = 10;
/** A chain's claim to a turn falls by a factor e for every so many temperatures that it is behind the best. */
const LAG = 2;
/** One bad draw says little, so after n turns being behind divides a claim by at most 1 + n/TRIAL. */
const TRIAL = 4;
/** A chain with a source, within this many of the start's temperatures of the best, has so many times the claim. */
const [LEVEL, LEAD] = [1, 4];
/** The share of a symmetric chain's beginnings that are cut from its last placement or the best of all, not random. */
const CUT = 0.7;
/** It rises with the group's order, up to this: the fewer the orbits, the likelier a turn is to find their best. */
const MOST_FAVOUR = 12;
/** Lattices differ in energy about as much as the minima with a symmetry of this order do. */
const LATTICE_ORDER = 6;
/** A draw costs a long descent with no symmetry, so their claim fades after this many without a gain. */
const LATTICE_DRAWS = 12;

/** What the chains of a start share. */
export interface Shared extends MethodContext {
  /** Of Metropolis's test on a move of one site. */
  readonly temperature: number;
  readonly law?: PairLaw;
  /** The lowest minimum so far: its energy and its placement. */
  best: number;
  readonly pattern: Float64Array;
}

/** Where a chain's fresh placements come from. With none it only goes on from the minima that it is given. */
export type Source = Group | 'lattices' | undefined;

function curesFor(problem: Problem): Cure[] {
  const moves: Move[] = problem.sites === 'volume' ? [relocate, melt, melt, spin, spin] : Array(3).fill(relocate);
  if (interchangeable(problem).length > 1) moves.push(swap, swap, swap, swap);
  const cures = [climb, glide, twist, thaw, ...(problem.sites === 'volume' ? [] : [climb, climb])];
  return [
    ...cures,
    ...moves.map(
      (move): Cure =>
        (_, x, random) =>
          move(problem, x, random),
    ),
  ];
}

/** Basin hopping among the placements that have one symmetry, which may be none. */
export class Chain {
  readonly current: Point;
  /** The lowest energy that it has met, and the turns since then. */
  best = Infinity;
  private idle = 0;
  /** The sites cannot have the symmetry, or the objective has it not. */
  private isVoid = false;
  private beginnings = 0;
  private turns = 0;
  /** Beginnings that ended at its lowest energy. Each is a sign that there is no lower. */
  private repeats = 0;
  /** The lowest energy since it last began afresh, and the hops since then. */
  private lately = { best: Infinity, idle: Infinity };
  private orbits?: Orbits;
  private defects?: Defects;
  private readonly trial: Point;
  private readonly cures: readonly Cure[];
  private descent?: Descent;
  /** An orbit moves as one, so its energies are that many times a site's. */
  private readonly temperature: number;
  /** The number of sites that move independently. */
  private readonly freedom: number;

  constructor(
    private readonly shared: Shared,
    readonly source?: Source,
  ) {
    const { problem } = shared;
    [this.current, this.trial] = [new Point(problem), new Point(problem)];
    this.cures = curesFor(problem);
    const order = source === 'lattices' ? LATTICE_ORDER : (source?.maps.length ?? 1);
    this.temperature = shared.temperature * order;
    this.freedom = source === 'lattices' ? LATTICE_DRAWS : problem.count / order;
  }

  /** Its claim to the next turn: infinite before its first, and then less the further behind and the longer idle. */
  get claim(): number {
    if (this.isVoid) return 0;
    if (this.best === Infinity) return this.idle === 0 ? Infinity : 0;
    const { best, temperature } = this.shared;
    const hope = HOPE / Math.sqrt(this.beginnings || 1);
    const behind = (this.best - best) / Math.max(this.temperature, 2 * temperature) - hope;
    const favour = typeof this.source === 'object' ? Math.min(2 + this.source.maps.length, MOST_FAVOUR) : 1;
    const lead = this.source && this.best < best + LEVEL * temperature ? LEAD : 1;
    const standing = Math.max(Math.exp(-Math.max(0, behind) / LAG), 1 / (1 + this.turns / TRIAL));
    return (favour * lead * standing) / ((1 + this.repeats) * (1 + this.idle / this.freedom) ** 2);
  }

  /** Goes on from a minimum found elsewhere. */
  adopt(point: Point): void {
    this.current.copy(point);
    [this.best, this.idle, this.defects] = [point.energy, 0, undefined];
  }

  /** One hop, or a fresh beginning. Tells whether `current` is the chain's lowest yet. */
  async turn(): Promise<boolean> {
    const { current, source } = this;
    this.idle++;
    this.turns++;
    const isSpent = source === 'lattices' || ++this.lately.idle > (this.freedom / FEW_ORBITS) ** 2;
    const gain = 10 * ROUGHNESS * this.shared.temperature;
    if (source && isSpent) {
      if (this.lately.best < this.best + gain) this.repeats++;
      await this.begin(source);
    } else await this.hop();
    if (current.energy < this.lately.best - gain) this.lately = { best: current.energy, idle: 0 };
    if (!(current.energy < this.best - gain)) return false;
    [this.best, this.idle, this.repeats] = [current.energy, 0, 0];
    return true;
  }

  private async begin(source: NonNullable<Source>): Promise<void> {
    const [{ problem, start, best, pattern }, { x }] = [this.shared, this.trial];
    if (source === 'lattices') x.set(latticePlacement(problem, start.random));
    else {
      const parent =
        this.lately.best < best + HOPE * this.temperature && start.random() < 0.5 ? this.current.x : pattern;
      const piece = start.random() < CUT ? cutPiece(problem, source, parent, start.random) : [];
      const orbits = Orbits.draw(problem, source, x, start.random, piece);
      this.isVoid = this.beginnings === 0 && !(orbits && (await this.objectiveKeeps(orbits, x)));
      if (!orbits || this.isVoid) return;
      [this.orbits, this.descent] = [orbits, undefined];
    }
    const ceiling = best + HOPE * this.temperature;
    this.current.x.set(x);
    await this.descend(this.current, ceiling);
    this.beginnings++;
    this.defects = undefined;
    this.lately = { best: this.current.energy, idle: this.current.energy < ceiling ? 0 : Infinity };
  }

  private async objectiveKeeps(orbits: Orbits, x: Float64Array): Promise<boolean> {
    const { energy, gradient } = await this.shared.landscape.at(x);
    const rest = gradient.slice();
    orbits.symmetrise(rest);
    accumulate(rest, -1, gradient);
    return energy < Infinity && magnitude(rest) <= ASYMMETRY * magnitude(gradient);
  }

  private async hop(): Promise<void> {
    const [{ problem, start }, { current, trial, cures }] = [this.shared, this];
    this.defects ??= new Defects(problem, current.x);
    trial.x.set(current.x);
    cures[pick(cures.length, start.random)](this.defects, trial.x, start.random);
    this.orbits?.follow(current.x, trial.x);
    // The test is drawn in advance, so that a hopeless descent can be given up early.
    const ceiling = current.energy - this.temperature * Math.log(1 - start.random());
    await this.descend(trial, ceiling);
    if (!(trial.energy <= ceiling)) return;
    current.copy(trial);
    this.defects = undefined;
  }

  private async descend(point: Point, ceiling: number): Promise<void> {
    const { shared, orbits } = this;
    const { temperature, best, problem, law } = shared;
    this.descent ??= law ? reducedDescent(shared, orbits ?? Orbits.single(problem), law) : wholeDescent(shared, orbits);
    const tolerance = (ROUGHNESS * temperature) / energyScale(problem, best);
    await this.descent(point, { tolerance, ceiling, grace: GRACE * this.temperature });
  }
}
