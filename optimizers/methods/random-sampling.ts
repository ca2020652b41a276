import { defineMethod } from '../execution/method.ts';
import { randomPlacement } from '../space.ts';

const SAMPLES = 200;

/** The best of so many random placements: what any method must beat, and a measure of what the polish does alone. */
export const randomSampling = defineMethod('random', async ({ problem, start, landscape, step }) => {
  for (let sample = 0; sample < SAMPLES; sample++) {
    const x = sample === 0 ? start.x : randomPlacement(problem, start.random);
    step({ x, energy: problem.objective.evaluate(x) });
    await landscape.pace();
  }
  return 'finished';
});
