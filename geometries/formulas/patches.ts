import { buildPointTree, visitNear } from '../../core/geometry/box-tree.ts';
import type { Patch } from '../../core/geometry/surface.ts';
import { Tile } from '../../core/geometry/tile.ts';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  norm,
  pointAt,
  scale,
  subtract,
  unit,
  type Vec3,
} from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import type { CheckedSurface } from '../checked.ts';
import { placeShells } from '../mesh/bodies.ts';
import { matchSides } from '../mesh/edges.ts';
import { cornerWeights } from '../mesh/elements.ts';
import { type Face, reversed } from '../mesh/mesh.ts';
import { findShells } from '../mesh/topology.ts';
import { weld } from '../mesh/weld.ts';
import { isRecord } from '../text/json.ts';
import { LEAST_CREASE } from './chart-checks.ts';
import { type Fields, guardedList } from './fields.ts';

type Square = readonly [u: number, v: number];

/** Sides meet when they are within this share of the wall's size. */
const WIDEST_GAP = 1e-9;
/** About how many cells the polyhedron has on which the wall is checked. */
const CELLS = 2500;
const CORNERS: readonly Square[] = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const PROBES: readonly Square[] = [
  [-0.83, 0.31],
  [0.17, -0.59],
  [0.71, 0.93],
  [-0.37, -0.97],
  [0.05, 0.11],
  [0.95, -0.23],
];

const between = (a: Square, b: Square, t: number): Square => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];

function readPatches(fields: Fields): Patch[] {
  const list = fields.get('patches');
  const wanted = 'a list of functions (u, v) => [x, y, z] on [−1, 1]², or of objects with such a function as "point".';
  if (!Array.isArray(list) || list.length === 0) fields.refuse('patches', wanted);
  return list.map((entry: unknown, k) => {
    const map = isRecord(entry) ? entry.point : entry;
    if (typeof map !== 'function') fields.refuse('patches', wanted);
    const evaluate = guardedList(`${fields.name}: patch ${k}`, ['u', 'v'], 3, map.bind(entry));
    return { point: (u, v) => pointAt(evaluate(u, v), 0) };
  });
}

/** The patch turned so that a side that is a point is u = −1, halved if it has two such, and marked if it is bilinear. */
function standardise(patch: Patch, reach: number, mayHalve = true): Patch[] {
  const isPoint = CORNERS.map((corner, k) =>
    [0.3, 0.7, 1].every(
      (t) => distance(patch.point(...corner), patch.point(...between(corner, CORNERS[(k + 1) % 4], t))) <= reach,
    ),
  );
  if (mayHalve && isPoint.filter(Boolean).length > 1) {
    return new Tile(patch).split(isPoint[1] && isPoint[3] ? 0 : 1).flatMap((half) => standardise(half, reach, false));
  }
  const turns: Patch['point'][] = [
    (u, v) => patch.point(-v, u),
    (u, v) => patch.point(-u, -v),
    (u, v) => patch.point(v, -u),
  ];
  const point = turns[isPoint.indexOf(true)] ?? ((u, v) => patch.point(u, v));
  const corners = CORNERS.map((corner) => point(...corner));
  const bilinear = (u: number, v: number): Vec3 =>
    cornerWeights(4, u, v)
      .map((weight, k) => scale(corners[k], weight))
      .reduce(add);
  const isBilinear = PROBES.every(
    (probe) => distance(point(...probe), bilinear(...probe)) <= 1e-14 * Math.max(...corners.map(norm)),
  );
  return [{ point, collapsed: isPoint.includes(true), degree: isBilinear ? 1 : undefined }];
}

/** Where a point lies on a short piece of a curve, from 0 to 1, by Gauss–Newton; undefined if it is not on it. */
function locate(curve: (t: number) => Vec3, point: Vec3, reach: number): number | undefined {
  let t = 0.5;
  for (let step = 0; step < 12; step++) {
    const [here, nudge] = [curve(t), t < 0.5 ? 1e-6 : -1e-6];
    if (distance(here, point) <= reach / 4) return t;
    const tangent = scale(subtract(curve(t + nudge), here), 1 / nudge);
    const next = Math.max(0, Math.min(1, t + dot(subtract(point, here), tangent) / dot(tangent, tangent)));
    if (!(Math.abs(next - t) > 1e-13)) break;
    t = next;
  }
  return undefined;
}

interface Polyhedron {
  readonly vertices: number[];
  /** The patch and the parameters of each vertex. */
  readonly origins: { patch: number; at: Square }[];
  readonly faces: Face[];
}

