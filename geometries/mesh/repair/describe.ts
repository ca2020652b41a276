import { counted } from '../../../core/text/counted.ts';
import { type Change, type MarkedFace, marksOf } from './draft.ts';

const rounded = (value: number): string => String(Number(value.toPrecision(3)));
const withShare = (value: number, whole: number): string => `${rounded(value)} (${rounded((100 * value) / whole)}%)`;

/** A change below this share of the volume is rounding. */
const NO_VOLUME = 1e-12;

/**
 * The patches that each change made. A change that touched only other bodies of the file is left out.
 * @param patches The faces that each patch was made from.
 */
export function locateChanges(
  changes: readonly Change[],
  patches: readonly (readonly MarkedFace[])[],
  allFaces: readonly MarkedFace[],
): Map<Change, number[]> {
  const located = new Map(changes.map((change): [Change, number[]] => [change, []]));
  if (changes.length === 0) return located;
  patches.forEach((faces, patch) => {
    for (const change of new Set(marksOf(faces))) located.get(change)!.push(patch);
  });
  for (const change of new Set(marksOf(allFaces))) if (located.get(change)!.length === 0) located.delete(change);
  return located;
}

/** A sentence for each kind of change, with its size beside that of the repaired body. */
export function describeChanges(changes: readonly Change[], body: { volume: number; area: number }): string[] {
  const total = <T>(items: readonly T[], of: (item: T) => number): number =>
    items.reduce((sum, item) => sum + of(item), 0);
  const volume = (value: number): string =>
    withShare(Math.abs(value) < NO_VOLUME * body.volume ? 0 : value, body.volume);
  const holes = changes.filter((change) => change.kind === 'hole');
  const cuts = changes.filter((change) => change.kind === 'crossing');
  const pinches = changes.filter((change) => change.kind === 'pinch');
  const removed = changes.filter((change) => change.kind === 'removed');
  const sentences: string[] = [];
  if (holes.length > 0) {
    const [area, bulge] = [total(holes, ({ area }) => area), total(holes, ({ bulge }) => bulge)];
    sentences.push(
      `Capped ${counted(holes.length, 'hole')} with an area of ${withShare(area, body.area)}, as the part "holes". ` +
        `The volume differs by ${volume(bulge)} from that under a fan from each rim's centre.`,
    );
  }
  if (removed.length > 0) {
    const faces = counted(
      total(removed, ({ faces }) => faces),
      'face',
    );
    sentences.push(
      `Removed ${counted(removed.length, 'inner wall or loose sheet', 'inner walls or loose sheets')} (${faces}), which leaves the volume within the outer wall as it was.`,
    );
  }
  if (cuts.length > 0) {
    const joined = total(cuts, ({ shells }) => (shells > 1 ? shells : 0));
    const swallowed = total(cuts, ({ swallowed }) => swallowed);
    sentences.push(
      `Replaced ${counted(
        total(cuts, ({ pairs }) => pairs),
        'pair',
      )} of crossing faces by the outer surface` +
        `${joined > 0 ? ` of ${joined} closed pieces` : ''}, which changed the volume by ${volume(total(cuts, (cut) => cut.volume))}.`,
    );
    if (swallowed > 0)
      sentences.push(
        `${counted(swallowed, 'piece')} lay mostly inside the wall and became part of the body. To keep one as an obstacle, turn its faces inwards.`,
      );
  }
  if (pinches.length > 0) {
    const moved = total(pinches, (pinch) => pinch.volume);
    sentences.push(
      `Parted the wall at ${counted(pinches.length, 'pinched point')}, which changed the volume by ${volume(moved)}.`,
    );
  }
  return sentences;
}
