import { accumulateInner, inner, longestMove, rescale } from '../arrays.ts';
import { Point } from './point.ts';
import { type Landscape } from './landscape.ts';
import { Springs } from './springs.ts';

export interface DescentOptions {
  /** Stop when a step promises less than this, relative to the energy's scale. */
  readonly tolerance: number;
  /** Give up once the energy is unlikely to end below this. */
  readonly ceiling?: number;
  /** Within this of the ceiling it is never given up. Default: a small share of one site's energy. */
  readonly grace?: number;
  readonly onStep?: (point: Point) => void;
}

export type DescentEnd = 'converged' | 'stalled' | 'abandoned' | 'iteration-limit';

const MEMORY = 10;
/** A descent is abandoned when this many times the gain of its last `WINDOW` steps would not reach the ceiling. */
const OUTLOOK = 4;
const WINDOW = 6;
/** Within this share of one site's energy it is never abandoned: sliding shells gain slowly for a long time. */
const GRACE = 0.003;

/** Above this many sites the springs cost little beside an evaluation. In the volume they only slow a descent. */
const SPRUNG_SITES = 100;
/** Negative curvature lengthens the step that the gradient alone would give to at most this many spacings. */
const BOLDEST = 100;

const slot = (pair: number): number => pair % (MEMORY + 1);

/** Limited-memory BFGS with a backtracking line search. An instance keeps its arrays between descents. */
export class Lbfgs {
  private readonly moves: Float64Array[];
  private readonly changes: Float64Array[];
  private readonly products = new Float64Array(MEMORY + 1);
  private readonly weights = new Float64Array(MEMORY + 1);
  private readonly recent = new Float64Array(WINDOW);
  private readonly direction: Float64Array;
  private readonly trial: Point;
  private readonly springs?: Springs;
  /** Pairs stored since the last reset. They fill a ring with one slot to spare. */
  private pairs = 0;
  /** The inverse of the curvature met last. */
  private compliance = 0;

  constructor(private readonly landscape: Landscape) {
    const array = (): Float64Array => new Float64Array(landscape.size);
    this.moves = Array.from({ length: MEMORY + 1 }, array);
    this.changes = Array.from({ length: MEMORY + 1 }, array);
    this.direction = array();
    this.trial = new Point(landscape.space);
    const { sites, count } = landscape.space;
    if (sites === 'surface' && count > SPRUNG_SITES) this.springs = new Springs(landscape.size);
  }

  /** Moves `point` downhill, in place. */
  async descend(point: Point, { tolerance, ceiling = Infinity, grace, onStep }: DescentOptions): Promise<DescentEnd> {
    const { landscape, direction, trial, recent } = this;
    if (point.energy === Infinity) return 'abandoned';
    this.pairs = 0;
    this.compliance = (0.15 * landscape.spacing) / longestMove(point.gradient);
    recent.fill(Infinity);
    for (let iteration = 0, calm = 0; iteration < 1000 + 5 * landscape.size; iteration++) {
      if (this.compliance === Infinity) return 'converged';
      this.springs?.follow(point.x, iteration === 0);
      this.aim(point);
      const slope = inner(direction, point.gradient);
      const negligible = -slope <= tolerance * landscape.scale(point);
      calm = negligible ? calm + 1 : 0;
      if (calm === 3) return 'converged';

      let share = Math.min(1, (0.4 * landscape.spacing) / longestMove(direction));
      let found = false;
      for (let tries = 0; tries < (negligible ? 2 : 20) && slope < 0 && !found; tries++) {
        await landscape.move(trial, point, share, direction);
        const gain = trial.energy - point.energy;
        found = gain < 1e-4 * share * slope;
        // The minimum of the parabola through both ends.
        if (!found) share *= Math.max(0.1, Math.min(0.5, (-slope * share) / (2 * (gain - slope * share))));
      }
      if (!found) {
        if (negligible) return 'converged';
        if (this.pairs === 0) return 'stalled';
        this.pairs = 0;
        continue;
      }
      this.learn(point, trial);
      point.copy(trial);
      onStep?.(point);
      const outlook = point.energy - OUTLOOK * (recent[iteration % WINDOW] - point.energy);
      if (outlook > ceiling + (grace ?? (GRACE * landscape.scale(point)) / landscape.space.count)) return 'abandoned';
      recent[iteration % WINDOW] = point.energy;
    }
    return 'iteration-limit';
  }

  /** The two-loop recursion. */
  private aim(point: Point): void {
    const { direction, moves, changes, products, weights, pairs } = this;
    const oldest = Math.max(0, pairs - MEMORY);
    rescale(direction, -1, point.gradient);
    // Each pass also takes the product that the next one needs.
    let product = inner(direction, moves[slot(pairs + MEMORY)]);
    for (let pair = pairs - 1; pair >= oldest; pair--) {
      const k = slot(pair);
      weights[k] = product / products[k];
      product = accumulateInner(direction, -weights[k], changes[k], pair > oldest ? moves[slot(pair - 1)] : changes[k]);
    }
    if (this.springs) product = inner(this.soften(point, direction), changes[slot(oldest)]);
    rescale(direction, this.compliance, direction);
    product *= this.compliance;
    for (let pair = oldest; pair < pairs; pair++) {
      const k = slot(pair);
      product = accumulateInner(direction, weights[k] - product / products[k], moves[k], changes[slot(pair + 1)]);
    }
    point.project(direction);
  }

  /** Overwrites v with the springs' response to it, within the constraints. */
  private soften(point: Point, v: Float64Array): Float64Array {
    this.springs?.solve(v);
    point.projectOnConstraints(v);
    return v;
  }

  private learn(from: Point, to: Point): void {
    const k = slot(this.pairs);
    const move = this.moves[k];
    const change = this.changes[k];
    for (let i = 0; i < move.length; i++) {
      move[i] = to.x[i] - from.x[i];
      change[i] = to.gradient[i] - from.gradient[i];
    }
    to.projectOnConstraints(move);
    to.projectOnConstraints(change);
    const product = inner(move, change);
    const squared = inner(change, change);
    if (product > 1e-8 * Math.sqrt(squared * inner(move, move))) {
      this.products[k] = product;
      // The direction's array is free until the next step.
      if (this.springs) this.direction.set(change);
      this.compliance = product / (this.springs ? inner(change, this.soften(to, this.direction)) : squared);
      this.pairs++;
    } else {
      // Negative curvature teaches BFGS nothing, but it does call for a longer step.
      this.compliance = Math.min(3 * this.compliance, (BOLDEST * this.landscape.spacing) / longestMove(to.gradient));
    }
  }
}
