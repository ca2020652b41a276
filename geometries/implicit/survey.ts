import { InputError } from '../../core/errors.ts';
import { add, addScaled, distance, pointAt, scale, unit, type Vec3 } from '../../core/geometry/vector.ts';
import { wallError } from '../mesh/mesh.ts';
import { type Box, Field, type Site } from './field.ts';
import { evenPlanes, Lattice, type Planes, type Skin } from './lattice.ts';

/** The skin resolves the wall when the normals at the ends of each edge differ by less than this. */
const LARGEST_TURN = 0.75;
/** A jump of the normal above this angle is a sharp edge. */
const LEAST_EDGE = 0.02;
const MOST_NODES = 6e6;
const MOST_TRIANGLES = 2e5;
const MOST_ROUNDS = 9;
/** How many of the most bent edges are searched for a sharp one. */
const SUSPECTS = 60;

/** A wall may touch its bounds; a node on them that is inside by more than rounding means that they cut the body. */
function closeAtBounds(field: Field, lattice: Lattice): void {
  for (const node of lattice.rim()) {
    if (lattice.values[node] >= 0) continue;
    const point = lattice.point(node);
    if (field.at(addScaled(point, 1e-9 * field.size, lattice.outward(node))) < 0) {
      throw wallError(
        field.name,
        'is not closed: its bounds cut the body',
        point,
        'Widen the bounds, and check that the level is negative only inside.',
      );
    }
    lattice.values[node] = 0;
  }
}

/** The least box of the lattice's planes around all that it finds inside the body. */
function occupiedBox(name: string, lattice: Lattice): Box {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  const include = (point: Vec3): void =>
    point.forEach((x, c) => {
      box[c] = Math.min(box[c], x);
      box[3 + c] = Math.max(box[3 + c], x);
    });
  lattice.values.forEach((value, node) => value < 0 && include(lattice.point(node)));
  lattice.hiddenPoints().forEach(include);
  if (box[0] === Infinity) {
    throw new InputError(
      `${name} has no wall within its bounds: the level never changes sign. Check the level, or set bounds close around the body.`,
    );
  }
  const widened = box.map((x, k) => {
    const list = lattice.planes[k % 3];
    return k < 3
      ? list[Math.max(0, list.findIndex((plane) => plane >= x) - 2)]
      : list[Math.min(list.length - 1, list.findLastIndex((plane) => plane <= x) + 2)];
  });
  return [pointAt(widened, 0), pointAt(widened, 1)];
}

/** Closes in on the body, so that loose bounds cost no resolution. */
function closeIn(wide: Field, cells: number): Field {
  let field = wide;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const lattice = new Lattice(field, evenPlanes(field.box, cells));
    const open =
      round > 0 &&
      lattice
        .rim()
        .some(
          (node) =>
            lattice.values[node] < 0 && lattice.point(node).every((x, c) => x > wide.box[0][c] && x < wide.box[1][c]),
        );
    if (open) {
      // A part too thin for the coarser grid reaches out of the closer box.
      const grown = field.box.flatMap((corner, side) =>
        corner.map((x, c) =>
          Math.max(wide.box[0][c], Math.min(wide.box[1][c], x + (x - field.box[1 - side][c]) * 0.75)),
        ),
      );
      field = wide.within([pointAt(grown, 0), pointAt(grown, 1)]);
      continue;
    }
    closeAtBounds(field, lattice);
    const box = occupiedBox(field.name, lattice);
    if ([0, 1, 2].every((c) => box[1][c] - box[0][c] > 0.7 * (field.box[1][c] - field.box[0][c]))) return field;
    field = wide.within(box);
  }
  return wide;
}

const turnBetween = (a: Site, b: Site): number => distance(a.normal, b.normal);

/** Halves an edge again and again toward its larger turn: on a smooth wall the turn vanishes. */
function sharpPoint(field: Field, first: Site, second: Site): Vec3 | undefined {
  let [a, b] = [first, second];
  for (
    let length = distance(a.point, b.point);
    length > 1e-7 * field.size;
    length = Math.min(0.8 * length, distance(a.point, b.point))
  ) {
    if (!(turnBetween(a, b) > LEAST_EDGE)) return undefined;
    const point = field.project(scale(add(a.point, b.point), 0.5), unit(add(a.normal, b.normal)), a.slope, 2 * length);
    if (!point) return undefined;
    const middle = field.site(point, Math.max(1e-3 * length, 1e-10 * field.size));
    if (turnBetween(a, middle) > turnBetween(middle, b)) b = middle;
    else a = middle;
  }
  return distance(a.point, b.point) < 1e-6 * field.size && turnBetween(a, b) > LEAST_EDGE ? a.point : undefined;
}

