import { from, type Observable, type ObservableInput } from 'rxjs';
import { describeThrown, InputError } from '../../core/errors.ts';
import type { Objective } from '../../core/objective.ts';
import { Point } from '../local/point.ts';
import { Landscape } from '../local/landscape.ts';
import type { Optimizer, OptimizerDefinition, OptimizerEvent, Problem } from '../optimizer.ts';
import { Halt } from './meter.ts';
import { observe, type Pace } from '../observe.ts';

/**
 * A user's optimiser behind the common interface. Its faults become `InputError`s that name `source`. Its claims
 * of a minimum are passed on as steps, so that the polish checks them.
 */
export function adoptOptimizer(definition: OptimizerDefinition, name: string, source: string): Optimizer {
  const fault = (what: string, cause?: unknown): InputError =>
    new InputError(`The optimiser ${source} ${what}. Mend it and run again; docs/plugins.md has the interface.`, {
      cause,
    });
  return {
    name,
    run: (problem, start) =>
      observe<OptimizerEvent>(async (emit, pace, signal) => {
        const objective = forgiving(problem, pace, () =>
          fault(`asked for the energy of something other than ${3 * problem.count} finite numbers (NaN?)`),
        );
        let stopReason = 'finished';
        let answered = false;
        const pass = (event: Partial<OptimizerEvent> | undefined): void => {
          if (event?.type === 'stop') return void (stopReason = String(event.stopReason ?? stopReason));
          const { x, energy } = (event ?? {}) as { x?: ArrayLike<number>; energy?: number };
          if (!isPlacement(x, problem.count))
            throw fault(`gave an event whose x is not ${3 * problem.count} finite numbers (NaN?)`);
          if (typeof energy !== 'number' || !(energy > -Infinity))
            throw fault(`gave the energy ${describeThrown(energy)}`);
          answered = true;
          // The optimiser was given the energy of the nearest feasible placement, so that is what it has found.
          const found = Float64Array.from(x);
          if (!problem.feasible.isLimited || problem.feasible.restore(found, new Float64Array(found.length))) {
            emit({ type: 'step', x: found, energy });
          }
        };
        try {
          await drain(definition.run({ ...problem, objective }, start), pass, pace, signal);
        } catch (error) {
          if (error instanceof Halt || error instanceof InputError) throw error;
          throw fault(`threw "${describeThrown(error)}"`, error);
        }
        if (!answered) throw fault("ended without a placement: it must yield { type: 'step', x, energy }");
        emit({ type: 'stop', stopReason });
      }),
  };
}

function isPlacement(x: ArrayLike<number> | undefined, count: number): x is ArrayLike<number> {
  return x?.length === 3 * count && Array.prototype.every.call(x, Number.isFinite);
}

async function drain<T>(
  events: ObservableInput<T>,
  pass: (event: T) => void,
  pace: Pace,
  signal: AbortSignal,
): Promise<void> {
  if (Symbol.iterator in Object(events) || Symbol.asyncIterator in Object(events)) {
    for await (const event of events as AsyncIterable<T>) {
      pass(event);
      await pace();
    }
    return;
  }
  const stream: Observable<T> = from(events);
  await new Promise<void>((complete, error) => {
    const next = (event: T): void => {
      try {
        pass(event);
      } catch (fault) {
        error(fault);
      }
    };
    const subscription = stream.subscribe({ next, error, complete });
    signal.addEventListener('abort', () => subscription.unsubscribe());
  });
}

/** Evaluates at the nearest feasible placement and projects the gradient, so that a plain method serves the wall too. */
function forgiving(problem: Problem, pace: Pace, fault: () => InputError): Objective {
  const landscape = new Landscape(problem, problem.objective, pace);
  const point = new Point(problem);
  return {
    ...problem.objective,
    evaluate(x, gradient) {
      if (!isPlacement(x, problem.count)) throw fault();
      point.x.set(x);
      if (!landscape.retract(point)) return problem.objective.evaluate(point.x) + Infinity;
      const energy = problem.objective.evaluate(point.x, gradient && point.gradient);
      if (gradient && energy < Infinity) {
        landscape.constrain(point);
        point.gradient.forEach((value, i) => (gradient[i] = value));
      }
      return energy;
    },
  };
}
