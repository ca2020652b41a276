import { markup, type Content } from '../markup.ts';
import { COPLANAR, FIXED, INK, NON_COPLANAR } from '../picture/colours.ts';
import { textWidth } from '../picture/lettering.ts';
import { PIN_SHAPES } from '../picture/overlay.ts';
import type { Marks, Pin, Scene } from '../picture/scene.ts';
import { translate, type Panel } from './figure.ts';

const SIZE = 12.5;
/** Characters of a name. A longer one keeps its end, where the names of files differ. */
const LONGEST = 46;

/** A symbol, drawn about the origin and at most 24 pixels wide, and its name. */
export function keyEntry(symbol: Content, name: string): Panel {
  const letters = [...name];
  const text = letters.length > LONGEST ? `…${letters.slice(1 - LONGEST).join('')}` : name;
  const content = [translate(16, 10, symbol), markup`<text x="32" y="14.5" font-size="${SIZE}">${text}</text>`];
  return { width: Math.ceil(40 + textWidth(text, SIZE)), height: 20, content };
}

const PIN_NAMES: Readonly<Record<Pin['kind'], string>> = { release: 'release point', repair: 'place of a repair' };

const siteEntry = (colour: string, name: string): Panel =>
  keyEntry(markup`<circle r="5" fill="${colour}" stroke="#000" stroke-opacity="0.45" stroke-width="0.5"/>`, name);

/** The key to all that pictures of these placements show, if it is more than sites of one kind. */
export function sceneKey({ layers, pins }: Scene, placements: readonly Marks[]): Panel[] {
  const colours = new Set(placements.map(({ colour }) => colour));
  const fixed = placements.some((marks) => marks.fixed > 0);
  return [
    ...(colours.size > 1 ? [siteEntry(COPLANAR, 'coplanar'), siteEntry(NON_COPLANAR, 'not coplanar')] : []),
    ...(fixed && colours.size === 1 ? [siteEntry(placements[0].colour, 'free site')] : []),
    ...(fixed ? [siteEntry(FIXED, 'fixed site')] : []),
    ...(placements.some(({ held }) => held.length > 0)
      ? [keyEntry(markup`<circle r="6" fill="none" stroke="${INK}" stroke-width="0.9"/>`, 'held by a constraint')]
      : []),
    ...layers.map(({ name, colour }) =>
      keyEntry(
        markup`<rect x="-8" y="-6" width="16" height="12" fill="${colour}" fill-opacity="0.35" stroke="${colour}"/>`,
        name,
      ),
    ),
    ...[...new Set(pins.map(({ kind }) => kind))].map((kind) => keyEntry(PIN_SHAPES[kind], PIN_NAMES[kind])),
  ];
}
