import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Random } from '../../../core/random.ts';
import { accumulate, inner, rescale } from '../../arrays.ts';

/** The weight that one flight leaves to those before it. */
const MEMORY = 0.99;
/** Flights between two decompositions. */
const RENEWAL = 10;
/** With more coordinates than this, a swarm ends before it has learnt their axes. */
const MOST_COORDINATES = 60;

/**
 * The principal axes of the particles' best placements. They come to lie along the energy's valleys, where a pull that
 * is drawn coordinate by coordinate would throw a particle up the side.
 */
export class Spread {
  private readonly moments?: Float64Array;
  /** Until there are any, the coordinates serve. */
  private axes?: Float64Array[];
  private flights = 0;

  constructor(private readonly size: number) {
    if (size <= MOST_COORDINATES) this.moments = new Float64Array(size * size);
  }

  learn(bests: readonly Float64Array[]): void {
    const { size, moments } = this;
    if (!moments) return;
    const mean = new Float64Array(size);
    for (const best of bests) accumulate(mean, 1 / bests.length, best);
    rescale(moments, MEMORY, moments);
    for (const best of bests) {
      // Directions alone count, or the first wide flights would outweigh all the rest.
      const offset = best.map((value, i) => value - mean[i]);
      const weight = 1 / (inner(offset, offset) || 1);
      for (let i = 0; i < size; i++) {
        for (let k = 0; k < size; k++) moments[i * size + k] += weight * (offset[i] * offset[k]);
      }
    }
    if (++this.flights % RENEWAL !== 0) return;
    const matrix = Matrix.from1DArray(size, size, moments);
    const { eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    this.axes = Array.from({ length: size }, (_, k) => Float64Array.from(eigenvectorMatrix.getColumn(k)));
  }

  /** Adds to `velocity` a random share, up to `strength`, of each component of `way`. */
  pull(velocity: Float64Array, strength: number, way: Float64Array, random: Random): void {
    if (this.axes) for (const axis of this.axes) accumulate(velocity, strength * random() * inner(axis, way), axis);
    else for (let i = 0; i < way.length; i++) velocity[i] += strength * random() * way[i];
  }
}
