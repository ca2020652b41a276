import { cross, dot, norm, subtract, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { groupBy } from '../edges.ts';
import { sameLabels } from '../labels.ts';
import { firstAtSamePlace } from '../weld.ts';
import type { MarkedFace } from './draft.ts';
import { apexOf, sidesOf, type Triangulation } from './triangulation.ts';

/** How far an edit may move the wall. */
export interface Leeway {
  /** For any edit: the rounding of the cut. */
  readonly exact: number;
  /** For one that removes a sliver or a speck. */
  readonly loose: number;
  /** An edge shorter than this is a speck. */
  readonly speck: number;
}

/** A face below this quality, with an angle of about 5°, is a sliver. */
const SLIVER = 0.15;
/** No edit may turn a face by more than 45°. */
const STEEPEST_TURN = Math.SQRT1_2;
/** A flip must raise the worse quality by this factor, so that flips come to an end. */
const LEAST_GAIN = 1.05;
/** Collapses make room for flips and flips for collapses; after this many rounds little is left. */
const ROUNDS = 6;

const worstOf = (mesh: Triangulation, triangles: readonly (readonly number[])[]): number =>
  Math.min(...triangles.map((corners) => mesh.quality(corners)));

/** How far the border between parts would move, if it passes through a vertex that goes to a neighbour. */
function borderShift(mesh: Triangulation, vertex: number, into: number): number {
  const border = mesh.neighbours(vertex).filter((other) => {
    const [first, second] = mesh.on(vertex, other);
    return !sameLabels(first, second);
  });
  if (border.length === 0) return 0;
  if (border.length > 2 || !border.includes(into)) return mesh.length(vertex, into);
  return (2 * norm(mesh.areaVector([vertex, ...border]))) / mesh.length(border[0], border[1]);
}

/** The worst quality round a vertex once it has gone to a neighbour, or 0 if it may not go there. */
function collapsedQuality(mesh: Triangulation, vertex: number, into: number, leeway: Leeway): number {
  const theirs = new Set(mesh.neighbours(into));
  // The link condition, which keeps the wall a manifold.
  if (mesh.neighbours(vertex).filter((other) => theirs.has(other)).length !== 2 || theirs.size === 3) return 0;
  const star = mesh.around(vertex).map(({ corners }) => corners);
  const kept = star.filter((corners) => !corners.includes(into));
  const moved = kept.map((corners) => corners.map((corner) => (corner === vertex ? into : corner)));
  const normalOf = (corners: readonly number[]): Vec3 => unit(mesh.areaVector(corners));
  if (!kept.every((corners, k) => dot(normalOf(corners), normalOf(moved[k])) > STEEPEST_TURN)) return 0;
  const step = subtract(mesh.point(into), mesh.point(vertex));
  const shift = Math.max(
    borderShift(mesh, vertex, into),
    ...kept.map((corners) => Math.abs(dot(normalOf(corners), step))),
  );
  const [before, after] = [worstOf(mesh, star), worstOf(mesh, moved)];
  if (after < Math.min(before, SLIVER)) return 0;
  const isNeeded = norm(step) < leeway.speck || (before < SLIVER && after > before);
  return shift <= (isNeeded ? leeway.loose : leeway.exact) ? after : 0;
}

/** Flips the edge ab if that betters its two faces. */
function tryFlip(mesh: Triangulation, face: MarkedFace, [a, b, c]: readonly number[], leeway: Leeway): boolean {
  const other = mesh.along(b, a)!;
  const d = apexOf(other, a, b);
  if (!sameLabels(face, other) || c === d || mesh.on(c, d).length > 0) return false;
  const flipped = [
    [a, d, c],
    [d, b, c],
  ];
  const before = worstOf(mesh, [face.corners, other.corners]);
  if (!(worstOf(mesh, flipped) > LEAST_GAIN * before)) return false;
  const [edge, diagonal, arm] = [
    [a, b],
    [c, d],
    [a, c],
  ].map(([p, q]) => subtract(mesh.point(q), mesh.point(p)));
  const normal = unit(cross(diagonal, edge));
  if (!flipped.every((corners) => Math.abs(dot(unit(mesh.areaVector(corners)), normal)) > STEEPEST_TURN)) return false;
  if (dot(mesh.areaVector(flipped[0]), mesh.areaVector(flipped[1])) <= 0) return false;
  if (Math.abs(dot(arm, normal)) > (before < SLIVER ? leeway.loose : leeway.exact)) return false;
  for (const old of [face, other]) mesh.remove(old);
  for (const corners of flipped) mesh.add({ ...face, corners });
  return true;
}

/** Rids a closed manifold of the slivers and spare vertices that cutting left. Only vertices from `firstNew` on may go. */
export function tidy(
  mesh: Triangulation,
  firstNew: number,
  isCut: (face: MarkedFace) => boolean,
  leeway: Leeway,
): void {
  // Where the wall touches itself, both sides must keep their vertices and edges, or they could not be drawn apart.
  const first = firstAtSamePlace(mesh.vertices);
  const used = [...first.keys()].filter((vertex) => mesh.around(vertex).length > 0);
  const pinched = new Set(
    [...groupBy(used, (vertex) => first[vertex]).values()].filter(({ length }) => length > 1).flat(),
  );
  const mayFlip = ([a, b]: readonly number[]): boolean => !pinched.has(a) || !pinched.has(b);
  for (let round = 0, edits = 1; round < ROUNDS && edits > 0; round++) {
    edits = 0;
    for (let vertex = firstNew; vertex < mesh.vertices.length / 3; vertex++) {
      const neighbours = pinched.has(vertex) ? [] : mesh.neighbours(vertex);
      const qualities = neighbours.map((into) => collapsedQuality(mesh, vertex, into, leeway));
      const best = Math.max(0, ...qualities);
      if (best > 0 && ++edits) mesh.merge(vertex, neighbours[qualities.indexOf(best)]);
    }
    for (const face of mesh.faces)
      if (isCut(face) && sidesOf(face).some((side) => mayFlip(side) && tryFlip(mesh, face, side, leeway))) edits++;
  }
}
