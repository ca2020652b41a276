import type { MethodContext } from '../../execution/method.ts';
import { Landscape } from '../../local/landscape.ts';
import { Lbfgs } from '../../local/lbfgs.ts';
import { Point } from '../../local/point.ts';
import { accumulate, magnitude } from '../../arrays.ts';
import { interchangeable } from '../../space.ts';
import { TRIVIAL, type Group } from './groups.ts';
import { climb, Defects, glide, thaw, twist, type Cure } from './healing.ts';
import { latticePlacement } from './lattices.ts';
import { pick, relocate, scatter, shake, spin, swap, type Move } from './moves.ts';
import { Orbits } from './orbits.ts';

/** In temperatures: how near a descent comes to its minimum, and how far above its ceiling it is never given up. */
const [ROUGHNESS, GRACE] = [0.003, 1.5];
/** An objective lacks a symmetry if this share of its gradient at a symmetric placement does. */
const ASYMMETRY = 0.05;
/** A chain of n orbits begins afresh after (n/FEW_ORBITS)² hops without a gain: with few, a new draw does better. */
const FEW_ORBITS = 16;
/** A chain that has begun k times is expected to gain this many temperatures, over k. */
const HOPE = 10;

/** What the chains of a start share. */
export interface Shared extends MethodContext {
  /** Of Metropolis's test on a move of one site. */
  readonly temperature: number;
}

/** Basin hopping among the placements that have one symmetry, which may be none. */
export class Chain {
  readonly current: Point;
  /** The lowest energy that it has met, and the turns since then. */
  best = Infinity;
  idle = 0;
  /** The sites cannot have the symmetry, or the objective has it not. */
  isVoid = false;
  private readonly trial: Point;
  private readonly moves: readonly Cure[];
  private readonly landscape: Landscape;
  private readonly lbfgs: Lbfgs;
  private beginnings = 0;
  private orbits?: Orbits;
  private defects?: Defects;
  /** The lowest energy since it last began afresh, and the hops since then. */
  private lately = { best: Infinity, idle: Infinity };

  constructor(
    private readonly shared: Shared,
    readonly group: Group = TRIVIAL,
  ) {
    const { problem, landscape } = shared;
    [this.current, this.trial] = [new Point(problem), new Point(problem)];
    // With only the symmetric part of the gradient, a descent keeps the symmetry.
    const evaluate = (x: Float64Array, gradient?: Float64Array): number => {
      const energy = problem.objective.evaluate(x, gradient);
      if (gradient) this.orbits?.symmetrise(gradient);
      return energy;
    };
    this.landscape = new Landscape(problem, { evaluate }, landscape.pace);
    this.lbfgs = new Lbfgs(this.landscape);
    const others: Move[] = [relocate, relocate, relocate];
    if (problem.sites === 'volume') others.push(shake, shake, spin);
    if (interchangeable(problem).length > 1) others.push(swap, swap, swap, swap);
    const blind =
      (move: Move): Cure =>
      (_, x, random) =>
        move(problem, x, random);
    this.moves = [climb, climb, climb, glide, twist, thaw, ...others.map(blind)];
  }

  /** The number of sites that move independently. */
  get freedom(): number {
    return this.shared.problem.count / this.group.maps.length;
  }

  /** How low it may yet come. The larger the group, the more its minima differ, and the less its first ones say. */
  get hope(): number {
    return this.best - (HOPE * this.temperature) / Math.max(1, this.beginnings);
  }

  /** An orbit moves as one, so its energies are that many times a site's. */
  private get temperature(): number {
    return this.shared.temperature * this.group.maps.length;
  }

  /** Goes on from a minimum found elsewhere. */
  adopt(point: Point): void {
    this.current.copy(point);
    this.defects = undefined;
    this.lately = { best: point.energy, idle: 0 };
    [this.best, this.idle] = [point.energy, 0];
  }

  /** One hop, or a fresh beginning. Tells whether `current` is the chain's lowest yet. */
  async turn(): Promise<boolean> {
    const { current, lately } = this;
    this.idle++;
    if (++lately.idle > (this.freedom / FEW_ORBITS) ** 2) await this.begin();
    else await this.hop();
    const gain = 10 * ROUGHNESS * this.shared.temperature;
    if (current.energy < this.lately.best - gain) this.lately = { best: current.energy, idle: 0 };
    if (!(current.energy < this.best - gain)) return false;
    [this.best, this.idle] = [current.energy, 0];
    return true;
  }

  private async begin(): Promise<void> {
    const [{ problem, start }, { current, group }] = [this.shared, this];
    const { x } = this.trial;
    if (group !== TRIVIAL) {
      const orbits = Orbits.draw(problem, group, x, start.random);
      this.isVoid = this.best === Infinity && !(orbits && (await this.objectiveKeeps(orbits, x)));
      if (!orbits || this.isVoid) return;
      this.orbits = orbits;
    } else if (start.random() < 0.5) x.set(latticePlacement(problem, start.random));
    else scatter(problem, x, start.random);
    this.beginnings++;
    this.lately = { best: Infinity, idle: Infinity };
    this.defects = undefined;
    await this.descend(await this.landscape.at(x, current), Infinity);
  }

  private async objectiveKeeps(orbits: Orbits, x: Float64Array): Promise<boolean> {
    const { energy, gradient } = await this.shared.landscape.at(x);
    const rest = gradient.slice();
    orbits.symmetrise(rest);
    accumulate(rest, -1, gradient);
    return energy < Infinity && magnitude(rest) <= ASYMMETRY * magnitude(gradient);
  }

  private async hop(): Promise<void> {
    const [{ problem, start }, { current, trial, moves }] = [this.shared, this];
    this.defects ??= new Defects(problem, current.x);
    trial.x.set(current.x);
    moves[pick(moves.length, start.random)](this.defects, trial.x, start.random);
    this.orbits?.follow(current.x, trial.x);
    // The test is drawn in advance, so that a hopeless descent can be given up early.
    const ceiling = current.energy - this.temperature * Math.log(1 - start.random());
    await this.descend(await this.landscape.at(trial.x, trial), ceiling);
    if (!(trial.energy <= ceiling)) return;
    current.copy(trial);
    this.defects = undefined;
  }

  private async descend(point: Point, ceiling: number): Promise<void> {
    const { temperature, step } = this.shared;
    const tolerance = (ROUGHNESS * temperature) / this.landscape.scale(point);
    await this.lbfgs.descend(point, { tolerance, ceiling, grace: GRACE * this.temperature, onStep: step });
  }
}