/** Triangles on every patch. Each side also takes its neighbours' samples, so that patches need not meet corner to corner. */
function inscribe(patches: readonly Patch[], reach: number): Polyhedron {
  const n = Math.ceil(Math.sqrt(CELLS / patches.length));
  const grid = (i: number, j: number): Square => [(2 * i) / n - 1, (2 * j) / n - 1];
  const steps = Array.from({ length: n }, (_, k) => k);
  const rim = steps.flatMap((k) => [grid(k, 0), grid(n, k), grid(n - k, n), grid(0, n - k)]);
  const samples = patches.flatMap((patch) => rim.flatMap((at) => patch.point(...at)));
  const tree = buildPointTree(samples);
  const result: Polyhedron = { vertices: [], origins: [], faces: [] };

  patches.forEach((patch, p) => {
    const addVertex = (at: Square): number => {
      result.vertices.push(...patch.point(...at));
      return result.origins.push({ patch: p, at }) - 1;
    };
    const samplesWithin = (from: Square, to: Square): number[] => {
      const curve = (t: number): Vec3 => patch.point(...between(from, to, t));
      const [known, shares]: [Vec3[], number[]] = [[curve(0), curve(1)], []];
      const [middle, radius] = [curve(0.5), distance(known[0], known[1])];
      visitNear(tree, ...middle, radius, (item) => {
        const point = pointAt(samples, item);
        const isNew = distance(point, middle) < radius && known.every((other) => distance(other, point) > reach);
        const share = isNew ? locate(curve, point, reach) : undefined;
        if (share === undefined) return radius;
        known.push(point);
        shares.push(share);
        return radius;
      });
      return shares.sort((a, b) => a - b).map((share) => addVertex(between(from, to, share)));
    };
    const nodes = [...steps, n].map((i) => [...steps, n].map((j) => addVertex(grid(i, j))));
    for (const [i, j] of steps.flatMap((i) => steps.map((j) => [i, j]))) {
      const corners = [nodes[i][j], nodes[i + 1][j], nodes[i + 1][j + 1], nodes[i][j + 1]];
      const onRim = [j === 0, i === n - 1, j === n - 1, i === 0];
      const outline = corners.flatMap((corner, k) => [
        corner,
        ...(onRim[k] ? samplesWithin(result.origins[corner].at, result.origins[corners[(k + 1) % 4]].at) : []),
      ]);
      const hub = addVertex(grid(i + 0.5, j + 0.5));
      outline.forEach((vertex, k) => result.faces.push({ corners: [hub, vertex, outline[(k + 1) % outline.length]] }));
    }
  });
  return result;
}

/** The unit normal just inside the square. */
function normalNear(patch: Patch, at: Square): Vec3 {
  const [u, v] = between(at, [0, 0], 2e-5);
  const slope = (du: number, dv: number): Vec3 =>
    addScaled(patch.point(u + du, v + dv), -1, patch.point(u - du, v - dv));
  return unit(cross(slope(1e-5, 0), slope(0, 1e-5)));
}

/** Patches from the user, checked for closure, crossings and separate bodies, and turned to face out of the body. */
export function patchedSurface(fields: Fields): CheckedSurface {
  const { name } = fields;
  const given = readPatches(fields);
  const probes = given.flatMap((patch) => PROBES.map((probe) => patch.point(...probe)));
  const size = probes.reduce((most, point) => Math.max(most, distance(point, probes[0])), 0);
  const reach = WIDEST_GAP * size + 16 * Number.EPSILON * norm(probes[0]);
  const patches = given.flatMap((patch) => standardise(patch, reach));
  const { vertices, origins, faces: loose } = inscribe(patches, reach);
  const welded = weld({ vertices, faces: loose }, matchSides(loose, origins.length), reach).faces;
  const faces = welded.filter(({ corners }) => new Set(corners).size === 3);
  const shells = findShells(name, { vertices, faces }, matchSides(faces, origins.length));
  const triangles = faces.flatMap((face, f) => (shells.against[f] ? reversed(face) : face).corners);
  const placements = placeShells(
    name,
    { vertices, triangles, shellOf: [...shells.ofFace] },
    size,
    'Change the patches so that they meet only along their sides.',
  );

  const faceOf = new Map(faces.map(({ corners: [hub] }, f) => [origins[hub].patch, f]));
  let flipped = 0;
  const signs: number[] = [];
  const outward = patches.map((patch, p): Patch => {
    const f = faceOf.get(p) ?? fields.refuse('patches', `maps that each have an area, which patch ${p} has not.`);
    const { obstacle, inverted } = placements[shells.ofFace[f]];
    const sign = (signs[p] = Boolean(shells.against[f]) === inverted ? 1 : -1);
    flipped += Number(sign < 0);
    return { ...patch, obstacle, point: (u, v) => patch.point(u, sign * v) };
  });
  const normal = (vertex: number): Vec3 =>
    scale(normalNear(patches[origins[vertex].patch], origins[vertex].at), signs[origins[vertex].patch]);
  const smooth = loose.every(({ corners }, f) =>
    corners.every(
      (vertex, k) =>
        welded[f].corners[k] === vertex || !(distance(normal(vertex), normal(welded[f].corners[k])) > LEAST_CREASE),
    ),
  );
  const repairs = flipped > 0 ? [`Flipped ${counted(flipped, 'patch', 'patches')} to point out of the body.`] : [];
  return { name, patches: outward, smooth, genus: shells.genus, repairs, obstacles: shells.count - 1 };
}
