import { distance, type Vec3 } from '../../geometry/vector.ts';
import { MAX_DEGREE } from './expansions.ts';
import { degreeProduct } from './harmonics.ts';
import type { Ball } from './scattering.ts';

/** Where balls touch, the coefficients fall more slowly than any geometric series, but faster than this one at first. */
const SLOWEST_RATIO = 0.99;
/** A symmetric setting can make three degrees in a row vanish, so the tail is judged from the last four. */
const JUDGED_DEGREES = 4;
/** The first guess ignores how weak a close neighbour's images are, so it goes no higher. */
const MOST_AT_FIRST = 12;
/** The ratios are pessimistic, so a degree grows by no more than this factor before its tail is looked at again. */
const GROWTH = 1.5;

/** The images of a neighbour gather at a point of the ball, this far from the centre in radii. */
function limitRatio(ball: Ball, other: Ball): number {
  const gap = distance(ball.centre, other.centre);
  const s = Math.max(1, (gap ** 2 + ball.radius ** 2 - other.radius ** 2) / (2 * ball.radius * gap));
  return 1 / (s + Math.sqrt(s * s - 1));
}

/** Chooses each ball's degree from the decay of its coefficients, so that only close balls pay for high degrees. */
export class Degrees {
  current: readonly number[];
  /** By how much each ball's coefficients fall from degree to degree, at the least. */
  private readonly ratios: number[];
  /** Radius over the distance to the nearest target. */
  private readonly exposures: number[];

  constructor(
    private readonly balls: readonly Ball[],
    depths: readonly number[],
    targets: readonly Vec3[],
    accuracy: number,
  ) {
    this.ratios = balls.map((ball, j) => {
      const ratios = balls.map((other) => (other === ball ? ball.radius / depths[j] : limitRatio(ball, other)));
      return Math.min(SLOWEST_RATIO, Math.max(...ratios));
    });
    this.exposures = balls.map(({ centre, radius }) =>
      targets.reduce((most, target) => Math.max(most, Math.min(1, radius / distance(target, centre))), 0),
    );
    this.current = this.ratios.map((ratio) =>
      Math.max(2, Math.min(MOST_AT_FIRST, Math.ceil(Math.log(accuracy) / (2 * Math.log(ratio))))),
    );
  }

  /**
   * Raises the degrees whose tails are too large, and says whether it did.
   * @param incident Each ball's coefficients, of a field of size 1 and the given charge.
   * @returns The estimated error in that field that the degrees before the call leave.
   */
  raise(incident: readonly Float64Array[], charge: number, accuracy: number): { raised: boolean; error: number } {
    let [raised, error] = [false, 0];
    this.current = this.current.map((degree, j) => {
      const tail = (kept: number): number => this.tail(j, incident[j], charge, degree, kept);
      error += tail(degree);
      const most = Math.min(MAX_DEGREE, Math.ceil(GROWTH * degree) + 2);
      let next = degree;
      while (next < most && tail(next) > accuracy / this.balls.length) next++;
      raised ||= next > degree;
      return next;
    });
    return { raised, error };
  }

  /** The degrees above `kept` add their energy to the charge, and their size at a target to the field there. */
  private tail(j: number, incident: Float64Array, charge: number, degree: number, kept: number): number {
    const [ratio, exposure] = [this.ratios[j], this.exposures[j]];
    let next = 0;
    for (let n = Math.max(1, degree + 1 - JUDGED_DEGREES); n <= degree; n++) {
      next = Math.max(next, Math.sqrt(degreeProduct(incident, incident, n)) * ratio ** (kept + 1 - n));
    }
    const energy = (4 * Math.PI * this.balls[j].radius * next ** 2) / (Math.abs(charge) * (1 - ratio ** 2));
    return energy + (next * exposure ** (kept + 2)) / (1 - ratio * exposure);
  }
}
