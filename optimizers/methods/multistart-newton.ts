import { defineMethod } from '../execution/method.ts';
import { minimise } from '../local/minimise.ts';

/** One start of trust-region Newton. The executor supplies the many starts. */
export const multistartNewton = defineMethod('multistart-newton', async ({ start, landscape, step, minimum }) => {
  const point = await landscape.at(start.x);
  step(point);
  const { isLocalMinimum } = await minimise(landscape, point, step);
  if (!isLocalMinimum) return 'stalled';
  minimum(point);
  return 'converged';
});
