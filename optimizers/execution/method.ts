import type { Point } from '../local/point.ts';
import { Landscape } from '../local/landscape.ts';
import type { Optimizer, OptimizerEvent, Problem, Start } from '../optimizer.ts';
import { observe } from '../observe.ts';

export interface MethodContext {
  readonly problem: Problem;
  readonly start: Start;
  readonly landscape: Landscape;
  /** Announces a placement if it is the lowest yet. */
  readonly step: (point: Pick<Point, 'x' | 'energy'>) => void;
  readonly minimum: (point: Point) => void;
}

/** Makes an optimiser of a function that does the work and returns why it stopped. */
export function defineMethod(name: string, method: (context: MethodContext) => Promise<string>): Optimizer {
  return {
    name,
    run: (problem, start) =>
      observe<OptimizerEvent>(async (emit, pace) => {
        let lowest = Infinity;
        const stopReason = await method({
          problem,
          start,
          landscape: new Landscape(problem, problem.objective, pace),
          step: ({ x, energy }) => {
            if (energy < lowest) emit({ type: 'step', x: x.slice(), energy: (lowest = energy) });
          },
          minimum: ({ x, energy }) => emit({ type: 'minimum', x: x.slice(), energy }),
        });
        emit({ type: 'stop', stopReason });
      }),
  };
}
