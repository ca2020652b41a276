import { add, AXES, distance, scale, subtract, tangents, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { bodyAxes, combine, COORDINATE_AXES, type Axes } from '../../../core/triangles/axes.ts';
import type { FeasibleSet } from '../../feasible-set.ts';
import type { Space } from '../../optimizer.ts';
import { turn } from '../../space.ts';

/** A finite group of orthogonal maps about the body's centre, each by its columns, the identity first. */
export interface Group {
  /** Schoenflies's. */
  readonly name: string;
  readonly maps: readonly Axes[];
}

export const ORIGIN: Vec3 = [0, 0, 0];

/** A map is a symmetry if it holds to this many spacings at so many points. The descent mends the rest. */
const [SLACK, SAMPLES] = [0.02, 24];
/** A triangular lattice has no higher axis. Only the hole of a body of revolution can take one. */
const HIGHEST_AXIS = 6;
const GOLDEN = (1 + Math.sqrt(5)) / 2;

const columns = (map: (axis: Vec3) => Vec3): Axes => [map(AXES[0]), map(AXES[1]), map(AXES[2])];
const rotation = (axis: Vec3, order: number): Axes => columns((v) => turn(v, ORIGIN, axis, (2 * Math.PI) / order));
const inverted = (map: Axes): Axes => columns((v) => scale(combine(map, v), -1));
const isSame = (a: Axes, b: Axes): boolean => a.every((column, c) => distance(column, b[c]) < 1e-6);

export const imageOf = (map: Axes, centre: Vec3, point: Vec3): Vec3 =>
  add(centre, combine(map, subtract(point, centre)));

function generate(name: string, generators: readonly Axes[]): Group {
  const maps = [COORDINATE_AXES];
  for (const map of maps) {
    for (const generator of generators) {
      const product = columns((v) => combine(generator, combine(map, v)));
      if (!maps.some((known) => isSame(known, product))) maps.push(product);
    }
  }
  return { name, maps };
}

type Candidate = readonly [name: string, ...generators: Axes[]];

/** The groups with a main axis. Those with mirrors are left out: each has one of these as half of it. */
const axial = (main: Vec3, side: Vec3, orders: readonly number[]): Candidate[] => [
  ...orders.flatMap((n): Candidate[] => [
    [`C${n}`, rotation(main, n)],
    [`D${n}`, rotation(main, n), rotation(side, 2)],
  ]),
  ['S4', inverted(rotation(main, 4))],
  ['S6', inverted(rotation(main, 3))],
];

function polyhedral(frame: Axes): Candidate[] {
  const about = (axis: Vec3, order: number): Axes => rotation(unit(combine(frame, axis)), order);
  const tetrahedral = [about([0, 0, 1], 2), about([1, 1, 1], 3)];
  return [
    ['T', ...tetrahedral],
    ['O', ...tetrahedral, about([0, 0, 1], 4)],
    ['I', ...tetrahedral, about([0, 1, GOLDEN], 5)],
  ];
}

function candidates({ body, rotationAxes, count }: Space): Candidate[] {
  const upTo = (highest: number): number[] => Array.from({ length: highest - 1 }, (_, k) => k + 2);
  const low = upTo(HIGHEST_AXIS);
  if (rotationAxes.length === 3) return [...axial(AXES[2], AXES[0], low), ...polyhedral(COORDINATE_AXES)];
  if (rotationAxes.length === 1) {
    const [main] = rotationAxes;
    const [side] = tangents(main);
    const rings = upTo(Math.ceil(3 * Math.sqrt(count))).filter((n) => n <= HIGHEST_AXIS || count % n === 0);
    const orders = body.contains(body.centre) ? low : rings;
    return [...axial(main, side, orders), ['C2', rotation(side, 2)]];
  }
  return [COORDINATE_AXES, bodyAxes(body.triangulate(), body.centre).axes].flatMap((frame) => [
    ...[0, 1, 2].flatMap((k) => [1, 2].flatMap((next) => axial(frame[k], frame[(k + next) % 3], low))),
    ...polyhedral(frame),
  ]);
}

/** A test of whether a map keeps the wall, the region, the fixed sites and the landmarks. */
function symmetryTest({ body, feasible, landmarks = [] }: Space): (map: Axes) => boolean {
  const { fixed, region, spacing } = feasible;
  const random = createRandom('groups');
  const wall = Array.from({ length: SAMPLES }, () => body.sampleWall(random));
  const inside = region ? Array.from({ length: SAMPLES }, () => body.sample(random)) : [];
  const slack = SLACK * spacing;
  return (map) => {
    const image = (point: Vec3): Vec3 => imageOf(map, body.centre, point);
    const keeps = (points: readonly Vec3[]): boolean =>
      points.map(image).every((moved) => points.some((point) => distance(point, moved) < slack));
    return (
      keeps(landmarks) &&
      keeps(fixed) &&
      wall.every((point) => Math.abs(body.signedDistance(image(point))) < slack) &&
      (!region || [...wall, ...inside].every((point) => region.holds(point) === region.holds(image(point))))
    );
  };
}

const found = new WeakMap<FeasibleSet, readonly Group[]>();

/** Groups that keep the body and the constraints, the largest first. The objective may still break them. */
export function groupsOf(space: Space): readonly Group[] {
  const known = found.get(space.feasible);
  if (known) return known;
  const keeps = symmetryTest(space);
  const groups: Group[] = [];
  for (const [name, ...generators] of candidates(space)) {
    if (!generators.every(keeps)) continue;
    const group = generate(name, generators);
    const isKnown = ({ maps }: Group): boolean =>
      maps.length === group.maps.length && generators.every((generator) => maps.some((map) => isSame(map, generator)));
    if (!groups.some(isKnown)) groups.push(group);
  }
  groups.sort((a, b) => b.maps.length - a.maps.length);
  found.set(space.feasible, groups);
  return groups;
}
