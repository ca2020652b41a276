import { add, addScaled, AXES, distance, norm, pointAt, scale, subtract } from '../../../core/geometry/vector.ts';
import { unit, type Vec3 } from '../../../core/geometry/vector.ts';
import type { Random } from '../../../core/random.ts';
import { along, combine, COORDINATE_AXES, type Axes } from '../../../core/triangles/axes.ts';
import type { Space } from '../../optimizer.ts';
import { interchangeable, randomSite, spacing } from '../../space.ts';
import { imageOf, ORIGIN, type Group } from './groups.ts';

/** The images of a point under a group. */
interface Images {
  readonly point: Vec3;
  /** One for each distinct image, the identity first. */
  readonly maps: readonly Axes[];
  /** The mean of the maps that keep the point: it projects on the directions in which the point may move. */
  readonly freedom: Axes;
}

interface Orbit extends Omit<Images, 'point'> {
  /** The site at each image. */
  readonly sites: readonly number[];
  /** It lies on an axis. */
  readonly isSpecial: boolean;
}

/** A new orbit is the furthest from the others of so many drawn. */
const DRAWS = 6;
/** A given place is taken if its images are this many spacings from all others. */
const SEAM = 0.6;
/** Choices of sites on the axes that are tried before a group is taken not to suit the number of sites. */
const CHOICES = 40;
/** Along an axis the wall is sought in steps of this many spacings. */
const STRIDE = 0.25;

function imagesOf({ body }: Space, group: Group, point: Vec3): Images {
  const [maps, images, keeping]: [Axes[], Vec3[], Axes[]] = [[], [], []];
  const isAt = (a: Vec3, b: Vec3): boolean => distance(a, b) < 1e-9 * body.length;
  for (const map of group.maps) {
    const image = imageOf(map, body.centre, point);
    if (isAt(image, point)) keeping.push(map);
    if (images.some((other) => isAt(other, image))) continue;
    images.push(image);
    maps.push(map);
  }
  const mean = (c: number): Vec3 => scale(keeping.map((map) => map[c]).reduce(add), 1 / keeping.length);
  return { point, maps, freedom: [mean(0), mean(1), mean(2)] };
}

/** One direction of each kind along the group's axes of rotation. */
function raysOf({ maps }: Group): Vec3[] {
  const rays: Vec3[] = [];
  for (const map of maps.slice(1)) {
    // R + Rᵀ − (tr R − 1)·I is a multiple of aaᵀ, where a is the axis of the rotation R.
    const trace = map[0][0] + map[1][1] + map[2][2];
    const [axis] = AXES.map((e) => addScaled(add(combine(map, e), along(map, e)), 1 - trace, e))
      .map(unit)
      .filter((a) => distance(combine(map, a), a) < 1e-9);
    for (const ray of axis ? [axis, scale(axis, -1)] : []) {
      if (!maps.some((other) => rays.some((known) => distance(combine(other, ray), known) < 1e-6))) rays.push(ray);
    }
  }
  return rays;
}

/** Places with fewer images than the group has maps: where its axes cross the wall, or spaced along them inside. */
function specialPlaces(space: Space, group: Group, random: Random): Vec3[] {
  const { body, sites, clearance, feasible } = space;
  const [gap, reach] = [spacing(space), distance(...body.bounds)];
  const places: Vec3[] = sites === 'volume' ? [body.centre] : [];
  for (const ray of raysOf(group)) {
    const at = (radius: number): Vec3 => addScaled(body.centre, radius, ray);
    if (sites === 'volume') for (let r = gap * (0.7 + random()); r < reach; r += 1.1 * gap) places.push(at(r));
    for (let r = 0; sites === 'surface' && r < reach; r += STRIDE * gap) {
      const isInside = body.contains(at(r));
      let [near, far] = [r, r + STRIDE * gap];
      if (body.contains(at(far)) === isInside) continue;
      while (far - near > 1e-9 * body.length) {
        if (body.contains(at((near + far) / 2)) === isInside) near = (near + far) / 2;
        else far = (near + far) / 2;
      }
      places.push(at(near));
    }
  }
  return places.filter(
    (place) =>
      (sites === 'surface' || body.contains(place, Math.max(clearance, 0.3 * gap))) &&
      (feasible.region?.holds(place) ?? true) &&
      feasible.fixed.every((site) => distance(site, place) > gap / 2),
  );
}

