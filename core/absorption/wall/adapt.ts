import { InputError } from '../../errors.ts';
import type { Vec3 } from '../../geometry/vector.ts';
import { type Comparison, converge } from '../../solver/convergence.ts';
import { gigabytes } from '../../solver/cost.ts';
import type { AbsorptionProblem } from '../problem.ts';
import { countNodes, type Shape, shapeOf } from './equation/panels.ts';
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
/** No change is believed to be below this part of the one before it. */
const LEAST_RATIO = 0.1;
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
  readonly toleranceMet: boolean;
}

interface Discretisation {
  readonly shapes: readonly Shape[];
  readonly order: number;
}

const bytesOf = ({ shapes, order }: Discretisation): number =>
  countNodes(shapes, order) * (BYTES_A_NODE + BYTES_A_NODE_AND_ORDER * order);

/**
 * Raises the order on every panel, and splits the worst of them, until the value and the targets settle. The caller
 * releases the resolution.
 */
export async function adapt(
  setting: Setting,
  { tolerance, onProgress }: AbsorptionProblem,
  { edges, doubt }: Layout,
  initial: readonly Shape[],
  targets: readonly Vec3[],
): Promise<Adapted> {
  const accuracy = Math.min(ROUGHEST_ALGEBRA, Math.max(FINEST_ALGEBRA, ALGEBRA * tolerance));
  const made: WallResolution[] = [];
  const steps: Step[] = [];
  // Outside, a target's field is the chance of escape, whose scale is 1.
  const scaleAt = ({ value, fields }: Step, k: number): number => (setting.moments ? Math.max(value, fields[k]) : 1);

  const solve = async ({ shapes, order }: Discretisation): Promise<Step> => {
    made.at(-1)?.shrink();
    const resolution = new WallResolution(setting, shapes, order, accuracy);
    made.push(resolution);
    onProgress?.(`solving for ${resolution.boundary.nodeSet.count} unknowns on the wall`);
    const measured = await resolution.solve();
    const [fields] = await resolution.evaluate(targets, [{ trace: measured.trace, driven: true }]);
    return { ...measured, resolution, fields };
  };
  const refined = ({ resolution, trace, energy }: Step, lacking: number, points: readonly Vec3[]): Shape[] => {
    const splits = refinements(resolution.boundary, trace, lacking * tolerance * energy, points);
    return resolution.shapes.flatMap(
      (shape) => splits.get(shape)?.map((cell) => shapeOf(cell, edges, tolerance)) ?? shape,
    );
  };
  const measure = async (discretisation: Discretisation): Promise<Step> => {
    let step = await solve(discretisation);
    for (let round = 0; steps.length === 0 && round < SPLITTING_ROUNDS; round++) {
      const [shapes, { order }] = [refined(step, ROUGH_ENERGY, []), discretisation];
      if (shapes.length === step.resolution.shapes.length || countNodes(shapes, order) > SPLITTING_NODES) break;
      step = await solve({ shapes, order });
    }
    steps.unshift(step);
    return step;
  };
  function* discretisations(): Generator<Discretisation> {
    const first = ORDERS.findLast((order) => order <= FIRST_ORDER && countNodes(initial, order) <= FIRST_NODES) ?? 1;
    checkMemory({ shapes: initial, order: first + 1 }, setting.memory);
    yield { shapes: initial, order: first };
    for (const order of ORDERS.filter((later) => later > first)) {
      const [fine, coarse] = steps;
      const unsettled = targets.filter(
        (_, k) => coarse && Math.abs(fine.fields[k] - coarse.fields[k]) > 2 * tolerance * scaleAt(fine, k),
      );
      yield { shapes: refined(fine, FINE_ENERGY, unsettled), order };
    }
  }
  const compare = (fine: Step, coarse: Step): Comparison[] => {
    const floor = doubt + Math.max(accuracy, fine.trace.residual);
    const comparison = (change: number, scale: number): Comparison => ({
      change: Math.abs(change),
      floor: floor * scale,
      allowed: tolerance * scale,
      leastRatio: LEAST_RATIO,
    });
    return [
      comparison(fine.value - coarse.value, Math.abs(fine.value)),
      ...targets.map((_, k) => comparison(fine.fields[k] - coarse.fields[k], scaleAt(fine, k))),
    ];
  };

  let kept: WallResolution | undefined;
  try {
    const { value, errors, toleranceMet } = await converge(discretisations(), {
      measure,
      compare,
      affordable: (discretisation) => bytesOf(discretisation) <= setting.memory,
      least: () => 3,
    });
    kept = value.resolution;
    return { ...value, errors, toleranceMet };
  } finally {
    for (const resolution of made) if (resolution !== kept) resolution.release();
  }
}

function checkMemory(second: Discretisation, memory: number): void {
  if (bytesOf(second) <= memory) return;
  throw new InputError(
    `The wall's ${second.shapes.length} panels need about ${gigabytes(bytesOf(second))} for an answer with an error ` +
      `estimate, and ${gigabytes(memory)} may be used. Use a coarser mesh or fewer sites, or raise --max-memory.`,
  );
}
