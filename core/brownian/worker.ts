import { workerData } from 'piscina';
import { openBody, type BodyData } from '../geometry/domain.ts';
import { createRandom } from '../random.ts';
import type { Course } from './geometry/course.ts';
import { emptyTally, Walker, type Tally } from './walk.ts';

export interface Batch {
  readonly seed: number;
  readonly index: number;
  readonly paths: number;
}

const { body, course } = workerData as { body: BodyData; course: Course };
const walker = new Walker(openBody(body), course);

export default function walkBatch({ seed, index, paths }: Batch): Tally {
  const random = createRandom(seed, 'paths', index);
  const tally = emptyTally(course);
  while (tally.paths < paths) walker.walk(random, tally);
  return tally;
}
