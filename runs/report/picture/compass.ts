import { dot } from '../../../core/geometry/vector.ts';
import { markup, type Markup } from '../markup.ts';
import { round, type Frame } from './camera.ts';
import { INK, MUTED } from './colours.ts';
import { roundBelow, typeset } from './lettering.ts';
import type { Scene, View } from './scene.ts';

/** Pixels along an axis that lies in the picture, and from its end to its letter. */
const [ARM, LETTER] = [16, 6];
/** An axis shorter than this in the picture points at the eye, or away. */
const END_ON = 0.15;

/** The user's coordinate axes, about the pixel (x, y). */
export function drawCompass({ compass }: Scene, { right, top }: View, x: number, y: number): Markup {
  const axes = compass.map((axis, c) => {
    const [across, up] = [dot(axis, right), dot(axis, top)];
    const seen = Math.hypot(across, up);
    if (seen < END_ON) return false;
    const at = (length: number): number[] => [round(x + length * across), round(y - length * up)];
    const [textX, textY] = at(ARM + LETTER / seen);
    return markup`<path d="M${x} ${y}L${at(ARM).join(' ')}" stroke="${MUTED}"/><text x="${textX}" y="${round(textY + 3)}">${'xyz'[c]}</text>`;
  });
  return markup`<g fill="${MUTED}" font-size="11" font-style="italic" text-anchor="middle">${axes}</g>`;
}

/** A bar of 1, 2 or 5 times a power of ten in the user's unit, at most `longest` pixels long, that ends at (x, y). */
export function drawScaleBar({ size }: Scene, { scale }: Frame, x: number, y: number, longest: number): Markup {
  const length = roundBelow((longest * size) / scale);
  const pixels = round((length * scale) / size);
  return markup`<g class="scale"><path d="M${round(x)} ${round(y)}h${-pixels}" stroke="${INK}" stroke-width="2.5"/><text x="${round(x - pixels / 2)}" y="${round(y - 6)}" text-anchor="middle" font-size="11.5" fill="${INK}">${typeset(length, 1)}</text></g>`;
}
