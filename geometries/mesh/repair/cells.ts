import { dot, pointAt, subtract, tangents, unit } from '../../../core/geometry/vector.ts';
import { findCrossings } from '../crossings.ts';
import { crowdedEdges, groupBy, Groups, matchSides, nextSide, type Sides } from '../edges.ts';
import { cornersOf, meanOf, reversed, sizeOf } from '../mesh.ts';
import { type Change, type Draft, type MarkedFace, MOST_PAIRS, touchingSoupOf, Undecided, volumeOf } from './draft.ts';

/** Triangles that face out of the shells which they form. Shells may still share vertices and edges. */
export interface Oriented extends Draft {
  readonly shellOf: readonly number[];
  readonly removed: readonly Change[];
}

/** The sides on one edge, in order round it: each face that runs from the lower vertex to the higher looks at the next. */
export function sortRound(vertices: ArrayLike<number>, sides: Sides, edge: readonly number[]): number[] {
  const [low, high] = [sides.from[edge[0]], sides.to[edge[0]]].sort((a, b) => a - b).map((k) => pointAt(vertices, k));
  const [first, second] = tangents(unit(subtract(high, low)));
  const angleOf = (side: number): number => {
    const arm = subtract(pointAt(vertices, sides.to[nextSide(sides, side)]), low);
    return Math.atan2(dot(arm, second), dot(arm, first));
  };
  return edge.toSorted((a, b) => angleOf(a) - angleOf(b));
}

/** Numbers the sheets, and finds the faces that run against the first of theirs. */
function alignSheets(sides: Sides): { sheetOf: Int32Array; against: Uint8Array; sheets: number[][] } {
  const count = sides.first.length - 1;
  const [sheetOf, against, sheets] = [new Int32Array(count).fill(-1), new Uint8Array(count), [] as number[][]];
  for (let seed = 0; seed < count; seed++) {
    if (sheetOf[seed] >= 0) continue;
    const sheet = [seed];
    sheetOf[seed] = sheets.push(sheet) - 1;
    for (const f of sheet) {
      for (let side = 3 * f; side < 3 * f + 3; side++) {
        const twin = sides.twin[side];
        if (twin < 0 || sheetOf[sides.face[twin]] >= 0) continue;
        sheetOf[sides.face[twin]] = sheetOf[f];
        against[sides.face[twin]] = against[f] ^ Number(sides.from[twin] === sides.from[side]);
        sheet.push(sides.face[twin]);
      }
    }
  }
  return { sheetOf, against, sheets };
}

/**
 * Turns the triangles of a mesh without holes outwards. A sheet that closes by itself is a shell. The others divide
 * space into cells, and only those with the outside on just one side are kept: the rest are inner walls and flaps.
 */
export function orientShells({ vertices, faces }: Draft): Oriented {
  const sides = matchSides(faces, vertices.length / 3);
  const { sheetOf, against, sheets } = alignSheets(sides);
  const sheetAt = (side: number): number => sheetOf[sides.face[side]];
  const rises = (side: number): boolean => sides.from[side] < sides.to[side] !== Boolean(against[sides.face[side]]);
  const edges = crowdedEdges(sides);
  const unclosed = new Set<number>();
  for (const edge of edges)
    for (const [sheet, own] of groupBy(edge, sheetAt))
      if (2 * own.filter(rises).length !== own.length) unclosed.add(sheet);

  // Sheet k has the cell 2k in front of it and 2k + 1 behind.
  const cells = new Groups(2 * sheets.length);
  for (const edge of edges) {
    const round = sortRound(vertices, sides, edge).filter((side) => unclosed.has(sheetAt(side)));
    round.forEach((side, k) => {
      const before = round.at(k - 1)!;
      cells.join(2 * sheetAt(before) + Number(!rises(before)), 2 * sheetAt(side) + Number(rises(side)));
    });
  }
  // A cell's walls, turned away from it, enclose its volume; for the outside that comes out negative.
  const [volumes, origin] = [new Float64Array(2 * sheets.length), pointAt(vertices, faces[0].corners[0])];
  sheets.forEach((sheet, k) => {
    const aligned = sheet.map((f) => (against[f] ? reversed(faces[f]) : faces[f]));
    const volume = volumeOf({ vertices, faces: aligned }, unclosed.has(k) ? origin : undefined) || Number.MIN_VALUE;
    volumes[cells.find(2 * k)] -= volume;
    volumes[cells.find(2 * k + 1)] += volume;
  });

  const kept: { face: MarkedFace; shell: number }[] = [];
  const [removed, dropped]: [Change[], Set<number>] = [[], new Set()];
  sheets.forEach((sheet, k) => {
    const outside = [2 * k, 2 * k + 1].filter((cell) => volumes[cells.find(cell)] < 0);
    if (outside.length !== 1) dropped.add(k);
    if (dropped.has(k))
      return removed.push({
        kind: 'removed',
        point: meanOf(cornersOf(vertices, faces[sheet[0]])),
        faces: sheet.length,
      });
    for (const f of sheet) {
      const turned = outside[0] % 2 !== against[f];
      kept.push({ face: turned ? { ...reversed(faces[f]), turned } : faces[f], shell: cells.find(outside[0]) });
    }
  });
  // A sheet that crosses another may be an inner wall at its edges and the outer one elsewhere.
  const mesh = { vertices, faces };
  const crossings = dropped.size > 0 ? findCrossings(touchingSoupOf(mesh), sizeOf(mesh), MOST_PAIRS) : undefined;
  if (crossings?.pairs.flat().some((f) => dropped.has(sheetOf[f])))
    throw new Undecided('an inner wall crosses other faces');
  return {
    vertices,
    faces: kept.map(({ face }) => face),
    shellOf: kept.map(({ shell }) => shell),
    removed,
  };
}
