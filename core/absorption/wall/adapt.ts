import { InputError } from '../../errors.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { HeapFull } from '../../simd/heap.ts';
import { gigabytes } from '../../solver/cost.ts';
import type { AbsorptionProblem } from '../problem.ts';
import { carryOver } from './density.ts';
import { countNodes, type Shape, shapeOf } from './equation/panels.ts';
import { errorEstimate } from './estimate.ts';
import type { Layout } from './layout/layout.ts';
import { refinements } from './refine.ts';
import { type Measured, type Setting, WallResolution } from './resolution.ts';

const ORDERS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16];
/** The first order is the highest up to 3 at which the wall has no more nodes than this. */
const [FIRST_ORDER, FIRST_NODES] = [3, 3000];
/** While a solve is this small, panels are split at the first order, up to this many times, before the order rises. */
const [SPLITTING_NODES, SPLITTING_ROUNDS] = [2500, 12];
/** Energies that a panel may lack, in tolerances: during those rounds, and afterwards. */
const [ROUGH_ENERGY, FINE_ENERGY] = [30, 0.5];
/** The accuracy of the linear algebra in tolerances, and its limits. */
const [ALGEBRA, FINEST_ALGEBRA, ROUGHEST_ALGEBRA] = [0.02, 1e-13, 1e-4];
/** Two changes show a rate of convergence, and one alone may be small by chance. */
const LEAST_STEPS = 3;
/** So two orders alone never claim less than this relative error: thrice the worst seen at order 2 on real meshes. */
const TWO_ORDERS_ERROR = 3e-3;
/** Where V/A is this many times D/κ, the flux has a thin layer at the rim, and values overshoot as nodes enter it. */
const THIN_LAYER = 10;
/** Refinement ends when this many steps have not halved the worst estimate. */
const PATIENCE = 4;
/** Measured on meshes: the near corrections and the preconditioner, which grow with the order, and all else. */
const [BYTES_A_NODE_AND_ORDER, BYTES_A_NODE] = [900, 5000];

export interface Step extends Measured {
  readonly resolution: WallResolution;
  /** The solution at the targets. */
  readonly fields: Float64Array;
}

export interface Adapted extends Step {
  /** Estimates for the value, and then for each target. */
  readonly errors: readonly number[];
  /** What the tolerance allows each of them. */
  readonly allowed: readonly number[];
}

const bytesOf = (shapes: readonly Shape[], order: number): number =>
  countNodes(shapes, order) * (BYTES_A_NODE + BYTES_A_NODE_AND_ORDER * order);

/** Raises the order on every panel, and splits the worst of them, until the value and the targets settle. */
export class Adaptation {
  private readonly accuracy: number;
  private readonly made: WallResolution[] = [];
  /** One for each order, the latest first. */
  private readonly steps: Step[] = [];

  constructor(
    private readonly setting: Setting,
    private readonly problem: AbsorptionProblem,
    private readonly layout: Layout,
    private readonly targets: readonly Vec3[],
  ) {
    this.accuracy = Math.min(ROUGHEST_ALGEBRA, Math.max(FINEST_ALGEBRA, ALGEBRA * problem.tolerance));
  }

  /** The caller releases the result's resolution. */
  async run(shapes: readonly Shape[]): Promise<Adapted> {
    let result: Adapted | undefined;
    try {
      return (result = await this.converge(shapes));
    } finally {
      for (const resolution of this.made) if (resolution !== result?.resolution) resolution.release();
    }
  }