/** The edges along which the normal turns too far. Refuses a wall that no finer grid could resolve. */
function bentEdges(field: Field, { sites, triangles }: Skin): [Site, Site][] {
  const singular = sites.find(({ slope }) => !(slope > 0));
  if (singular) {
    throw wallError(
      field.name,
      'has a level whose gradient vanishes on the wall',
      singular.point,
      'Use a level that crosses zero with a slope.',
    );
  }
  const edges: { ends: [Site, Site]; turn: number }[] = [];
  for (const triangle of triangles) {
    for (let k = 0; k < 3; k++) {
      const [a, b] = [sites[triangle[k]], sites[triangle[(k + 1) % 3]]];
      const turn = triangle[k] < triangle[(k + 1) % 3] ? turnBetween(a, b) : 0;
      if (turn > LEAST_EDGE) edges.push({ ends: [a, b], turn });
    }
  }
  edges.sort((a, b) => b.turn - a.turn);
  for (const { ends } of edges.slice(0, SUSPECTS)) {
    const point = sharpPoint(field, ...ends);
    if (!point) continue;
    const cure = 'Blend the parts smoothly, in place of min, max or abs, or give the body as a mesh.';
    throw wallError(field.name, 'is not smooth: it has a sharp edge, or intersects itself,', point, cure);
  }
  return edges.filter(({ turn }) => turn > LARGEST_TURN).map(({ ends }) => ends);
}

/** Halves the cells at rough places, and puts planes through hidden points. */
function refined(planes: Planes, rough: readonly Vec3[], hidden: readonly Vec3[]): Planes {
  return planes.map((list, c) => {
    const cells = new Set(
      [...rough, ...hidden]
        .map((point) => list.findLastIndex((plane) => plane <= point[c]))
        .flatMap((k) => [k - 1, k, k + 1]),
    );
    const middles = [...cells].filter((k) => k >= 0 && k + 1 < list.length).map((k) => (list[k] + list[k + 1]) / 2);
    const all = [...list, ...middles];
    const least = 1e-9 * (list[list.length - 1] - list[0]);
    for (const point of hidden) if (all.every((plane) => Math.abs(plane - point[c]) > least)) all.push(point[c]);
    return all.sort((a, b) => a - b);
  });
}

/** A mesh that resolves the wall, with the field closed in on it. A level that is negative outside is turned round. */
export function survey(
  name: string,
  level: (x: number, y: number, z: number) => number,
  bounds: Box,
  cells: number,
): { field: Field; skin: Skin; inverted: boolean } {
  const given = new Field(name, level, bounds);
  const outline = new Lattice(given, evenPlanes(bounds, 6));
  const inverted = outline.rim().every((node) => outline.values[node] < 0);
  const field = closeIn(inverted ? new Field(name, (x, y, z) => -level(x, y, z), bounds) : given, cells);
  let planes = evenPlanes(field.box, cells);
  for (let round = 1; ; round++) {
    const lattice = new Lattice(field, planes);
    closeAtBounds(field, lattice);
    const skin = lattice.skin();
    const rough = bentEdges(field, skin).map(([a, b]) => scale(add(a.point, b.point), 0.5));
    const hidden = lattice.hiddenPoints();
    if (rough.length + hidden.length === 0) return { field, skin, inverted };
    planes = refined(planes, rough, hidden.slice(0, 8));
    if (
      round === MOST_ROUNDS ||
      skin.triangles.length > MOST_TRIANGLES ||
      planes.reduce((nodes, list) => nodes * list.length, 1) > MOST_NODES
    ) {
      throw wallError(
        name,
        'has a feature too fine to resolve, or intersects itself,',
        hidden[0] ?? rough[0],
        'Round or thicken it there, or give the body as a mesh.',
      );
    }
  }
}
