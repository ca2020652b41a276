import { distance, norm, pointAt } from '../../../core/geometry/vector.ts';
import { solidAngleShare, type Soup } from '../crossings.ts';
import { edgeKey, groupBy, matchSides, OPEN } from '../edges.ts';
import { areaVector, cornersOf, meanOf } from '../mesh.ts';
import { addVertex, Undecided } from './draft.ts';
import { Facet } from './facet.ts';
import { cornersAt, findSeams, type Piercing, pointAlong, type Seam } from './seams.ts';

/** A triangle, or one of those into which it was cut. */
export interface Fragment {
  readonly corners: readonly number[];
  readonly source: number;
}

type Growing = Soup & { readonly vertices: number[] };

/** A winding number from solid angles that is further than this from a whole number cannot be trusted. */
const WINDING_SLACK = 0.1;

/** Finds the points that three triangles share, and enters each in its three seams. */
function tieKnots(soup: Growing, seamsOf: ReadonlyMap<number, Seam[]>, piercings: Piercing[]): void {
  for (const [own, seams] of seamsOf) {
    const facet = new Facet(soup.vertices, cornersAt(soup, own));
    // The lowest of the three triangles decides.
    const later = seams
      .map((seam) => ({ seam, other: seam.triangles[0] + seam.triangles[1] - own }))
      .filter(({ other }) => other > own);
    later.forEach(({ seam, other }, k) => {
      const { tail: a, head: b } = seam;
      for (const { seam: second, other: triangle } of later.slice(k + 1)) {
        if (!facet.crosses(a, b, second.tail, second.head)) continue;
        const third = seamsOf.get(other)!.find(({ triangles }) => triangles.includes(triangle));
        if (!third) throw new Undecided('two seams cross where their faces do not');
        const [start, end] = [a, b].map((vertex) => facet.turn(second.tail, second.head, vertex));
        const t = start / (start - end);
        const vertex = addVertex(soup.vertices, pointAlong(soup.vertices, a, b, t));
        piercings.push({ vertex, a, b, t, triangle });
        for (const { knots } of [seam, second, third]) knots.push(vertex);
      }
    });
  }
}

/**
 * How often the wall winds round the space in front of each fragment. Solid angles give it for one fragment of each
 * shell; it then spreads over the others, and rises by one on passing behind a face.
 * @param steps For each fragment's side on a seam, named by source, start and end, the rise on crossing it.
 */
function windings(soup: Soup, fragments: readonly Fragment[], steps: ReadonlyMap<string, number>): Float64Array {
  const { vertices, triangles } = soup;
  const sides = matchSides(fragments, vertices.length / 3);
  const nameOf = (side: number, from: number, to: number): string =>
    `${fragments[sides.face[side]].source} ${from} ${to}`;
  const onSeam = new Map<string, number>();
  sides.twin.forEach((twin, side) => twin < OPEN && onSeam.set(nameOf(side, sides.from[side], sides.to[side]), side));
  const areas = fragments.map((fragment) => norm(areaVector(cornersOf(vertices, fragment))));
  const found = new Float64Array(fragments.length).fill(NaN);
  for (const seed of [...fragments.keys()].sort((f, g) => areas[g] - areas[f])) {
    if (!Number.isNaN(found[seed])) continue;
    const middle = meanOf(cornersOf(vertices, fragments[seed]));
    let front = -1 / 2;
    for (let t = 0; t < triangles.length / 3; t++)
      if (t !== fragments[seed].source) front += solidAngleShare(soup, t, middle);
    found[seed] = Math.round(front);
    if (!(Math.abs(found[seed] - front) < WINDING_SLACK)) throw new Undecided('a winding number is not whole');
    const queue = [seed];
    for (const f of queue) {
      for (let side = 3 * f; side < 3 * f + 3; side++) {
        const [from, to, isPlain] = [sides.from[side], sides.to[side], sides.twin[side] >= 0];
        const twin = isPlain ? sides.twin[side] : onSeam.get(nameOf(side, to, from));
        const step = isPlain ? 0 : steps.get(nameOf(side, from, to));
        if (twin === undefined || step === undefined) throw new Undecided('fragments do not fit together');
        const next = sides.face[twin];
        if (Number.isNaN(found[next])) found[next] = found[f] + step;
        else if (found[next] === found[f] + step) continue;
        else throw new Undecided('winding numbers disagree');
        queue.push(next);
      }
    }
  }
  return found;
}

/**
 * The wall of the region round which closed, oriented triangles in general position wind at least once: the union of
 * their shells, without what is turned inside out. New vertices are appended, as `piercings` describes them.
 */
export function cutOuterSurface(soup: Growing): { fragments: Fragment[]; piercings: Piercing[] } {
  const { vertices } = soup;
  const { seams, piercings, onEdge } = findSeams(soup);
  const uses = seams.flatMap((seam) => seam.triangles.map((triangle) => ({ triangle, seam })));
  const seamsOf = new Map([...groupBy(uses, (use) => use.triangle)].map(([t, own]) => [t, own.map((use) => use.seam)]));
  tieKnots(soup, seamsOf, piercings);

  const lineOf = (start: number, between: readonly number[], end: number): number[] => {
    const reach = (vertex: number): number => distance(pointAt(vertices, vertex), pointAt(vertices, start));
    return [start, ...between.toSorted((a, b) => reach(a) - reach(b)), end];
  };
  const sideOf = (a: number, b: number): number[] =>
    a > b ? sideOf(b, a).reverse() : lineOf(a, onEdge.get(edgeKey(a, b))?.map(({ vertex }) => vertex) ?? [], b);
  const steps = new Map<string, number>();
  const fragments = Array.from({ length: soup.triangles.length / 3 }, (_, source): Fragment[] => {
    const corners = cornersAt(soup, source);
    const lines = seamsOf.get(source)?.map(({ triangles, tail, knots, head }) => {
      const line = lineOf(tail, knots, head);
      return triangles[0] === source ? line : line.reverse();
    });
    if (!lines) return [{ corners, source }];
    for (const line of lines)
      for (let k = 1; k < line.length; k++)
        steps.set(`${source} ${line[k - 1]} ${line[k]}`, -1).set(`${source} ${line[k]} ${line[k - 1]}`, 1);
    const sides = corners.map((corner, k) => sideOf(corner, corners[(k + 1) % 3]));
    return new Facet(vertices, corners).cut(sides, lines).map((piece) => ({ corners: piece, source }));
  }).flat();
  const fronts = windings(soup, fragments, steps);
  return { fragments: fragments.filter((_, f) => fronts[f] === 0), piercings };
}
