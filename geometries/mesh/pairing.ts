import { matchSides, nextSide } from './edges.ts';
import { sameLabels } from './labels.ts';
import type { Face } from './mesh.ts';

/** How many triangles may change partners so that two singles find one. */
const LONGEST_CHAIN = 9;

/**
 * Joins neighbouring first-order triangles of the same parts into quadrilaterals, which halves the solver's work on them.
 * `cost` is Infinity for four corners that must not be joined. `sources` gives, for each face, one that it came from,
 * and `partners` the other, or the same again.
 */
export function pairTriangles(
  faces: readonly Face[],
  vertexCount: number,
  cost: (corners: readonly number[]) => number,
): { faces: Face[]; sources: number[]; partners: number[] } {
  const sides = matchSides(faces, vertexCount);
  const isTriangle = (side: number): boolean =>
    faces[sides.face[side]].corners.length === 3 && !faces[sides.face[side]].middles;
  const apex = (side: number): number => sides.to[nextSide(sides, side)];
  const across = (side: number): number => sides.face[sides.twin[side]];
  const quadrilateral = (side: number): number[] => [
    sides.from[side],
    apex(sides.twin[side]),
    sides.to[side],
    apex(side),
  ];
  const costs = new Float64Array(sides.twin.length).fill(Infinity);
  const candidates: number[] = [];
  sides.twin.forEach((twin, side) => {
    if (twin < side || !isTriangle(side) || !isTriangle(twin)) return;
    if (!sameLabels(faces[sides.face[side]], faces[across(side)])) return;
    costs[side] = costs[twin] = cost(quadrilateral(side));
    if (costs[side] < Infinity) candidates.push(side);
  });

  /** The side across which each face is joined. */
  const joined = new Int32Array(faces.length).fill(-1);
  const join = (side: number): void => {
    joined[sides.face[side]] = side;
    joined[across(side)] = sides.twin[side];
  };
  for (const side of candidates.sort((a, b) => costs[a] - costs[b])) {
    if (joined[sides.face[side]] < 0 && joined[across(side)] < 0) join(side);
  }

  // A single triangle takes a neighbour's partner if that one can pass the want along to another single.
  const findPartner = (face: number, path: readonly number[]): boolean => {
    for (let side = sides.first[face]; side < sides.first[face + 1]; side++) {
      if (costs[side] === Infinity || path.includes(across(side))) continue;
      const rival = joined[across(side)];
      const isFree =
        rival < 0 ||
        (path.length < LONGEST_CHAIN && findPartner(across(rival), [...path, across(side), across(rival)]));
      if (!isFree) continue;
      join(side);
      return true;
    }
    return false;
  };
  for (let face = 0; face < faces.length; face++) if (joined[face] < 0) findPartner(face, [face]);

  const sources = [...faces.keys()].filter((face) => joined[face] < 0 || across(joined[face]) > face);
  return {
    faces: sources.map((face) =>
      joined[face] < 0 ? faces[face] : { ...faces[face], corners: quadrilateral(joined[face]) },
    ),
    sources,
    partners: sources.map((face) => (joined[face] < 0 ? face : across(joined[face]))),
  };
}