/** For each kind of site, special orbits that leave it a multiple of the group's order; undefined if none were found. */
function shareOut(special: Images[], counts: number[], order: number, random: Random): Images[][] | undefined {
  for (let choice = 0; choice < CHOICES; choice++) {
    const [shares, left] = [counts.map((): Images[] => []), [...counts]];
    const fill = random();
    for (const images of special) {
      if (random() > fill) continue;
      const kind = Math.floor(counts.length * random());
      shares[kind].push(images);
      left[kind] -= images.maps.length;
    }
    if (left.every((count) => count >= 0 && count % order === 0)) return shares;
  }
  return undefined;
}

/** The sites, divided into orbits of a group. */
export class Orbits {
  private constructor(
    private readonly space: Space,
    readonly list: readonly Orbit[],
  ) {}

  /** Every site by itself. */
  static single(space: Space): Orbits {
    const alone = { maps: [COORDINATE_AXES], freedom: COORDINATE_AXES, isSpecial: false };
    return new Orbits(
      space,
      Array.from({ length: space.count }, (_, j) => ({ ...alone, sites: [j] })),
    );
  }

  /**
   * Writes a placement with the group's symmetry to `x`. Undefined if the sites cannot be so divided.
   * @param piece Places that are taken, from its end, wherever their images leave room. The rest are random.
   */
  static draw(space: Space, group: Group, x: Float64Array, random: Random, piece: Vec3[] = []): Orbits | undefined {
    const kinds = interchangeable(space);
    const special = specialPlaces(space, group, random).map((place) => imagesOf(space, group, place));
    const shares = shareOut(
      special,
      kinds.map(({ length }) => length),
      group.maps.length,
      random,
    );
    if (!shares) return undefined;
    const [orbits, taken]: [Orbit[], Vec3[]] = [[], [...space.feasible.fixed]];
    const spread = (maps: readonly Axes[], point: Vec3): Vec3[] =>
      maps.map((map) => imageOf(map, space.body.centre, point));
    const place = (free: number[], { point, maps, freedom }: Images): void => {
      const sites = free.splice(0, maps.length);
      spread(maps, point).forEach((image, k) => (x.set(image, 3 * sites[k]), taken.push(image)));
      orbits.push({ sites, maps, freedom, isSpecial: maps.length < group.maps.length });
    };
    const room = (point: Vec3): number => {
      let least = Infinity;
      for (const other of taken) least = Math.min(least, distance(point, other));
      return Math.min(least, ...spread(group.maps.slice(1), point).map((image) => distance(point, image)));
    };
    kinds.forEach((free, kind) => shares[kind].forEach((images) => place(free, images)));
    for (const free of kinds) {
      for (let point; free.length > 0 && (point = piece.pop());) {
        if (room(point) > SEAM * spacing(space)) place(free, { point, maps: group.maps, freedom: group.maps[0] });
      }
      while (free.length > 0) {
        const points = Array.from({ length: DRAWS }, () => randomSite(space, random));
        const rooms = points.map(room);
        place(free, { point: points[rooms.indexOf(Math.max(...rooms))], maps: group.maps, freedom: group.maps[0] });
      }
    }
    return new Orbits(space, orbits);
  }

  /** Replaces vectors at the sites by their symmetric part. */
  symmetrise(v: Float64Array): void {
    for (const { sites, maps, freedom } of this.list) {
      let sum = ORIGIN;
      for (let k = 0; k < sites.length; k++) sum = add(sum, along(maps[k], pointAt(v, sites[k])));
      const mean = scale(combine(freedom, sum), 1 / sites.length);
      for (let k = 0; k < sites.length; k++) {
        const image = combine(maps[k], mean);
        for (let a = 0; a < 3; a++) v[3 * sites[k] + a] = image[a];
      }
    }
  }

  /** Makes symmetric a change of the symmetric placement `from` into `x`: each orbit follows its most moved site. */
  follow(from: Float64Array, x: Float64Array): void {
    const { body, sites: where, clearance } = this.space;
    for (const { sites, maps, freedom, isSpecial } of this.list) {
      const moves = sites.map((j) => norm(subtract(pointAt(x, j), pointAt(from, j))));
      const leader = moves.indexOf(Math.max(...moves));
      if (moves[leader] === 0) continue;
      const arm = combine(freedom, along(maps[leader], subtract(pointAt(x, sites[leader]), body.centre)));
      const stays = isSpecial && (where === 'surface' || !body.contains(add(body.centre, arm), clearance));
      sites.forEach((j, k) => x.set(stays ? pointAt(from, j) : add(body.centre, combine(maps[k], arm)), 3 * j));
    }
  }
}
