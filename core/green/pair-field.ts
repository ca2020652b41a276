import { arenaOf, heap } from '../simd/heap.ts';
import type { SiteField } from './regular-part.ts';

/** The field that each of `count` sites feels from the others, for one of the SIMD pair kernels. */
export class PairField {
  private readonly stride: number;
  private readonly sites: Float64Array;
  private readonly sums: Float64Array;
  private readonly field: SiteField;

  /** @param length The kernel works in units of this. */
  constructor(
    private readonly kernel: 'addCoulombPairs' | 'addBallPairs',
    private readonly count: number,
    private readonly length = 1,
  ) {
    const arena = arenaOf(this);
    this.stride = count + (count % 2);
    [this.sites, this.sums] = [arena.floats(4 * this.stride), arena.floats(4 * this.stride)];
    this.field = { potential: new Float64Array(count), gradient: new Float64Array(3 * count) };
  }

  /** The result is valid until the next call. */
  at(x: Float64Array, weights: Float64Array): SiteField {
    const { count, stride, sites, sums, field } = this;
    const inverse = 1 / this.length;
    for (let j = 0; j < count; j++) {
      for (let c = 0; c < 3; c++) sites[c * stride + j] = inverse * x[3 * j + c];
      sites[3 * stride + j] = weights[j];
    }
    sums.fill(0);
    heap().kernels[this.kernel](sums.byteOffset, sites.byteOffset, stride, count);
    const unit = inverse / (4 * Math.PI);
    for (let j = 0; j < count; j++) {
      field.potential[j] = unit * sums[j];
      for (let c = 0; c < 3; c++) field.gradient[3 * j + c] = unit * inverse * sums[(c + 1) * stride + j];
    }
    return field;
  }
}