  private async converge(initial: readonly Shape[]): Promise<Adapted> {
    const { steps, setting, targets } = this;
    const first = ORDERS.findLast((order) => order <= FIRST_ORDER && countNodes(initial, order) <= FIRST_NODES) ?? 1;
    checkMemory(initial, first + 1, setting.memory);
    steps.push(await this.begin(initial, first));
    // On a fine mesh the third order costs most. The flux balance, which exists inside, checks the mean without it.
    const least = first === 1 && setting.moments && targets.length === 0 ? 2 : LEAST_STEPS;
    const worst: number[] = [];
    for (const order of ORDERS.filter((later) => later > first)) {
      const misses = this.misses();
      const unsettled = steps.length < LEAST_STEPS ? [] : targets.filter((_, k) => misses[k + 1] > 1);
      const shapes = this.refined(steps[0], FINE_ENERGY, unsettled);
      if (steps.length > 1 && bytesOf(shapes, order) > setting.memory) break;
      try {
        steps.unshift(await this.solve(shapes, order, steps[0]));
      } catch (error) {
        if (error instanceof HeapFull && steps.length > 1) break;
        throw error;
      }
      worst.unshift(this.misses().reduce((a, b) => Math.max(a, b)));
      if (Number.isNaN(worst[0])) throw new Error('The solver produced NaN.');
      if (steps.length >= least && (worst[0] <= 1 || worst[0] > worst[PATIENCE] / 2)) break;
    }
    return {
      ...steps[0],
      errors: this.errors(),
      allowed: this.scales().map((scale) => this.problem.tolerance * scale),
    };
  }

  private async begin(initial: readonly Shape[], order: number): Promise<Step> {
    let step = await this.solve(initial, order);
    for (let round = 0; round < SPLITTING_ROUNDS; round++) {
      const shapes = this.refined(step, ROUGH_ENERGY, []);
      if (shapes.length === step.resolution.shapes.length || countNodes(shapes, order) > SPLITTING_NODES) break;
      step = await this.solve(shapes, order, step);
    }
    return step;
  }

  private async solve(shapes: readonly Shape[], order: number, coarse?: Step): Promise<Step> {
    this.made.at(-1)?.shrink();
    const resolution = new WallResolution(this.setting, shapes, order, this.accuracy);
    this.made.push(resolution);
    this.problem.onProgress?.(`solving for ${resolution.boundary.nodeSet.count} unknowns on the wall`);
    const measured = await resolution.solve(
      coarse && carryOver(coarse.resolution.boundary, coarse.trace, resolution.boundary),
    );
    const [fields] = await resolution.evaluate(this.targets, [{ trace: measured.trace, drive: 'uniform' }]);
    return { ...measured, resolution, fields };
  }

  private refined({ resolution, trace, energy }: Step, lacking: number, points: readonly Vec3[]): Shape[] {
    const { tolerance } = this.problem;
    const splits = refinements(resolution.boundary, trace, lacking * tolerance * energy, points);
    return resolution.shapes.flatMap(
      (shape) =>
        splits.get(shape)?.map((cell) => ({ ...shapeOf(cell, this.layout.edges, tolerance), parent: shape })) ?? shape,
    );
  }

  /** What the value's error and each target's are relative to. Outside, a target's field is a chance. */
  private scales(): number[] {
    const { value, fields } = this.steps[0];
    const size = Math.abs(value);
    return [size, ...fields.map((field) => (this.setting.moments ? Math.max(size, field) : 1))];
  }

  private errors(): number[] {
    const { trace, imbalance } = this.steps[0];
    const floor = this.layout.doubt + 2 * Math.max(this.accuracy, trace.residual, Math.abs(imbalance));
    const { rates, body } = this.setting;
    const overshoots = rates.some((rate) => rate < Infinity && rate * body.volume > THIN_LAYER * body.area);
    const unconfirmed = this.steps.length === 2 ? Math.max(TWO_ORDERS_ERROR, Math.abs(this.steps[1].imbalance)) : 0;
    return this.scales().map((scale, k) => {
      const history = this.steps.map(({ resolution: { order }, value, fields }) => ({
        order,
        value: k === 0 ? value : fields[k - 1],
      }));
      return Math.max(errorEstimate(history, overshoots), unconfirmed * scale) + floor * scale;
    });
  }

  /** Each estimate over what the tolerance allows. */
  private misses(): number[] {
    const errors = this.errors();
    return this.scales().map((scale, k) => errors[k] / (this.problem.tolerance * scale));
  }
}

function checkMemory(shapes: readonly Shape[], order: number, memory: number): void {
  if (bytesOf(shapes, order) <= memory) return;
  throw new InputError(
    `The wall's ${shapes.length} panels need about ${gigabytes(bytesOf(shapes, order))} for an answer with an error ` +
      `estimate, and ${gigabytes(memory)} may be used. Use a coarser mesh or fewer sites, or raise --max-memory.`,
  );
}
