import type { Random } from '../random.ts';

const STEP = 2 ** -31;

/** Uniform directions from the generator xoshiro128+, inlined because the innermost loop draws from it. */
export class Directions {
  private readonly state = new Int32Array(4);

  seed(random: Random): void {
    for (let k = 0; k < 4; k++) this.state[k] = random() * 2 ** 32;
  }

  /** Writes a unit vector to ray[3..6), by Marsaglia's method. */
  draw(ray: Float64Array): void {
    let p: number, q: number, square: number;
    do {
      p = (this.next() + 0.5) * STEP;
      q = (this.next() + 0.5) * STEP;
      square = p * p + q * q;
    } while (square >= 1);
    const across = 2 * Math.sqrt(1 - square);
    ray[3] = p * across;
    ray[4] = q * across;
    ray[5] = 1 - 2 * square;
  }

  /** Writes to ray[3..6) a unit vector that is uniform among those with this cosine to the unit vector (x, y, z). */
  drawAbout(ray: Float64Array, x: number, y: number, z: number, cosine: number): void {
    let along: number;
    do {
      this.draw(ray);
      along = ray[3] * x + ray[4] * y + ray[5] * z;
    } while (along * along > 0.99);
    const across = Math.sqrt(Math.max(0, 1 - cosine * cosine) / (1 - along * along));
    const lift = cosine - across * along;
    ray[3] = across * ray[3] + lift * x;
    ray[4] = across * ray[4] + lift * y;
    ray[5] = across * ray[5] + lift * z;
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    return (1 + this.next() * STEP) / 2;
  }

  private next(): number {
    const { state } = this;
    const result = (state[0] + state[3]) | 0;
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return result;
  }
}
