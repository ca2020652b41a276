import { add, addScaled, cross, distance, dot, pointAt, scale, subtract } from '../../../core/geometry/vector.ts';
import { toPoints, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Random } from '../../../core/random.ts';
import type { Space } from '../../optimizer.ts';
import { moveInBody, turn } from '../../space.ts';
import { ORIGIN } from './groups.ts';
import { normalVector, pick } from './moves.ts';

/** One more than the first shell of the triangular lattice, and of the close-packed ones. */
const NEIGHBOURS = { surface: 7, volume: 13 };

/** Where a placement departs from its own lattice, whichever that is. */
export class Defects {
  readonly sites: readonly Vec3[];
  /** For each site, the nearest others, nearest first. */
  readonly neighbours: readonly number[][];
  /** Running sums of how far each site's surroundings are from the usual ones. */
  private readonly sums: readonly number[];

  constructor(
    readonly space: Space,
    x: Float64Array,
  ) {
    const sites = (this.sites = toPoints(x));
    const size = Math.min(NEIGHBOURS[space.sites], sites.length - 1);
    this.neighbours = sites.map((_, j) => nearest(x, j, size));
    // Distances over their mean, since the density may vary across the body.
    const shells = this.neighbours.map((near, j) => {
      const distances = near.map((k) => distance(sites[j], sites[k]));
      const mean = distances.reduce((a, b) => a + b) / size;
      return distances.map((value) => value / mean);
    });
    const usual = shells[0].map((_, k) => Float64Array.from(shells, (shell) => shell[k]).sort()[sites.length >> 1]);
    let sum = 0;
    this.sums = shells.map(
      (shell) => (sum += shell.reduce((total, value, k) => total + (value - usual[k]) ** 2, 1e-9)),
    );
  }

  /** A site, the more likely the more disordered. */
  draw(random: Random): number {
    const wanted = random() * this.sums[this.sums.length - 1];
    return this.sums.findIndex((sum) => sum >= wanted);
  }

  /** The distance between neighbours around a site. */
  gap(j: number): number {
    return distance(this.sites[j], this.sites[this.neighbours[j][2]]);
  }

  /** The emptiest of a few places beside a site. */
  hole(j: number, random: Random): Vec3 {
    const { sites, neighbours, space } = this;
    const places = Array.from({ length: 12 }, () =>
      moveInBody(space, sites[j], scale(this.direction(j, random), 0.65 * this.gap(j))),
    );
    const rooms = places.map((place) => Math.min(...[j, ...neighbours[j]].map((k) => distance(place, sites[k]))));
    return places[rooms.indexOf(Math.max(...rooms))];
  }

  /** An axis about which the sites around one can turn. */
  axis(j: number, random: Random): Vec3 {
    return this.space.sites === 'surface' ? this.space.body.nearest(this.sites[j]).normal : unit(normalVector(random));
  }

  /** A random direction in which a site can move. */
  direction(j: number, random: Random): Vec3 {
    return unit(cross(this.axis(j, random), normalVector(random)));
  }
}

function nearest(x: Float64Array, j: number, size: number): number[] {
  const [found, squares] = [Array<number>(size).fill(j), new Float64Array(size).fill(Infinity)];
  for (let k = 0; 3 * k < x.length; k++) {
    const squared =
      (x[3 * k] - x[3 * j]) ** 2 + (x[3 * k + 1] - x[3 * j + 1]) ** 2 + (x[3 * k + 2] - x[3 * j + 2]) ** 2;
    if (k === j || squared >= squares[size - 1]) continue;
    let at = size - 1;
    for (; at > 0 && squares[at - 1] > squared; at--) [squares[at], found[at]] = [squares[at - 1], found[at - 1]];
    [squares[at], found[at]] = [squared, k];
  }
  return found;
}

/** Changes, in place, the placement whose defects are given. */
export type Cure = (defects: Defects, x: Float64Array, random: Random) => void;

/** Moves each site by the vector, if any, that a field gives at its offset from a point. */
function displace({ space, sites }: Defects, x: Float64Array, middle: Vec3, field: (arm: Vec3) => Vec3 | false): void {
  sites.forEach((site, j) => {
    const move = field(subtract(site, middle));
    if (move) x.set(moveInBody(space, site, move), 3 * j);
  });
}

/** Takes a site from one defect to a hole at another, so that dislocations climb. */
export const climb: Cure = (defects, x, random) =>
  x.set(defects.hole(defects.draw(random), random), 3 * defects.draw(random));

/** Shears the lattice along a row that leaves a defect, so that a dislocation glides. */
export const glide: Cure = (defects, x, random) => {
  const j = defects.draw(random);
  const [site, gap] = [defects.sites[j], defects.gap(j)];
  const row = unit(subtract(defects.sites[defects.neighbours[j][pick(5, random)]], site));
  const across = scale(unit(cross(row, defects.axis(j, random))), random() < 0.5 ? 1 : -1);
  const [reach, slip] = [gap * (1.5 + 3 * random()), gap * (random() < 0.5 ? 1.1 : -1.1)];
  const middle = addScaled(addScaled(site, 0.43 * gap, across), reach / 2, row);
  displace(defects, x, middle, (arm) => {
    const share = 1 - dot(arm, arm) / reach ** 2;
    return share > 0 && scale(row, slip * share * Math.sign(dot(arm, across)));
  });
};

/** Turns the grain at a defect as a whole. */
export const twist: Cure = (defects, x, random) => {
  const j = defects.draw(random);
  const { sites, neighbours } = defects;
  const middle = scale(add(sites[j], sites[neighbours[j][pick(5, random)]]), 0.5);
  const [axis, reach] = [defects.axis(j, random), defects.gap(j) * (1.5 + 2 * random())];
  const angle = 2 * Math.PI * random();
  displace(defects, x, middle, (arm) => dot(arm, arm) < reach ** 2 && subtract(turn(arm, ORIGIN, axis, angle), arm));
};

/** Jolts the sites around a defect. */
export const thaw: Cure = (defects, x, random) => {
  const j = defects.draw(random);
  const gap = defects.gap(j);
  const reach = gap * (1.2 + 1.5 * random());
  displace(defects, x, pointAt(x, j), (arm) => dot(arm, arm) < reach ** 2 && scale(normalVector(random), 0.5 * gap));
};
