import { dot } from '../../../core/geometry/vector.ts';
import { markup, type Content } from '../markup.ts';
import { project, round, type Frame } from './camera.ts';
import { INK } from './colours.ts';
import { haloed, textWidth } from './lettering.ts';
import type { Marks } from './scene.ts';
import { RING } from './sites.ts';

/** A centre, and half the width and height. */
type Box = readonly [number, number, number, number];

/** Where a number is tried beside its site, in order: right and down. */
// prettier-ignore
const PLACES = [[0, -1], [0, 1], [1, 0], [-1, 0], [0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];
/** Sites whose centres are closer than this share of a radius hide each other, and share a label. */
const HIDDEN = 0.7;
/** Pixels between a site and its number. */
const GAP = 1.5;
/** Half a digit's height over the font's size. */
const HALF_HEIGHT = 0.4;

const overlap = (a: Box, b: Box): boolean => Math.abs(a[0] - b[0]) < a[2] + b[2] && Math.abs(a[1] - b[1]) < a[3] + b[3];

/**
 * Each site's number, which is its row in points.csv. Sites that hide each other share a label, the nearest first.
 * A number with no room beside its site is left out, since it could be taken for another's.
 */
export function drawNumbers(
  frame: Frame,
  { points, radii, held }: Marks,
  size: number,
  shown = [...points.keys()],
): Content {
  const nearestFirst = shown.toSorted((j, k) => dot(points[k], frame.view.eye) - dot(points[j], frame.view.eye));
  const spots: { box: Box; numbers: number[] }[] = [];
  for (const j of nearestFirst) {
    const [[x, y], r] = [
      project(frame, points[j]),
      radii[j] * frame.scale + (held.some((sites) => sites.includes(j)) ? RING : 0),
    ];
    const front = spots.find(({ box }) => Math.hypot(box[0] - x, box[1] - y) < HIDDEN * Math.min(r, box[2]));
    if (front) front.numbers.push(j + 1);
    else spots.push({ box: [x, y, r, r], numbers: [j + 1] });
  }
  const taken = spots.map(({ box }) => box);
  const texts = spots.map(({ box, numbers }) => {
    const [x, y, r] = box;
    const text = numbers.join(',\u2009');
    const [wide, high] = [textWidth(text, size) / 2, HALF_HEIGHT * size];
    const place = PLACES.map(([right, down]): Box => [
      x + right * (r + wide + GAP),
      y + down * (r + high + GAP),
      wide,
      high,
    ]).find((tried) => !taken.some((other) => other !== box && overlap(tried, other)));
    if (!place) return false;
    taken.push(place);
    return markup`<text x="${round(place[0])}" y="${round(place[1] + 0.9 * high)}">${text}</text>`;
  });
  return markup`<g class="numbers" font-size="${size}" text-anchor="middle" fill="${INK}">${haloed(texts)}</g>`;
}
