import { quote } from '../../../core/text/quote.ts';
import { Groups } from '../../mesh/edges.ts';
import type { Elements } from './elements.ts';
import { NONE, type SolidFaces } from './matching.ts';

/** Solids that hang together and are in the same named groups, such as a nucleus. */
export interface Volume {
  readonly name?: string;
  readonly volume: number;
  readonly solids: readonly number[];
}

/** A message lists no more than this. */
const MOST_LISTED = 8;

export const listed = (items: readonly string[]): string =>
  items.slice(0, MOST_LISTED).join(', ') +
  (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '');

export const listVolumes = (volumes: readonly Volume[]): string =>
  listed(
    volumes.map(
      ({ name, volume }, k) =>
        `${k + 1}${name === undefined ? '' : ` or ${quote(name)}`} (volume ${Number(volume.toPrecision(4))})`,
    ),
  );

/** Splits solids into the sets that hang together by faces across which `joins` holds. */
export function connected(
  faces: SolidFaces,
  solids: readonly number[],
  joins: (first: number, second: number) => boolean,
): number[][] {
  const groups = new Groups(faces.solids.at(-1)! + 1);
  for (let f = 0; f < faces.count; f++) {
    const [first, second] = [faces.between[2 * f], faces.between[2 * f + 1]];
    if (second !== NONE && joins(first, second)) groups.join(first, second);
  }
  const sets = new Map<number, number[]>();
  for (const solid of solids) {
    const root = groups.find(solid);
    (sets.get(root) ?? sets.set(root, []).get(root)!).push(solid);
  }
  return [...sets.values()];
}

/** For each list of names on the solids, its most telling one: that of the smallest group. */
export function tellingNames(
  { names }: Elements,
  solids: readonly number[],
): Map<readonly string[] | undefined, string> {
  const uses = new Map<readonly string[], number>();
  for (const solid of solids) if (names[solid]) uses.set(names[solid], (uses.get(names[solid]) ?? 0) + 1);
  const sizes = new Map<string, number>();
  for (const [list, count] of uses) for (const name of list) sizes.set(name, (sizes.get(name) ?? 0) + count);
  return new Map([...uses.keys()].map((list) => [list, list.toSorted((a, b) => sizes.get(a)! - sizes.get(b)!)[0]]));
}

/** Volumes that differ only by rounding keep the order of the file. */
const rounded = (volume: number): number => Number(volume.toPrecision(10));

/** The volumes, largest first, if any two of them share a face. Otherwise the wall itself tells them apart. */
export function touchingVolumes(elements: Elements, faces: SolidFaces): Volume[] {
  const { names } = elements;
  let touch = false;
  const sets = connected(faces, faces.solids, (first, second) => {
    touch ||= names[first] !== names[second];
    return names[first] === names[second];
  });
  if (!touch) return [];
  const telling = tellingNames(elements, faces.solids);
  return sets
    .map((solids) => ({
      name: telling.get(names[solids[0]]),
      volume: solids.reduce((sum, solid) => sum + elements.volume(solid), 0),
      solids,
    }))
    .sort((a, b) => rounded(b.volume) - rounded(a.volume));
}
