import { arenaOf, heap } from './heap.ts';

/** Cells for each doubling of s, as the kernel reads them from its bits. Powers of s are then good to 1e-9. */
const CELLS = 64;

/** Σ φ(s) over pairs of sites, where s is their distance squared, from a table of cubics. */
export class PairTable {
  /** The arrays x y z of the sites, and of the gradient that `add` has summed, each `stride` numbers after the last. */
  readonly sites: Float64Array;
  readonly pulls: Float64Array;
  readonly stride: number;
  private readonly cubics: Float64Array;
  private readonly least: number;

  /** φ is the integral of `slope`, but linear below half the range. No pair may lie further apart than its top. */
  constructor(slope: (s: number) => number, [low, high]: readonly [number, number], count: number) {
    const arena = arenaOf(this);
    this.stride = count + 1;
    [this.sites, this.pulls] = [0, 1].map(() => arena.floats(3 * this.stride));
    this.least = 2 ** Math.floor(Math.log2(low / 2));
    const cells = CELLS * Math.ceil(Math.log2(high / this.least) + 0.01);
    this.cubics = arena.floats(4 * cells);
    for (let cell = cells - 1, value = 0; cell >= 0; cell--) {
      const width = (this.least * 2 ** Math.floor(cell / CELLS)) / CELLS;
      const [a, middle, end] = [0, 0.5, 1].map((place) => slope(width * (CELLS + (cell % CELLS) + place)));
      const [b, c] = cell ? [(4 * middle - 3 * a - end) / 2, (2 * (a + end - 2 * middle)) / 3] : [0, 0];
      this.cubics.set([(value -= width * (a + b + c)), a, b / width, c / width ** 2], 4 * cell);
    }
  }

  /** The weight times Σ φ between site j and the sites [from, to). Its gradient is added to `pulls`. */
  add(j: number, from: number, to: number, weight: number): number {
    const { pulls, sites, stride, cubics, least } = this;
    return heap().kernels.addTablePairs(
      pulls.byteOffset,
      sites.byteOffset,
      stride,
      cubics.byteOffset,
      least,
      j,
      from,
      to,
      weight,
    );
  }

  place(j: number, site: ArrayLike<number>): void {
    for (let c = 0; c < 3; c++) this.sites[c * this.stride + j] = site[c];
  }

  /** Σ φ over all pairs of the first `count` sites. */
  sum(count: number): number {
    let sum = 0;
    for (let j = 1; j < count; j++) sum += this.add(j, 0, j, 1);
    return sum;
  }
}
